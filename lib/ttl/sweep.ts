import { hasSameItems } from '../common/equality';
import type { Definition } from '../entities/definition/definition';
import { entityKey, idOfKey, isResultKey, typeOfKey } from '../entities/records/keys';
import type { CacheState, Lease, Stamp, Usage } from '../entities/records/state';
import { itemsOf, lookup, put, update } from '../entities/records/table';
import { realId } from '../entities/records/tempId';
import type { ReducerContext } from '../entities/transactions/context';
import { writeConfirmed } from '../entities/transactions/pending';
import { visit } from '../entities/write/draft';
import { collect, collectUnread } from './collect';
import { ledgerAt, nextDeadline, oldestLease } from './ledger';

export type TtlState = CacheState & { usage: Usage };

/** Expires and collects at `now`. `inUse` holds the keys of the records that are being shown. */
export function sweep(
  context: ReducerContext,
  before: TtlState,
  now: number,
  inUse: string[],
): CacheState {
  const { usage } = before;
  const keys = [...inUse, ...retainedKeys(before), ...before.pending.flatMap(({ reads }) => reads)];
  const heldKeys = hasSameItems(keys, usage.held) ? usage.held : [...new Set(keys)];
  const held = setOf(heldKeys);
  const released = heldKeys === usage.held ? [] : usage.held.filter((key) => !held.has(key));

  let state = startAgeing(context, before, now);
  const time = advanceTime(context.definition, state, now);
  state = renewLeases(state, released, now);

  const { keepUnused, maxEntities } = usage;
  const cutoff = now - (keepUnused ?? Infinity);
  if (oldestLease(state.leases) <= cutoff) {
    const ended = itemsOf(state.leases).filter(({ since }) => since! <= cutoff);
    state = collect(context, state, ended, held);
    // This looks at the whole cache, so of the leases in one period only the last sets it off.
    const period = keepUnused! / 8;
    const isLast = !(Math.floor(oldestLease(state.leases) / period) <= Math.floor(cutoff / period));
    if (isLast || period === 0) state = collectUnread(context, state, cutoff, held);
  }
  if (state.entities > (maxEntities ?? Infinity)) state = evict(context, state, maxEntities!, held);

  if (time === usage.now && !usage.probing && hasSameItems(heldKeys, usage.held)) return state;
  return { ...state, usage: { ...usage, now: time, held: heldKeys, probing: false } };
}

// Most sweeps hold just what the last one did.
const sets = new WeakMap<string[], Set<string>>();

function setOf(keys: string[]): Set<string> {
  if (!sets.has(keys)) sets.set(keys, new Set(keys));
  return sets.get(keys)!;
}

/** Moves the state's time only past a deadline, so that an idle sweep changes nothing. */
export function advanceTime(definition: Definition, state: CacheState, now: number): number {
  const known = state.usage!.now;
  return now < known || nextDeadline(ledgerAt(definition, state), known) <= now ? now : known;
}

function retainedKeys(state: TtlState): string[] {
  return Object.keys(state.usage.retained).map((key) =>
    isResultKey(key) ? key : entityKey(typeOfKey(key), realId(state, idOfKey(key))),
  );
}

/** Gives `now` to the writes that carried no time. */
function startAgeing(context: ReducerContext, state: CacheState, now: number): CacheState {
  const { untimed } = ledgerAt(context.definition, state);
  if (untimed.size === 0) return state;

  const timed = new Map<number, Stamp>();
  const time = (stamp: Stamp) => {
    if (stamp.at !== null) return stamp;
    if (!timed.has(stamp.order)) timed.set(stamp.order, { order: stamp.order, at: now });
    return timed.get(stamp.order)!;
  };
  return writeConfirmed(context, state, { stamp: { order: state.tick, at: now } }, (draft) => {
    for (const key of untimed) {
      const target = visit(draft, key);
      const { row, stamp, fieldStamps } = target.item!;
      target.item = { key, row, stamp: time(stamp) };
      if (!fieldStamps) continue;
      const stamps = Object.entries(fieldStamps).map(([field, held]) => [field, time(held)]);
      target.item.fieldStamps = Object.fromEntries(stamps);
    }
  });
}

/** Starts the grace period of what has just gone out of use, or was written with no time. */
function renewLeases(state: CacheState, released: string[], now: number): CacheState {
  const keys = new Set(released);
  if (oldestLease(state.leases) === -Infinity) {
    for (const { key, since } of itemsOf(state.leases)) if (since === null) keys.add(key);
  }
  if (keys.size === 0) return state;
  const renewed = [...keys].map((key) => put<Lease>({ key, since: now }));
  return { ...state, leases: update(state.leases, renewed) };
}

/** Ends leases early, oldest first, until the cache is within its limit. */
function evict(
  context: ReducerContext,
  before: CacheState,
  limit: number,
  held: Set<string>,
): CacheState {
  const queue = itemsOf(before.leases).sort(byAge(before));
  let state = before;
  for (let next = 0, size = 1; state.entities > limit && next < queue.length;) {
    const { entities } = state;
    state = collect(context, state, queue.slice(next, (next += size)), held);
    state = collectUnread(context, state, Infinity, held);
    // Leases on data that is still reached free nothing, and one at a time would be quadratic.
    size = state.entities < entities ? 1 : size * 2;
  }
  return state;
}

function byAge({ records }: CacheState) {
  const orderOf = ({ key }: Lease) => lookup(records, key)?.stamp.order ?? 0;
  return (a: Lease, b: Lease) => a.since! - b.since! || orderOf(a) - orderOf(b);
}
