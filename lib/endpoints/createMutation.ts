import type { UnknownAction } from 'redux';
import { copyRequest } from '../common/copyRequest';
import { StrataError, type PlainError } from '../common/errors';
import { toList } from '../common/json';
import { checkFunction, checkOptions } from '../common/options';
import type { AnswerInfo, RequestSettings } from '../common/requestSettings';
import type { GuessPorts } from '../features/guesses/guesses';
import type { Edit } from '../features/guesses/typing';
import {
  checkWritable,
  mutateAction,
  register,
  type MutateOptions,
} from '../features/requests/mutateAction';
import type { TransportAction } from '../features/requests/transportAction';
import { DEFINITION, type Definition } from '../kernel/definition/definition';
import { memo } from '../kernel/definition/runtime';
import { warnOnce } from '../kernel/definition/warnOnce';
import { MUTATE } from '../kernel/draft/actionTypes';
import { copyJson } from '../kernel/draft/input';
import type { Id } from '../kernel/records/keys';
import type { TypeName } from '../kernel/typing';
import type { InvalidTarget } from '../kernel/write/targets';
import { transactionOf } from '../optimistic/protocol';
import type { ShapeFor } from './shapeFor';

type Settings = RequestSettings & Pick<MutateOptions, 'persist'>;

type From<Args, T> = T | ((args: Args) => T);

type Stale<Name extends string = string> = readonly (string | InvalidTarget<Name>)[];

/**
 * A function that may use the keys of the endpoints beside it. TypeScript cannot check what it
 * returns without finding their type circular, so that is checked when it runs.
 */
type UsesKeys<Args> = (args: Args) => void;

export interface MutationConfig<Entities, Request, Data, Args> extends Settings {
  request(args: Args): Request;
  /** Makes the changes that show until the server answers. It must be pure: it may run many times. */
  guess?(args: Args, edit: Edit<Entities>): void;
  /** Gives a guess as a list of cache actions. */
  optimistic?: UsesKeys<Args>;
  /** Where the entities sit in `Data`. They are merged. */
  shape?: ShapeFor<Entities, Data>;
  /** Makes `Data` of the answer. Annotate `answer` with what the server sends. */
  transform?(answer: unknown, info: AnswerInfo, args: Args): Data;
  /** The temporary ids that those in the answer replace. */
  creates?: (args: Args) => MutateOptions['creates'];
  /** The id whose place the answer's id takes. */
  replaces?: (args: Args) => Id | undefined;
  /** What goes stale on success: queries by name, or the targets of `invalidate`. */
  invalidates?: Stale<TypeName<Entities>> | UsesKeys<Args>;
  queue?: From<Args, MutateOptions['queue']>;
  supersedes?: From<Args, MutateOptions['supersedes']>;
}

type WriteAction<Args> = UnknownAction & {
  /** `args` is absent if they are not JSON, or if the write is not to be stored. */
  meta: { endpoint: string; args?: Args };
};

export interface MutationEndpoint<Data, Args> {
  (args: Args): TransportAction<typeof MUTATE, Data>;
  matchStart: (action: unknown) => action is WriteAction<Args>;
  matchSuccess: (action: unknown) => action is WriteAction<Args> & { payload: { data: Data } };
  matchError: (action: unknown) => action is WriteAction<Args> & { payload: PlainError };
}

const OPTIONS =
  'request guess optimistic shape transform creates replaces invalidates queue supersedes ' +
  'timeout retry offline persist';

export function createMutation(
  definition: Definition,
  name: string,
  config: MutationConfig<Record<string, unknown>, unknown, unknown, unknown>,
  queries: readonly string[],
) {
  checkOptions(config, `the mutation "${name}"`, OPTIONS.split(' '));
  const { transform, guess, invalidates, ...parts } = config;
  checkFunction(parts.request, `${name}.request`);
  if (guess !== undefined) checkFunction(guess, `${name}.guess`);
  checkWritable(definition, config);
  if (parts.shape !== undefined) definition.slotOf(parts.shape);
  register(definition, name, { transform, guess });

  function toTarget(target: string | InvalidTarget) {
    if (typeof target !== 'string') return target;
    if (queries.includes(target)) return { endpoint: target };
    throw new StrataError(
      'bad-option',
      `${name}.invalidates names "${target}", which is no query beside it. ` +
        `Use one of ${queries.join(', ')}, or { endpoint } for a query that is defined elsewhere.`,
    );
  }
  // A list is checked now, rather than when a user's write depends on it.
  for (const { type } of Array.isArray(invalidates) ? invalidates.map(toTarget).map(Object) : [])
    if (type) definition.requireType(type, `${name}.invalidates`);

  function mutate(args: unknown) {
    const from = <T>(part: From<unknown, T>) =>
      typeof part === 'function' ? (part as (args: unknown) => T)(args) : part;
    const options = Object.fromEntries(
      Object.entries(parts).map(([option, part]) => [option, from(part)]),
    ) as unknown as MutateOptions;
    if (guess) {
      const action = (definition.ports as GuessPorts).guessAction(definition, name, args);
      options.optimistic = [action, ...toList(options.optimistic)];
    }
    const targets = toList(from(invalidates as From<unknown, Stale>)).map(toTarget);
    if (process.env.NODE_ENV !== 'production') warnOfUnknownQueries(definition, name, targets);
    const given = transform && copyRequest(args);
    return mutateAction(definition, {
      ...options,
      name,
      transform: transform && ((answer, info) => transform(answer, info, given)),
      invalidates: targets,
      meta: parts.persist === false ? undefined : metaOf(args),
    });
  }

  const matcher = (suffix: string) => (given: unknown) => {
    const action: WriteAction<unknown> = Object(given);
    const isOurs = action.type === MUTATE + suffix && action.meta?.endpoint === name;
    return isOurs && !!transactionOf(action);
  };
  return Object.assign(mutate, {
    [DEFINITION]: definition,
    matchStart: matcher(''),
    matchSuccess: matcher('_SUCCESS'),
    matchError: matcher('_ERROR'),
  });
}

/** The names of all the queries of a cache that have been defined so far. */
export const queriesOf = (definition: Definition) =>
  memo(definition, 'queries', () => new Set<string>());

/** It is no error, since the query may be in code that has not loaded yet. */
function warnOfUnknownQueries(definition: Definition, name: string, targets: InvalidTarget[]) {
  for (const { endpoint } of targets.map(Object)) {
    if (endpoint === undefined || queriesOf(definition).has(endpoint)) continue;
    const message = `${name}.invalidates names the endpoint "${endpoint}", but no such query is defined. Check the name, unless its code loads later.`;
    warnOnce(definition, 'unknown-key', endpoint, message);
  }
}

function metaOf(args: unknown) {
  try {
    return { args: copyJson(args, { subject: 'a write', path: ['args'] }) };
  } catch {
    // An action's meta is stored with it, so a file, for one, must stay out.
    return undefined;
  }
}
