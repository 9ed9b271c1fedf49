import type { Definition } from '../../kernel/definition/definition';
import { weakMemo } from '../../kernel/definition/runtime';
import type { CacheState, Lease } from '../../kernel/records/state';
import { isLeaf, lookup, put, update, type Table } from '../../kernel/records/table';

type Leases = Table<Lease> | null | undefined;

const startOf = ({ since }: Lease) => since ?? -Infinity;

/** When the oldest lease began: -Infinity if one has no time yet, Infinity if there is none. */
export function oldestLease(definition: Definition, leases: Leases): number {
  if (!leases) return Infinity;
  if (isLeaf(leases)) return Math.min(...leases.map(startOf));
  // Tables share their unchanged branches, so a change costs one path of these.
  const oldest = weakMemo<Table<Lease>, number>(definition, 'oldestLeases');
  if (!oldest.has(leases))
    oldest.set(leases, Math.min(...leases.slots.map((slot) => oldestLease(definition, slot))));
  return oldest.get(leases)!;
}

/** The leases that began by `time`. */
export function leasesUntil(definition: Definition, leases: Leases, time: number): Lease[] {
  if (!leases || oldestLease(definition, leases) > time) return [];
  if (isLeaf(leases)) return leases.filter((lease) => startOf(lease) <= time);
  return leases.slots.flatMap((slot) => leasesUntil(definition, slot, time));
}

/** Starts the grace period of `keys`. */
export function renewLeases<State extends CacheState>(
  state: State,
  keys: Iterable<string>,
  since: Lease['since'],
): State {
  const leases = state.leases!;
  const renewed = [...new Set(keys)].filter((key) => lookup(leases, key)?.since !== since);
  if (renewed.length === 0) return state;
  return {
    ...state,
    leases: update(
      leases,
      renewed.map((key) => put({ key, since })),
    ),
  };
}

/** Takes in leases from elsewhere. Of two for one key, the later stays. */
export function addLeases(state: CacheState, given: Lease[]): CacheState {
  const isLater = ({ key, since }: Lease) => {
    const held = lookup(state.leases!, key);
    return !held || (since ?? Infinity) > (held.since ?? Infinity);
  };
  const later = new Map(given.filter(isLater).map((lease) => [lease.key, put(lease)]));
  return later.size > 0 ? { ...state, leases: update(state.leases!, [...later.values()]) } : state;
}
