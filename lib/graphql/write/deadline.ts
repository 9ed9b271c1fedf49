import {
  fieldDeadline,
  isMarked,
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
): number {
  const order = Math.max(stampOf(entry, key).order, since.order);
  const names = state.lastMark > order ? type.linkOf(key)?.slot.names : undefined;
  const held = names?.flatMap((name) => typesHeld(model, name)) ?? [];
  return isMarked(state, held, order) ? -Infinity : fieldDeadline(state, type, entry, key, since);
}
