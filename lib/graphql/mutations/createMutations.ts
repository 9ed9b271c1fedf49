import { StrataError } from '../../common/errors';
import { getOwn, type Fields } from '../../common/json';
import { checkOptions } from '../../common/options';
import type { Send } from '../../transport/delivery/send';
import { SETTINGS } from '../../transport/delivery/settings';
import { addWrite } from '../../transport/writes/addWrite';
import { getWrites } from '../../transport/writes/getWrites';
import { fromMutate } from '../../transport/writes/write';
import { addKind } from '../../transport/writes/writeQueue';
import type { MutateOptions, MutationPromise } from '../client';
import { attempt, transportFor, type ClientContext } from '../context';
import { checkVariables, requireKind } from '../document/checkVariables';
import { operationOf, type Source } from '../document/compileOperation';
import { createPlan } from '../document/createPlan';
import { textOf, type Document } from '../document/parseDocument';
import type { Selection } from '../document/plan';
import { printOperation } from '../document/printOperation';
import { errorOf, toOperationError } from '../errors';
import type { Watcher } from '../queries/watcher';
import type { GraphQLAnswer, Transport } from '../transports/transport';
import { mapDeep, toJson } from '../values';
import { writeAction } from '../write/actions';
import { allOf, invalidation } from './doubt';
import { endingsOf } from './evidence';
import { rootOf, type MutationRequest } from './mutationRequest';
import { readAnswer } from './readAnswer';
import { isPicked, runHandlers } from './runHandlers';
import { toReply } from './toReply';
import { writeMutation } from './writeMutation';

const OPTIONS =
  'variables operationName ops optimisticResponse optimistic transport customMutations creates queue invalidates supersedes persist';

/** Mutations are writes in the core's queue, which orders, retries and stores them. */
export function createMutations(context: ClientContext, activeWatchers: () => Watcher[]) {
  const { model } = context;
  const kind = model.definition.name;
  /** What is known of each call, by the id of its write. It is not stored, so a reload loses it. */
  const calls = new Map<string | undefined, { transport?: Transport; answer?: GraphQLAnswer }>();
  let isConnected = false;

  const callOf = (request: unknown) => calls.get((request as MutationRequest).id) ?? {};
  const transportOf = (request: unknown) => transportFor(context, callOf(request).transport);
  const fieldsOf = (request: unknown) => rootOf(model, request as Source).fields;

  const send: Send<unknown> = async (request, sendContext) => {
    const answer = await attempt(transportOf(request), request as Source, sendContext);
    callOf(request).answer = answer;
    const endings = answer.errors && endingsOf(fieldsOf(request), answer);
    if (endings?.every((it) => it === 'refused')) throw errorOf(answer);
    return answer;
  };
  send.isRepeatable = (request) => !!transportOf(request)?.idempotent;

  /** Mutations from storage wait until there is a transport to send them. */
  function connect(isNeeded = !!transportFor(context)) {
    if (isConnected || !isNeeded) return;
    isConnected = true;
    addKind(context.queue, kind, {
      send,
      read: (write, answer, _, match) =>
        readAnswer(context, activeWatchers(), write, answer as GraphQLAnswer, match),
      affected: ({ request }) => invalidation(model, allOf(model, fieldsOf(request))),
    });
  }

  function sourceOf(
    mutation: Document,
    options: MutateOptions,
    variables: Fields,
    active: Watcher[],
  ): Source & Pick<MutateOptions, 'invalidates'> {
    const { operationName, ops } = options;
    if (typeof mutation !== 'string' || !/^\w+$/.test(mutation))
      return { query: textOf(mutation), operationName, variables };
    const custom = [options, ...active.filter((it) => isPicked(it, ops)).map((it) => it.options)]
      .map(({ customMutations }) => getOwn(customMutations, mutation))
      .find(Boolean);
    if (custom) return { query: textOf(custom), operationName, variables };
    return writeMutation(model, mutation, variables, active);
  }

  function submit(mutation: Document, options: MutateOptions): MutationPromise {
    checkOptions(options, 'mutate()', [...OPTIONS.split(' '), ...SETTINGS]);
    const { variables, operationName, customMutations, ...forQueue } = options;
    const { ops, optimistic = [], optimisticResponse, transport, ...settings } = forQueue;
    const given = checkOptions(variables ?? {}, 'variables');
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

    const guesses = fields.map((name) => ({
      name,
      variables: given,
      serverData: null,
      returned: new Map(),
    }));
    const picked = active.filter((watcher) => isPicked(watcher, ops));
    const handled = runHandlers(model, context.cacheState(), picked, guesses) ?? [];
    const response =
      optimisticResponse &&
      writeAction(model, { source: toJson(sent), data: toJson(optimisticResponse), partial: true });
    const guess = [...optimistic, ...(response ? [response] : []), ...handled];

    const request: MutationRequest = { ...sent, fields, kept: optimistic.length, ops };
    const write = fromMutate(model.definition, { ...settings, request, optimistic: guess, kind });
    if (source.invalidates?.length)
      write.invalidates = [...(write.invalidates ?? []), ...source.invalidates];
    (write.request as MutationRequest).id = write.id;
    calls.set(write.id, { transport });
    connect(true);

    const outcome = addWrite(context.queue, write);
    const reply = outcome.then(({ data = calls.get(write.id)!.answer, error }) => {
      calls.delete(write.id);
      const plain = toReply(root, data as GraphQLAnswer | undefined, error);
      return { ...plain, error: plain.error && context.reshape(plain.error, operation.name) };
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
      getWrites(context.queue).some(({ request }) => {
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
