import type { Slot } from '../definition/layout';
import { forEachKey } from '../definition/links';
import { followRenames, keyOf, readEntry, visitEntity, type Draft } from '../draft/draft';
import { realId } from '../records/aliases';
import { idOfKey, type Id } from '../records/keys';
import type { Walk } from './walk';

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
function findInUnion(draft: Draft, slot: Slot, id: Id, held?: Map<string, string[]>) {
  const fits = (key: string) => slot.types!.some(({ prefix }) => key.startsWith(prefix));
  const known = held?.get(String(id))?.shift();
  if (known && fits(known)) return known;
  const keys = slot.names.map((name) => keyOf(draft, name, id));
  const cached = keys.filter((key) => readEntry(draft, key)?.row);
  return cached.length === 1 ? cached[0] : undefined;
}

/** Undefined where an id alone does not say which entity is meant. */
export function keyOfBareId({ draft, source, held }: Walk, slot: Slot, id: Id): string | undefined {
  if (slot.only)
    return followRenames(draft, visitEntity(draft, slot.only, realId(draft.base, id))).key;
  return slot.types && source !== 'server' ? findInUnion(draft, slot, id, held) : undefined;
}
