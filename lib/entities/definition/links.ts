import { hasSameFields, hasSameItems } from '../../common/equality';
import { isObject, type Fields } from '../../common/json';
import { linksOfRecord, type Definition } from './definition';
import type { Link, Slot } from './layout';

// Stored data may be older than the definition, so these walks pass over what does not fit.

/** Visits the key of each entity that a stored value refers to. */
export function forEachKey(slot: Slot, value: unknown, visit: (key: string) => void): void {
  if (slot.item) {
    if (Array.isArray(value)) for (const item of value) forEachKey(slot.item, item, visit);
  } else if (typeof value === 'string') {
    visit(value);
  } else if (isObject(value)) {
    for (const link of slot.layoutOf(value)?.linksOf(value) ?? []) {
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

/** Gives `value` with `to` in place of `from`, or itself if it has none. No list gets a key twice. */
export function replaceKey(slot: Slot, value: unknown, from: string, to: string | null): unknown {
  if (slot.item && Array.isArray(value)) {
    const { item } = slot;
    const rest = to === null || value.includes(to) ? value.filter((it) => it !== from) : value;
    const items = rest.map((it) => replaceKey(item, it, from, to));
    return hasSameItems(items, value) ? value : items;
  }
  if (!isObject(value)) return value === from ? to : value;
  let copy = value;
  for (const { field, slot: inner } of slot.layoutOf(value)?.linksOf(value) ?? []) {
    const next = replaceKey(inner, value[field], from, to);
    if (next !== value[field]) copy = { ...copy, [field]: next };
  }
  return copy;
}

type Follow = (key: string, slot: Slot) => unknown;

/**
 * Replaces each key in a stored value with `follow(key)`. A key that gives null or undefined
 * leaves its list. Lists and objects that come out as they are in `previous` are reused.
 */
export function resolve(slot: Slot, value: unknown, follow: Follow, previous?: unknown): unknown {
  if (slot.item) {
    return Array.isArray(value) ? resolveList(slot.item, value, follow, previous) : value;
  }
  if (typeof value === 'string') return follow(value, slot);
  if (!isObject(value)) return value;
  const links = slot.layoutOf(value)?.linksOf(value);
  if (!links?.length) return value;

  const before = isObject(previous) ? previous : undefined;
  const copy = resolveLinks({ ...value }, links, follow, before);
  return before && hasSameFields(before, copy) ? before : copy;
}

/** Resolves the links of `copy` in place. */
export function resolveLinks(
  copy: Fields,
  links: readonly Link[],
  follow: Follow,
  previous?: Fields,
): Fields {
  for (const { field, slot } of links) {
    const stored = copy[field];
    // Only a field such as "constructor" or "__proto__" can come from the prototype, and never as text.
    if (typeof stored === 'string' || (stored && Object.hasOwn(copy, field))) {
      copy[field] = resolve(slot, stored, follow, previous?.[field]);
    }
  }
  return copy;
}

function resolveList(item: Slot, list: unknown[], follow: Follow, previous: unknown): unknown[] {
  const before = Array.isArray(previous) ? previous : undefined;
  const items = list.slice();
  let count = 0;
  for (const stored of list) {
    const value = resolve(item, stored, follow, before?.[count]);
    if (value != null || stored === null) items[count++] = value;
  }
  if (count < items.length) items.length = count;
  return before && hasSameItems(before, items) ? before : items;
}
