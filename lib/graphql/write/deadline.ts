import {
  fieldDeadline,
  isMarked,
  knownAsOf,
  stampOf,
  type CacheState,
  type EntityType,
  type Entry,
  type Stamp,
} from '../../plugin';
import type { Model } from '../model';
import { typesHeld } from '../paging/listKind';

/** When a field goes stale. Once a type is invalidated, any list of it may have gained or lost members. */
export function deadlineOf(
  model: Model,
  state: CacheState,
  type: EntityType,
  entry: Entry,
  key: string,
  since: Stamp,
  ttl?: number,
): number {
  const order = Math.max(knownAsOf(stampOf(entry, key)), knownAsOf(since));
  const names = state.lastMark > order ? type.linkOf(key)?.slot.names : undefined;
  const held = names?.flatMap((name) => typesHeld(model, name)) ?? [];
  return isMarked(state, held, order)
    ? -Infinity
    : fieldDeadline(state, type, entry, key, since, ttl);
}
