import type { Definition } from '../kernel/definition/definition';
import type { EntityType } from '../kernel/definition/layout';
import { forEachTarget } from '../kernel/definition/links';
import { EVERYTHING, typeOfKey } from '../kernel/records/keys';
import { knownAsOf, stampOf } from '../kernel/records/stamps';
import {
  isMissing,
  visible,
  type CacheState,
  type Entry,
  type ResultRow,
  type Stamp,
} from '../kernel/records/state';
import { lookup } from '../kernel/records/table';

// A deadline is the time at which data goes stale: Infinity for never, -Infinity once invalidated.
//
// Each is taken `since` some fetch, and nothing counts as older than that fetch. Otherwise a
// result that reaches a field which its own request does not return could never be fresh again.

export const EARLIEST: Stamp = { order: -1, at: -Infinity };

/** A time that is up to this many ms ahead of the clock is no sign that the clock was set back. */
export const SKEW = 5000;

/** Whether any of `keys`, each the key of a mark, was invalidated after `order`. */
export const isMarked = (state: CacheState, keys: readonly string[], order: number): boolean =>
  state.lastMark > order && keys.some((key) => (lookup(state.marks, key)?.order ?? -1) > order);

export function fieldDeadline(
  state: CacheState,
  type: EntityType,
  entry: Entry,
  field: string,
  since: Stamp,
  ttl?: number,
): number {
  const stamp = stampOf(entry, field);
  const known = Math.max(knownAsOf(stamp), knownAsOf(since));
  if (state.lastMark > known) {
    // When a type is invalidated, a list that can hold it may have gained members.
    const members = type.linkOf(field)?.slot.item?.names ?? [];
    if (isMarked(state, [EVERYTHING, entry.key, type.name, ...members], known)) return -Infinity;
  }
  return Math.max(stamp.at ?? Infinity, since.at ?? Infinity) + type.ttlOf(field, entry.row!, ttl);
}

/** A key that some link leads to, and what the cache holds there. */
export interface Reached {
  key: string;
  entry?: Entry;
}

/** `ttl` is that of the result through which the entity is read. */
export function entityDeadline(
  definition: Definition,
  state: CacheState,
  { key, entry }: Reached,
  since: Stamp,
  ttl?: number,
) {
  if (!entry?.row) {
    const mark = state.lastMark > since.order && isMissing(entry) && lookup(state.marks, key);
    return mark && (mark.linked ?? -1) > since.order ? -Infinity : Infinity;
  }
  const type = definition.findType(typeOfKey(key));
  let deadline = Infinity;
  if (!type) return deadline;
  for (const field in entry.row) {
    deadline = Math.min(deadline, fieldDeadline(state, type, entry, field, since, ttl));
  }
  return deadline;
}

/** All that can be reached from `keys`, those included, whether or not it is cached. */
export function reachAll(definition: Definition, state: CacheState, keys: Iterable<string>) {
  const found = new Set(keys);
  const reached: Reached[] = [];
  for (const key of found) {
    const entry = visible(state, key);
    reached.push({ key, entry });
    forEachTarget(definition, entry, (target) => found.add(target));
  }
  return reached;
}

/** The records that can be reached from `keys`, those included. */
export const reach = (definition: Definition, state: CacheState, keys: Iterable<string>): Entry[] =>
  reachAll(definition, state, keys).flatMap(({ entry }) => (entry?.row ? entry : []));

/** The deadline of a result's list and other data, whatever the entities in it. */
export function ownDeadline(
  definition: Definition,
  state: CacheState,
  result: Entry,
  since: Stamp,
) {
  const { key } = result;
  const { shape, ttl = definition.ttl } = result.row as ResultRow;
  const types = shape === undefined ? [] : definition.slotOf(shape).names;
  // The results of one endpoint share what comes before their arguments.
  const endpoint = key.slice(0, key.indexOf('(') + 1);
  if (isMarked(state, [EVERYTHING, key, endpoint, ...types], knownAsOf(since))) return -Infinity;
  return (since.at ?? Infinity) + ttl;
}

/** The earliest deadline of a result and all that it reaches. */
export function resultDeadline(
  definition: Definition,
  state: CacheState,
  result: Entry,
  since: Stamp,
) {
  let deadline = ownDeadline(definition, state, result, since);
  if (deadline === -Infinity) return deadline;
  const { ttl } = result.row as ResultRow;
  for (const reached of reachAll(definition, state, [result.key]).slice(1)) {
    deadline = Math.min(deadline, entityDeadline(definition, state, reached, since, ttl));
  }
  return deadline;
}

/** The time as far as the state knows it. Without `withTtl` nothing ages. */
export const timeOf = (state: CacheState): number => state.usage?.now ?? -Number.MAX_VALUE;
