import { systemClock } from '../common/clock';
import type { Fields } from '../common/json';
import {
  cacheAction,
  definitionOf,
  REDATE,
  requireFeature,
  RESTORE,
  type CacheAction,
  type CacheWith,
  type RestorePayload,
} from '../plugin';
import { isContents, type Snapshot } from './snapshot/snapshot';
import { toRestore } from './snapshot/toRestore';
import { checkFormat } from './storage/format';

const isSnapshot = (value: Fields) => typeof value.at === 'number' && isContents(value);

/** An action that merges a snapshot into the cache. Whatever the cache has that is newer stays. */
export function hydrate<Entities>(
  cache: CacheWith<Entities, 'restoring'>,
  snapshot: Snapshot,
  { now = systemClock.now() }: { now?: number } = {},
): CacheAction {
  const definition = definitionOf(cache);
  requireFeature(definition, 'restoring', 'hydrate()');
  checkFormat(snapshot, 'a snapshot', isSnapshot, 'Pass what dehydrate() returned, parsed.');
  // A snapshot from the future shows how far the two clocks differ, at least. Its ages still hold.
  const lead = Math.max(0, snapshot.at - now);
  return cacheAction(
    definition,
    RESTORE,
    toRestore(definition, snapshot, (time) => time - lead),
  );
}

/**
 * `hydrate` for a render, which must read no clock. The action keeps the snapshot's own times, and
 * `correction` then gives what it takes to allow for a clock that was ahead.
 */
export function hydrateInRender<Entities>(
  cache: CacheWith<Entities, 'restoring'>,
  snapshot: Snapshot,
) {
  const action = hydrate(cache, snapshot, { now: Infinity }) as CacheAction<RestorePayload>;
  return {
    // With a null time the sweeper adds none.
    action: { ...action, meta: { strata: { now: null } } },
    correction(): CacheAction[] {
      const payload = { records: action.payload.records, lead: snapshot.at - systemClock.now() };
      return payload.lead > 0 ? [cacheAction(definitionOf(cache), REDATE, payload)] : [];
    },
  };
}
