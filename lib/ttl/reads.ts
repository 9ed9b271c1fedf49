import type { CacheState, Usage } from '../entities/records/state';

// A probe changes the state, so every mounted container runs its selectors. What they read until
// the sweep that follows is what is in use. Each probe makes a new `held`, which nothing but that
// sweep replaces, so it stands for the probe whatever else is dispatched meanwhile.
const reads = new WeakMap<Usage['held'], Set<string>>();

export function noteRead({ usage }: CacheState, key: string): void {
  if (usage?.probing) reads.set(usage.held, (reads.get(usage.held) ?? new Set<string>()).add(key));
}

export function readsOf({ usage }: CacheState): string[] {
  return [...((usage && reads.get(usage.held)) ?? [])];
}
