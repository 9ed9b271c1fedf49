import { lruMemoize } from 'reselect';
import type { Definition } from '../entities/definition/definition';
import type { CacheState } from '../entities/records/state';

/** What every selector factory needs. */
export interface SelectorContext {
  definition: Definition;
  selectCache(state: unknown): CacheState;
}

/**
 * A selector of the cache and one argument, which remembers its last call. Identities come from
 * the store's shared graph, so it needs no memo per argument and its memory does not grow.
 */
export function cacheSelector<Argument, T>(
  { selectCache }: SelectorContext,
  select: (state: CacheState, argument: Argument) => T,
): (state: unknown, argument: Argument) => T {
  return lruMemoize((state: unknown, argument: Argument) => select(selectCache(state), argument));
}
