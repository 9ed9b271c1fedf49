import type { CacheState, Lease } from './state';
import { lookup, put, update } from './table';

/** Starts the grace period of `keys`. */
export function renewLeases(
  state: CacheState,
  keys: Iterable<string>,
  since: Lease['since'],
): CacheState {
  const renewed = [...new Set(keys)].filter((key) => lookup(state.leases, key)?.since !== since);
  if (renewed.length === 0) return state;
  return {
    ...state,
    leases: update(
      state.leases,
      renewed.map((key) => put({ key, since })),
    ),
  };
}
