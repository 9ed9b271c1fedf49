import { currentDefinition, type Definition } from '../kernel/definition/definition';
import { findCache, findRenamed } from '../kernel/read/locate';
import { presentState } from '../kernel/read/present';
import type { CacheState } from '../kernel/records/state';

export interface FollowedCache {
  definition: Definition;
  find(): CacheState | undefined;
}

/** A hot reload gives the reducer a new definition, while the middleware stays as it was made. */
export function followCache(definition: Definition, store: { getState(): unknown }): FollowedCache {
  const cache = { definition, find };
  function find() {
    const root = presentState([cache.definition], store);
    const state = findCache(cache.definition, root) ?? findRenamed(cache.definition, root);
    const current = state && currentDefinition(definition, state);
    if (!current || current === cache.definition) return state;
    cache.definition = current;
    return findCache(current, root);
  }
  return cache;
}
