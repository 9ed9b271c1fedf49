import { isPlainObject, type Fields } from '../common/json';
import {
  bare,
  cachesIn,
  isCacheState,
  isExpiryPart,
  isResultKey,
  itemsOf,
  markSettled,
  openIds,
  put,
  REVERT,
  update,
  withoutRequest,
  type CacheState,
  type Lease,
  type LogItem,
  type PlainReducer,
  type ReducerOf,
  type TransactionId,
} from '../plugin';

/**
 * Makes a saved state fit to start from, when something other than `persist` saved it: the
 * requests that would have settled its transactions and loads died with the page.
 */
export function revertPending<State>(reducer: ReducerOf<unknown>, saved: State): State {
  if (!isPlainObject(saved)) return saved;
  // redux-persist's own key would draw a warning from combineReducers.
  const { _persist, ...state } = saved;
  let next: unknown = state;
  for (const id of new Set(findOpen(state))) {
    // Marked as settled, it draws no warning from the parts of the state that do not know the id.
    next = (reducer as PlainReducer)(next, markSettled(bare({ type: REVERT, id })));
  }
  // The reducer fills in the keys that were not saved, and they must stay out.
  const kept = Object.entries(next as Fields).filter(([key]) => Object.hasOwn(state, key));
  const reverted = { ...saved, ...Object.fromEntries(kept) };
  return idle(reverted, reverted) as State;
}

function findOpen(value: unknown): TransactionId[] {
  if (isCacheState(value)) return value.pending.map(({ id }) => id);
  if (!isPlainObject(value)) return [];
  // An app may have a `history` of its own, which holds anything.
  const items = Array.isArray(value.history) ? value.history.flat(Infinity) : [];
  const log = items.filter(isPlainObject) as LogItem[];
  return [...openIds(log), ...Object.values(value).flatMap(findOpen)];
}

function idle(value: unknown, root: unknown): unknown {
  if (isCacheState(value)) {
    const stuck = stuckIn(value);
    const records = stuck.map((entry) => put({ ...entry, row: withoutRequest(entry.row!) }));
    return { ...idleExpiry(value, stuck), records: update(value.records, records) };
  }
  if (isExpiryPart(value)) {
    const [cache] = [...cachesIn(root)].find(([{ origin }]) => origin.name === value.cache) ?? [];
    return idleExpiry(value, cache ? stuckIn(cache) : []);
  }
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, idle(inner, root)]));
}

const stuckIn = ({ records }: CacheState) =>
  itemsOf(records).filter(({ key, row }) => isResultKey(key) && row!.loading !== undefined);

function idleExpiry(part: Pick<CacheState, 'leases' | 'usage'>, stuck: { key: string }[]): object {
  const { leases, usage } = part;
  // A result outlives its lease while it loads.
  const renewed = stuck.map(({ key }) => put<Lease>({ key, since: null }));
  return {
    ...part,
    ...(leases && { leases: update(leases, renewed) }),
    ...(usage && { usage: { ...usage, retained: {}, probing: false } }),
  };
}
