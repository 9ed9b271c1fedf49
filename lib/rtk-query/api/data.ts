import { isObject, isPlainObject, setOwn, type Fields } from '../../common/json';
import { isId, isJsonScalar, linksIn, type EntityType, type Slot } from '../../plugin';

// An entry's data is a tree, with a copy of each entity, or its id, wherever the shape has one.

export interface Pages {
  pages: unknown[];
  pageParams: unknown[];
}

export const hasPages = (data: unknown): data is Pages =>
  isObject(data) && Array.isArray(data.pages) && Array.isArray(data.pageParams);

/** The key of the entity that a value is a copy or the id of. */
export function keyIn(slot: Slot | undefined, value: unknown): string | undefined {
  if (!slot?.types) return undefined;
  if (!isPlainObject(value)) return slot.only && isId(value) ? slot.only.prefix + value : undefined;
  const type = slot.layoutOf(value) as EntityType | undefined;
  const id = type?.idOf(Object(type.transform?.(value) ?? value));
  return isId(id) ? type!.prefix + id : undefined;
}

export const slotAt = (slot: Slot | undefined, object: Fields, field: string): Slot | undefined =>
  slot && (slot.each ?? linksIn(slot, object).find((link) => link.field === field)?.slot);

export type VisitEntity = (key: string, copy: unknown, slot: Slot) => void;

/** With a `limit`, it looks at no more items of each list. */
export function forEachEntity(slot: Slot, value: unknown, visit: VisitEntity, limit = Infinity) {
  if (slot.item && Array.isArray(value)) {
    for (let at = 0; at < value.length && at < limit; at++)
      forEachEntity(slot.item, value[at], visit, limit);
    return;
  }
  const key = keyIn(slot, value);
  if (key) visit(key, value, slot);
  if (!isPlainObject(value)) return;
  for (const link of linksIn(slot, value))
    forEachEntity(link.slot, value[link.field], visit, limit);
}

/** Visits the entities of `data`, bar those in the parts that it shares with `other`. */
export function forEachUnshared(slot: Slot, data: unknown, other: unknown, visit: VisitEntity) {
  if (data === other) return;
  if (slot.item && Array.isArray(data) && Array.isArray(other)) {
    const [start, end] = commonEnds(data, other);
    for (let at = start; at < data.length - end; at++)
      forEachUnshared(slot.item, data[at], at < other.length - end ? other[at] : null, visit);
  } else if (!slot.types && isPlainObject(data) && isPlainObject(other)) {
    for (const { field, slot: inner } of linksIn(slot, data))
      forEachUnshared(inner, data[field], other[field], visit);
  } else forEachEntity(slot, data, visit);
}

/** How many items two lists have in common at their start, and then at their end. */
export function commonEnds(a: readonly unknown[], b: readonly unknown[]): [number, number] {
  const most = Math.min(a.length, b.length);
  let [start, end] = [0, 0];
  while (start < most && a[start] === b[start]) start++;
  while (start + end < most && a[a.length - 1 - end] === b[b.length - 1 - end]) end++;
  return [start, end];
}

/** Such as a Date. */
export const isForeign = (value: unknown): boolean =>
  value !== undefined && !isJsonScalar(value) && !Array.isArray(value) && !isPlainObject(value);

export const isJson = (value: unknown): boolean =>
  !isForeign(value) && (typeof value !== 'object' || Object.values(value ?? {}).every(isJson));

/** A copy without the fields that hold anything but JSON. What is left of such a value could pass for all of it. */
export function toJson(value: unknown, slot?: Slot): unknown {
  if (slot?.item && Array.isArray(value)) return value.map((item) => toJson(item, slot.item));
  if (!isPlainObject(value)) return slot || isJson(value) ? value : undefined;
  const copy: Fields = {};
  for (const [field, inner] of Object.entries(value)) {
    const link = slotAt(slot, value, field);
    if (link || isJson(inner)) setOwn(copy, field, link ? toJson(inner, link) : inner);
  }
  return copy;
}
