import { hasSameItems } from '../common/equality';
import type { Definition } from '../kernel/definition/definition';
import { weakMemo } from '../kernel/definition/runtime';
import type { ReducerContext } from '../kernel/draft/context';
import { realId } from '../kernel/records/aliases';
import { entityKey, idOfKey, isResultKey, typeOfKey } from '../kernel/records/keys';
import type { CacheState, Usage } from '../kernel/records/state';
import { lookup } from '../kernel/records/table';
import { advanceTime, startAgeing } from './age/time';
import { collect, collectUnread, neededTombstones } from './collect/collect';
import { evict } from './collect/evict';
import { leasesUntil, oldestLease, renewLeases } from './leases/leases';
import type { Use } from './use/trackUse';

export type TtlState = CacheState & { usage: Usage };

/** Expires and collects at `now`. */
export function sweep(
  context: ReducerContext,
  before: TtlState,
  now: number,
  { reads: inUse, used }: Use,
): CacheState {
  const { usage } = before;
  const keys = [...inUse, ...retainedKeys(before), ...before.pending.flatMap(({ reads }) => reads)];
  const heldKeys = hasSameItems(keys, usage.held) ? usage.held : [...new Set(keys)];
  const held = setOf(context.definition, heldKeys);
  const released = heldKeys === usage.held ? [] : usage.held.filter((key) => !held.has(key));

  let state = startAgeing(context, before, now);
  const time = advanceTime(context.definition, state, now);
  const untimed = leasesUntil(context.definition, state.leases, -Infinity).map(({ key }) => key);
  state = renewLeases(state, [...released, ...used, ...untimed], now);

  const { keepUnused, maxEntities } = usage;
  const cutoff = now - (keepUnused ?? Infinity);
  if (oldestLease(context.definition, state.leases) <= cutoff) {
    state = endLeases(context, state, now, cutoff, held);
    // This looks at the whole cache, so of the leases in one period only the last sets it off.
    const period = keepUnused! / 8;
    const isLast = !(
      Math.floor(oldestLease(context.definition, state.leases) / period) <=
      Math.floor(cutoff / period)
    );
    if (isLast || period === 0) state = collectUnread(context, state, cutoff, held);
  }
  if (state.entities > (maxEntities ?? Infinity)) state = evict(context, state, maxEntities!, held);

  if (time === usage.now && !usage.probing && hasSameItems(heldKeys, usage.held)) return state;
  return { ...state, usage: { ...usage, now: time, held: heldKeys, probing: false } };
}

/** Most sweeps hold just what the last one did. */
function setOf(definition: Definition, keys: string[]): Set<string> {
  const sets = weakMemo<string[], Set<string>>(definition, 'heldSets');
  if (!sets.has(keys)) sets.set(keys, new Set(keys));
  return sets.get(keys)!;
}

function retainedKeys(state: TtlState): string[] {
  const keys = new Set(
    Object.keys(state.usage.retained).map((key) =>
      isResultKey(key) ? key : entityKey(typeOfKey(key), realId(state, idOfKey(key))),
    ),
  );
  for (const key of keys) keys.add(lookup(state.records, key)?.renamed ?? key);
  return [...keys];
}

/** The least that a tombstone which is still needed waits before it is looked at again, in ms. */
const REPRIEVE = 1000;

function endLeases(
  context: ReducerContext,
  before: CacheState,
  now: number,
  cutoff: number,
  held: Set<string>,
) {
  const due = leasesUntil(context.definition, before.leases, cutoff);
  const isNeeded = neededTombstones(context.definition, before);
  const needed = due.filter(isNeeded).map(({ key }) => key);
  const state = renewLeases(before, needed, Math.max(now, cutoff + REPRIEVE));
  return collect(
    context,
    state,
    due.filter((lease) => !isNeeded(lease)),
    held,
  );
}
