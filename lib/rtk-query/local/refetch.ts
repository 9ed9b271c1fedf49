import type { Middleware, UnknownAction } from 'redux';
import { toList } from '../../common/json';
import { PROBE, SWEEP } from '../../plugin';
import { attempt } from '../api/context';
import { adapt, endpointOf, type Api } from '../api/definitions';
import type { LocalEntry } from './entry';

// A list that is in doubt is fetched again by a tag of ours, so RTK Query's own rules apply: it waits
// for the requests that are under way, and drops an entry that nothing subscribes to.

const TAG = 'strata/list';

/** Two answers that contradict each other must not keep both lists fetching. A write starts the count anew. */
const MOST_IN_A_ROW = 3;

const tagOf = (endpoint: string, args: unknown) => ({
  type: TAG,
  id: `${endpoint}(${attempt(endpoint, () => JSON.stringify(args))})`,
});

export function provideTag(api: Api, name: string): void {
  adapt(endpointOf(api, name), 'providesTags', (given) => (...told: unknown[]) => [
    ...toList((typeof given === 'function' ? given(...told) : given) ?? []),
    tagOf(name, told[2]),
  ]);
}

/** Adds to the api's own middleware, so that an app has nothing more to set up. */
export function refetchStaleLists(api: Api): void {
  api.enhanceEndpoints?.({ addTagTypes: [TAG] });
  adapt(api, 'middleware', (middleware): Middleware => (store) => {
    const [chain, check] = [middleware(store), createCheck(api, store)];
    return (next) => {
      const handle = chain(next);
      return (action) => {
        const result = handle(action);
        if (Object(action).type) check(action as UnknownAction);
        return result;
      };
    };
  });
}

const isWrite = ({ type }: UnknownAction) =>
  /^strata\/|\/executeMutation\//.test(type) && type !== SWEEP && type !== PROBE;

function createCheck(api: Api, store: Parameters<Middleware>[0]) {
  /** For each entry that has been stale, the doubt that it was last fetched for. */
  let asked = new Map<string, { staleAt: number; count: number }>();
  let checked: unknown;

  return (action: UnknownAction): void => {
    if (isWrite(action)) for (const known of asked.values()) known.count = 0;
    const queries: Record<string, LocalEntry> = store.getState()?.[api.reducerPath]?.queries ?? {};
    if (queries === checked) return;
    checked = queries;

    const before = asked;
    const tags: object[] = [];
    asked = new Map();
    for (const key in queries) {
      const { strata, status, endpointName, originalArgs } = queries[key]!;
      const { staleAt } = strata ?? {};
      const known = before.get(key) ?? { staleAt: -1, count: 0 };
      if (staleAt === undefined && !before.has(key)) continue;
      const isDue = staleAt! > known.staleAt && status !== 'pending' && known.count < MOST_IN_A_ROW;
      asked.set(key, isDue ? { staleAt: staleAt!, count: known.count + 1 } : known);
      if (isDue) tags.push(tagOf(endpointName, originalArgs));
    }
    if (tags.length > 0) store.dispatch(api.util.invalidateTags(tags));
  };
}
