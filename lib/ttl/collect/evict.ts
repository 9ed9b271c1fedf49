import type { ReducerContext } from '../../kernel/draft/context';
import type { CacheState, Lease } from '../../kernel/records/state';
import { itemsOf, lookup } from '../../kernel/records/table';
import { collect, collectUnread, neededTombstones } from './collect';

/** Ends leases early, oldest first, until the cache is within its limit. */
export function evict(
  context: ReducerContext,
  before: CacheState,
  limit: number,
  held: ReadonlySet<string>,
): CacheState {
  const isNeeded = neededTombstones(context.definition, before);
  const queue = itemsOf(before.leases!)
    .filter((lease) => !isNeeded(lease))
    .sort(byAge(before));
  // Where each step looks at the whole cache, few steps matter more than an exact end.
  const isDear = !!context.definition.findUnread;
  let state = before;
  for (let next = 0, size = 1; state.entities > limit && next < queue.length;) {
    const ended = collect(context, state, queue.slice(next, next + size), held);
    const after = collectUnread(context, ended, Infinity, held);
    if (size > 1 && after.entities < limit * (isDear ? 0.9 : 1)) {
      size >>= 1;
      continue;
    }
    const freed = state.entities - after.entities;
    next += size;
    state = after;
    // Leases on data that is still reached free nothing, and one at a time would be quadratic.
    if (freed === 0) size *= 2;
    else size = isDear ? Math.ceil(((state.entities - limit) * size) / freed) : 1;
  }
  return state;
}

function byAge({ records }: CacheState) {
  const orderOf = ({ key }: Lease) => lookup(records, key)?.stamp.order ?? 0;
  return (a: Lease, b: Lease) => a.since! - b.since! || orderOf(a) - orderOf(b);
}
