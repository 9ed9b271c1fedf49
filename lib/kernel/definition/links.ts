import { hasSameItems } from '../../common/equality';
import { getOwn, isObject, setOwn, type Fields } from '../../common/json';
import { idOfKey } from '../records/keys';
import type { Entry } from '../records/state';
import { linksOfRecord, type Definition } from './definition';
import { linksIn, type Link, type Slot } from './layout';

// Stored data may be older than the definition, so these walks pass over what does not fit.

/** Visits the key of each entity that a stored value refers to. */
export function forEachKey(slot: Slot, value: unknown, visit: (key: string) => void): void {
  if (slot.item) {
    if (Array.isArray(value)) for (const item of value) forEachKey(slot.item, item, visit);
  } else if (typeof value === 'string') {
    visit(value);
  } else if (isObject(value)) {
    for (const link of linksIn(slot, value)) {
      forEachKey(link.slot, value[link.field], visit);
    }
  }
}

export function keysIn(slot: Slot, value: unknown): Set<string> {
  const keys = new Set<string>();
  forEachKey(slot, value, (key) => keys.add(key));
  return keys;
}

/** Visits the key of each entity that a record links to. */
export function forEachTarget(
  definition: Definition,
  entry: { key: string; row?: Fields | null } | undefined,
  visit: (key: string) => void,
): void {
  if (!entry?.row) return;
  for (const { field, slot } of linksOfRecord(definition, entry.key, entry.row)) {
    forEachKey(slot, entry.row[field], visit);
  }
}

/** Gives what takes the place of a key. `list` is set where the key is an item of one. */
type Follow = (key: string, list?: readonly unknown[]) => unknown;

/** Given where keys are replaced by keys, and the outcome is stored. */
interface Rewrite {
  /** Picks the objects that leave their lists, whatever their links lead to. */
  isGone?(item: Fields): boolean;
}

/**
 * Replaces each key in a stored value with `follow(key)`. A key that gives null or undefined
 * leaves its list or map. What has no change in it keeps its identity.
 */
export function resolve(slot: Slot, value: unknown, follow: Follow, rewrite?: Rewrite): unknown {
  if (slot.item) {
    return Array.isArray(value) ? resolveList(slot.item, value, follow, rewrite) : value;
  }
  if (typeof value === 'string') return follow(value);
  if (!isObject(value)) return value;
  const object = resolveLinks(value, linksIn(slot, value), follow, rewrite);
  if (!slot.each || object === value) return object;
  return Object.fromEntries(
    Object.entries(object)
      .filter(([id, item]) => item != null || value[id] === null)
      .map(([id, item]) => [rewrite ? nameInMap(id, value[id], item) : id, item]),
  );
}

/** An entity that a map holds under its id stays under its id when that changes. */
const nameInMap = (name: string, oldKey: unknown, key: unknown): string =>
  isKey(oldKey) && isKey(key) && idOfKey(oldKey) === name ? idOfKey(key) : name;

/** Like `resolve`, for the links of one object. */
export function resolveLinks(
  object: Fields,
  links: readonly Link[],
  follow: Follow,
  rewrite?: Rewrite,
): Fields {
  let copy = object;
  for (const { field, slot } of links) {
    const stored = getOwn(object, field);
    const value = resolve(slot, stored, follow, rewrite);
    if (value === stored) continue;
    if (copy === object) copy = { ...object };
    setOwn(copy, field, value);
  }
  return copy;
}

function resolveList(slot: Slot, list: unknown[], follow: Follow, rewrite?: Rewrite): unknown[] {
  const followItem = (key: string) => follow(key, list);
  const items: unknown[] = [];
  for (const stored of list) {
    if (isObject(stored) && rewrite?.isGone?.(stored)) continue;
    const item = resolve(slot, stored, typeof stored === 'string' ? followItem : follow, rewrite);
    if (item != null || stored === null) items.push(item);
  }
  return hasSameItems(items, list) ? list : items;
}

/** Like `resolve`, for a whole record. */
export function mapLinks(
  definition: Definition,
  entry: Entry,
  follow: Follow,
  isGone?: Rewrite['isGone'],
): Entry {
  const { key, row: old } = entry;
  const row = old && resolveLinks(old, linksOfRecord(definition, key, old), follow, { isGone });
  return row === old ? entry : { ...entry, row };
}

export const isKey = (item: unknown): item is string => typeof item === 'string';

/** What a link holds, as a list. */
export const targetsIn = (value: unknown): readonly unknown[] =>
  Array.isArray(value) ? value : value == null ? [] : [value];
