import { StrataError } from '../../common/errors';
import { getOwn, type Fields } from '../../common/json';
import { checkOptions } from '../../common/options';
import { idOfKey } from '../../entities/records/keys';
import { realId, tempIdsIn } from '../../entities/records/tempId';
import type { Send } from '../../transport/delivery/send';
import { fromMutate } from '../../transport/writes/write';
import type { MutateOptions, MutationPromise, Reply } from '../client';
import { attempt, transportFor, type ClientContext } from '../context';
import { checkVariables, requireKind } from '../document/checkVariables';
import { operationOf, type Source } from '../document/compileOperation';
import { createPlan } from '../document/createPlan';
import { textOf, type Document } from '../document/parseDocument';
import type { Selection } from '../document/plan';
import { printOperation } from '../document/printOperation';
import { errorOf, toOperationError } from '../errors';
import type { Watcher } from '../queries/watcher';
import { project } from '../read/project';
import type { GraphQLAnswer, Transport } from '../transports/transport';
import { mapDeep, toJson } from '../values';
import { writeAction } from '../write/actions';
import { hasFailed, readAnswer, type MutationRequest } from './readAnswer';
import { isPicked, runHandlers } from './runHandlers';
import { writeMutation } from './writeMutation';

const OPTIONS =
  'variables operationName ops optimisticResponse optimistic creates queue transport customMutations';

/** Mutations are writes in the core's queue, which orders, retries and stores them. */
export function createMutations(context: ClientContext, activeWatchers: () => Watcher[]) {
  const { model } = context;
  const kind = model.definition.name;
  /** The transports of single calls. A function cannot be stored, so a reload loses these. */
  const ownTransports = new Map<string, Transport>();
  let isConnected = false;

  const transportOf = (request: unknown) =>
    transportFor(context, ownTransports.get((request as MutationRequest).id!));

  const send: Send<unknown> = async (request, sendContext) => {
    const answer = await attempt(transportOf(request), request as Source, sendContext);
    const isRefused =
      answer.errors && Object.keys(answer.data ?? {}).every((alias) => hasFailed(answer, alias));
    if (isRefused) throw errorOf(answer);
    return answer;
  };
  send.isRepeatable = (request) => !!transportOf(request)?.idempotent;

  /** Mutations from storage wait until there is a transport to send them. */
  function connect(isNeeded = !!transportFor(context)) {
    if (isConnected || !isNeeded) return;
    isConnected = true;
    context.queue.addKind(kind, {
      send,
      read: (write, answer) =>
        readAnswer(context, activeWatchers(), write, answer as GraphQLAnswer),
    });
  }

  function sourceOf(
    mutation: Document,
    options: MutateOptions,
    variables: Fields,
    active: Watcher[],
  ): Source {
    const { operationName, ops } = options;
    if (typeof mutation !== 'string' || !/^\w+$/.test(mutation))
      return { query: textOf(mutation), operationName, variables };
    const custom = [options, ...active.filter((it) => isPicked(it, ops)).map((it) => it.options)]
      .map(({ customMutations }) => getOwn(customMutations, mutation))
      .find(Boolean);
    if (custom) return { query: textOf(custom), operationName, variables };
    return writeMutation(
      model,
      mutation,
      variables,
      active.map(({ binding }) => binding!.plan),
    );
  }

  /** The one temporary id in a guess that no earlier write has brought, if there is just one. */
  function newTempId(guess: unknown): string | undefined {
    const state = context.cacheState();
    const taken = new Set(state.pending.flatMap(({ writes }) => writes.map(idOfKey)));
    const fresh = [...tempIdsIn(guess)].filter((id) => !taken.has(id) && realId(state, id) === id);
    return fresh.length === 1 ? fresh[0] : undefined;
  }

  function submit(mutation: Document, options: MutateOptions): MutationPromise {
    checkOptions(options, 'mutate()', OPTIONS.split(' '));
    const { ops, optimistic = [], optimisticResponse, queue, transport } = options;
    const given = checkOptions(options.variables ?? {}, 'variables');
    checkOptions(ops ?? {}, 'ops');
    const active = activeWatchers();
    const source = sourceOf(mutation, options, given, active);
    const operation = requireKind(operationOf(model, source), 'mutation');
    // The queue may be stored, and only files have a way of their own to travel.
    const values = mapDeep(checkVariables(model, operation, source.variables!), (value) =>
      value instanceof Blob || value instanceof (globalThis.FileList ?? Blob)
        ? value
        : toJson(value),
    ) as Fields;
    const sent = printOperation({ ...operation, values });
    const root = createPlan(model, operation, toJson(values)).select(operation.rootType);
    const fields = root.fields.map(({ name }) => name);

    checkGuess(root, options);

    const calls = fields.map((name) => ({
      name,
      variables: given,
      serverData: null,
      returned: new Map(),
    }));
    const picked = active.filter((watcher) => isPicked(watcher, ops));
    const handled = runHandlers(model, context.cacheState(), picked, calls) ?? [];
    const response =
      optimisticResponse &&
      writeAction(model, { source: toJson(sent), data: toJson(optimisticResponse), partial: true });
    const guess = [...optimistic, ...(response ? [response] : []), ...handled];
    const { creates = newTempId(guess) } = options;

    const request: MutationRequest = {
      ...sent,
      fields,
      kept: optimistic.length,
      ops,
      inferred: !options.creates,
    };
    const write = fromMutate(model.definition, {
      request,
      optimistic: guess,
      creates,
      queue,
      kind,
    });
    request.id = write.id;
    if (transport) ownTransports.set(write.id, transport);
    connect(true);

    const outcome = context.queue.add(write);
    const reply = outcome.then(({ data, error }): Reply => {
      ownTransports.delete(write.id);
      const answer = data as GraphQLAnswer | undefined;
      const failure = error ? toOperationError(error, 'network') : errorOf(answer!);
      return {
        data: answer && project(root, answer.data!),
        error: failure && context.reshape(failure, operation.name),
      };
    });
    return Object.assign(reply, { cancel: outcome.cancel });
  }

  return {
    connect: () => connect(),

    mutate(mutation: Document, options: MutateOptions = {}): MutationPromise {
      try {
        return submit(mutation, options);
      } catch (thrown) {
        const error = context.reshape(toOperationError(thrown, 'request'));
        return Object.assign(Promise.resolve({ data: undefined, error }), { cancel: () => false });
      }
    },

    isMutating: (name?: string): boolean =>
      context.queue.getWrites().some(({ request }) => {
        const { fields, kept } = (request ?? {}) as Partial<MutationRequest>;
        return kept !== undefined && !!fields?.some((field) => (name ?? field) === field);
      }),
  };
}

/** A guess may leave fields out, so one of the wrong shape would do nothing and say nothing. */
function checkGuess({ fields }: Selection, { optimistic = [], optimisticResponse }: MutateOptions) {
  if (!Array.isArray(optimistic))
    throw new StrataError('bad-option', 'optimistic must be a list. Put the cache actions in [ ].');
  const { __typename, ...given } = checkOptions(optimisticResponse || {}, 'optimisticResponse');
  const [stray] = Object.keys(given);
  if (!stray || !fields[0] || fields.some(({ alias }) => alias in given)) return;
  throw new StrataError(
    'bad-option',
    `optimisticResponse has "${stray}", but none of the mutation's fields. Write it as the answer: { ${fields[0].alias}: … }.`,
  );
}
