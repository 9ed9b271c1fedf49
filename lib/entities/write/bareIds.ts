import type { Slot } from '../definition/layout';
import { forEachKey } from '../definition/links';
import { idOfKey, type Id } from '../records/keys';
import { keyOf, readEntry, type Draft } from './draft';

/** The keys that a link holds, by id. A list may hold one id under several types. */
export function keysById(slot: Slot, value: unknown): Map<string, string[]> {
  const found = new Map<string, string[]>();
  forEachKey(
    slot,
    value,
    (key) => found.get(idOfKey(key))?.push(key) ?? found.set(idOfKey(key), [key]),
  );
  return found;
}

/**
 * A view gives a union's link as an id without its type. Written back, that means what the link
 * holds already, or else the only cached entity that it can mean.
 */
export function findInUnion(draft: Draft, slot: Slot, id: Id, held?: Map<string, string[]>) {
  const fits = (key: string) => slot.types!.some(({ prefix }) => key.startsWith(prefix));
  const known = held?.get(String(id))?.shift();
  if (known && fits(known)) return known;
  const keys = slot.names.map((name) => keyOf(draft, name, id));
  const cached = keys.filter((key) => readEntry(draft, key)?.row);
  return cached.length === 1 ? cached[0] : undefined;
}
