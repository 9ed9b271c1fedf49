import type { UnknownAction } from 'redux';
import { describe, StrataError } from '../common/errors';
import { checkFunction, checkOptions } from '../common/options';
import {
  compileShape,
  contextBeneath,
  definitionOf,
  isFor,
  partOf,
  requireFeature,
  RESET,
  updateLayer,
  type CacheAction,
  type CacheState,
  type CacheWith,
  type Enhancer,
  type LayeredReducer,
  type PlainReducer,
} from '../plugin';
import type { ApiContext, Queries, RequestAction } from './context';
import { dropResults } from './dropResults';
import type { EndpointShapes } from './endpointShapes';
import { followQueries } from './queries';
import { abandonRequests, followRequest } from './requests';
import { createShowEntries } from './showEntries';
import { NO_TRACKING, retainEntries, track, trackingOf } from './tracking';

type ArgOf<Endpoint> = Endpoint extends { Types: { QueryArg: infer Arg } } ? Arg : never;

/** Annotate `arg` for an endpoint that the api's type does not have yet. */
type Guess<Arg> = { guess(arg: Arg): readonly CacheAction[] }['guess'];

interface RtkQueryOptions<Entities, Endpoints> {
  /** Where entities sit in each endpoint's data. For an infinite query, give the shape of a page. */
  shapes: EndpointShapes<Entities, Endpoints>;
  /** For a mutation, its guess, shown until it ends. It runs in the reducer, so it must be pure. */
  optimistic?: { [Name in keyof Endpoints]?: Guess<ArgOf<Endpoints[Name]>> } & Record<
    string,
    Guess<never>
  >;
}

type Root = Record<string, { queries?: Queries } | undefined> | undefined;

const NO_QUERIES: Queries = {};

/** Puts the answers of an RTK Query api into a cache, and the cache's data into its entries. */
export function withRtkQuery<Entities, Endpoints>(
  cache: CacheWith<Entities, 'transactions'>,
  api: { reducerPath: string; endpoints: Endpoints },
  options: RtkQueryOptions<NoInfer<Entities>, NoInfer<Endpoints>>,
): Enhancer {
  const definition = definitionOf(cache);
  requireFeature(definition, 'transactions', 'withRtkQuery()');
  const path = api?.reducerPath;
  if (typeof path !== 'string') {
    throw new StrataError(
      'bad-option',
      `the second argument of withRtkQuery() must be what createApi() returned, but got ${describe(api)}.`,
    );
  }
  checkOptions(options, 'withRtkQuery()', ['shapes', 'optimistic']);
  const { shapes = {}, optimistic = {} } = options as Partial<ApiContext>;
  for (const [name, shape] of Object.entries(checkOptions(shapes, 'shapes'))) {
    compileShape(definition, shape, `shapes.${name}`);
  }
  for (const [name, guess] of Object.entries(checkOptions(optimistic, 'optimistic'))) {
    checkFunction(guess, `optimistic.${name}`);
  }

  const enhancer = (inner: LayeredReducer) => {
    const owner = contextBeneath(inner, definition, 'withRtkQuery', ', api, options');
    const context = { ...owner, path, shapes, optimistic };
    const showEntries = createShowEntries(context);
    const queriesOf = (root: unknown) => (root as Root)?.[path]?.queries ?? NO_QUERIES;

    const reducer: PlainReducer = (previous, action) => {
      const root = inner(previous, action);
      const before = partOf<CacheState>(inner, owner, previous);
      const shown = queriesOf(previous);
      let queries = queriesOf(root);

      const next = updateLayer<CacheState>(inner, owner, root, (own) => {
        const { state, rewritten } = reduce(context, before, own, action, shown, queries);
        // After a reset the entries are RTK Query's alone, and nothing would take a guess out.
        const wasReset = before && isFor(definition, action) && action.type === RESET;
        const after = wasReset ? { ...before, guessed: [] } : state;
        if (after !== before || rewritten.length > 0) {
          queries = showEntries({ before, after, shown, queries, rewritten });
        }
        return state;
      }) as Root;
      return queries === queriesOf(root) ? next : { ...next, [path]: { ...next![path], queries } };
    };
    // It keeps its part inside the cache's, so the state is laid out just as it is beneath.
    return Object.assign(reducer, { layer: inner.layer });
  };
  return enhancer as unknown as Enhancer;
}

function reduce(
  context: ApiContext,
  before: CacheState | undefined,
  own: CacheState,
  action: UnknownAction,
  shown: Queries,
  queries: Queries,
) {
  const { path } = context;
  const tracked = trackingOf(context, before);
  // A store may start with entries, from a server or from storage.
  const known = tracked === NO_TRACKING ? NO_QUERIES : shown;
  const start = trackingOf(context, own) === NO_TRACKING ? track(context, own, {}) : own;
  const { state: followed, rewritten } =
    known === queries
      ? { state: start, rewritten: [] }
      : followQueries(context, start, action, known, queries);

  let state = retainEntries(context, followed, tracked);
  if (action.type.startsWith(`${path}/execute`)) {
    state = followRequest(context, state, action as unknown as RequestAction);
  } else if (action.type === `${path}/resetApiState`) {
    state = dropResults(context, abandonRequests(context, state));
  }
  return { state, rewritten };
}
