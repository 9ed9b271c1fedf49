import { describe, StrataError } from '../common/errors';
import { checkFunction, checkOptions } from '../common/options';
import {
  compileShape,
  register,
  requireFeature,
  type CacheAction,
  type Definition,
  type Edit,
  type ListFor,
} from '../plugin';
import type { ApiContext } from './api/context';
import type { Api } from './api/definitions';
import type { EndpointShapes } from './endpointShapes';

type ArgOf<Endpoint> = Endpoint extends { Types: { QueryArg: infer Arg } } ? Arg : never;

/** An adapter's map counts as a list. */
type DataOf<Endpoint> = Endpoint extends { Types: { ResultType: infer Data } }
  ? Data extends { ids: unknown; entities: Record<PropertyKey, infer Row> }
    ? Omit<Data, 'ids' | 'entities'> & { entities: Row[] }
    : Data
  : never;

// Annotate `arg` for an endpoint that the api's type does not have yet.
type Optimistic<Arg> = { guess(arg: Arg): readonly CacheAction[] }['guess'];
type Guess<Entities, Arg> = { guess(arg: Arg, edit: Edit<Entities>): void }['guess'];

type List<Entities, Endpoint> = ListFor<Entities, DataOf<Endpoint>, ArgOf<Endpoint>> & {
  /** For an infinite query whose page params hold a place in the order, so that no row shifts them. */
  keyset?: boolean;
};

export interface RtkQueryOptions<Entities, Endpoints> {
  /** Where entities sit in each endpoint's data. For an infinite query, give the shape of a page. */
  shapes: EndpointShapes<Entities, Endpoints>;
  /** Keeps the app's own patches in their entry, as plain RTK Query does. Without it they spread. */
  edits?: 'local';
  /** For a query, which rows it lists and in what order, so that they join, leave and move by themselves. */
  lists?: { [Name in keyof Endpoints]?: List<Entities, Endpoints[Name]> } & Record<string, object>;
  /** For a mutation, what it will do, shown until it ends. It runs in the reducer, so it must be pure. */
  guesses?: { [Name in keyof Endpoints]?: Guess<Entities, ArgOf<Endpoints[Name]>> } & Record<
    string,
    Guess<Entities, never>
  >;
  /** Likewise, as a list of cache actions. */
  optimistic?: { [Name in keyof Endpoints]?: Optimistic<ArgOf<Endpoints[Name]>> } & Record<
    string,
    Optimistic<never>
  >;
}

/** Checks the arguments of `withRtkQuery`, and makes its guesses known to the cache. */
export function readOptions(definition: Definition, api: Api, options: unknown) {
  const path = api?.reducerPath;
  if (typeof path !== 'string') {
    throw new StrataError(
      'bad-option',
      `the second argument of withRtkQuery() must be what createApi() returned, but got ${describe(api)}.`,
    );
  }
  checkOptions(options, 'withRtkQuery()', ['shapes', 'edits', 'lists', 'guesses', 'optimistic']);
  const given = options as Partial<ApiContext> & { edits?: unknown };
  const { shapes = {}, edits, lists = {}, guesses = {}, optimistic = {} } = given;
  const hasLists = Object.keys(checkOptions(lists, 'lists')).length > 0;
  if (edits !== 'local' && (edits !== undefined || hasLists)) {
    throw new StrataError(
      'bad-option',
      `edits must be 'local'${hasLists ? ' for lists' : ''}, but got ${describe(edits)}.`,
    );
  }
  for (const [name, shape] of Object.entries(checkOptions(shapes, 'shapes'))) {
    compileShape(definition, shape, `shapes.${name}`);
  }
  for (const [name, guess] of Object.entries(checkOptions(optimistic, 'optimistic'))) {
    checkFunction(guess, `optimistic.${name}`);
  }
  for (const [name, guess] of Object.entries(checkOptions(guesses, 'guesses'))) {
    requireFeature(definition, 'guesses', 'guesses');
    checkFunction(guess, `guesses.${name}`);
    register(definition, `${path}/${name}`, { guess: guess as () => void });
  }
  return { api, path, isLocal: edits === 'local', shapes, lists, guesses, optimistic };
}
