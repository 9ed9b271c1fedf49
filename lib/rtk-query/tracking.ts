import { getOwn } from '../common/json';
import { diff, resultKey, type CacheState, type Shape, type Table } from '../plugin';
import { resultName, type ApiContext } from './context';
import type { Habits, Nesting } from './nesting';

/** What the cache's state knows of one api. */
export interface Tracking {
  /** The entries that show the cache's data, by RTK Query's cache key. */
  entries: Table<{ key: string; nesting: Nesting }>;
  /** The unsettled requests, by their id. */
  requests: Table<Request>;
  habits: Habits;
  /** The last time, in ms, at which a request began or was answered. */
  heardAt: number | null;
  /** Whether the entries are retained, which has to wait for `withTtl`. */
  isRetained: boolean;
}

export interface Request {
  key: string;
  order: number;
  /** Set for a mutation that has succeeded, while its commit waits for an earlier one. Null is no data. */
  answer?: { shape: Shape; data: unknown } | null;
}

type TrackedState = CacheState & { rtkQuery?: Record<string, Tracking> };

export const NO_TRACKING: Tracking = {
  entries: [],
  requests: [],
  habits: {},
  heardAt: null,
  isRetained: false,
};

export const trackingOf = ({ path }: ApiContext, state: TrackedState | undefined): Tracking =>
  getOwn(state?.rtkQuery, path) ?? NO_TRACKING;

export function track(
  context: ApiContext,
  state: TrackedState,
  change: Partial<Tracking>,
): TrackedState {
  const tracking = { ...trackingOf(context, state), ...change };
  return { ...state, rtkQuery: { ...state.rtkQuery, [context.path]: tracking } };
}

/** Retains the results of the entries that came since `before`, and releases those that went. */
export function retainEntries(context: ApiContext, state: CacheState, before: Tracking) {
  const { entries } = trackingOf(context, state);
  if (!state.usage || (before.isRetained && before.entries === entries)) return state;

  let { usage } = state;
  diff(before.isRetained ? before.entries : [], entries, (cacheKey, went, came) => {
    if (went && came) return;
    if (usage === state.usage) usage = { ...usage, retained: { ...usage.retained } };
    const key = resultKey(resultName(context, cacheKey));
    usage.retained[key] = (usage.retained[key] ?? 0) + (came ? 1 : -1);
    if (usage.retained[key] <= 0) delete usage.retained[key];
  });
  return track(context, { ...state, usage }, { isRetained: true });
}
