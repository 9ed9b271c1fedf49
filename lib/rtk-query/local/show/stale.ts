import {
  EVERYTHING,
  itemsOf,
  lookup,
  resultKey,
  type CacheState,
  type Slot,
} from '../../../plugin';
import type { Local } from '../patches';
import type { Readers } from '../readers';

/** The order of the latest doubt about a list, its types or its rows, if there is one since it was fetched. */
export function doubtOf(state: CacheState, { byRecord }: Readers, tracked: Local, { names }: Slot) {
  const fetched = lookup(state.records, resultKey(tracked.result!))?.stamp.order ?? 0;
  const since = Math.max(tracked.order, fetched);
  if (state.lastMark <= since) return undefined;
  let latest: number | undefined;
  for (const { key, order } of itemsOf(state.marks)) {
    const concerns =
      key === EVERYTHING || names.includes(key) || byRecord.get(key)?.has(tracked.key);
    if (concerns && order > (latest ?? since)) latest = order;
  }
  return latest;
}
