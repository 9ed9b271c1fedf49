import { systemClock } from '../common/clock';
import { definitionOf, requireCache, type CacheWith } from '../plugin';
import { contentsOf, type Snapshot } from './snapshot/snapshot';

/**
 * Copies a cache's confirmed data out of a store's state, for `hydrate`. It leaves out guesses,
 * errors and loads in flight. `now` dates the writes that carried no time.
 */
export function dehydrate<Entities>(
  cache: CacheWith<Entities>,
  state: unknown,
  { now = systemClock.now() }: { now?: number } = {},
): Snapshot {
  const definition = definitionOf(cache);
  return { ...contentsOf(definition, requireCache(definition, state))(), at: now };
}
