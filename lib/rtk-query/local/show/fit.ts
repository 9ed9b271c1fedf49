import { getOwn, isObject, isPlainObject, setOwn, type Fields } from '../../../common/json';
import { idOfKey, isId, isTempId, type EntityType, type Layout, type Slot } from '../../../plugin';
import { isForeign, isJson, keyIn } from '../../api/data';

/** Where the values for an entry come from. */
export interface Source {
  rowOf(key: string): Fields | null | undefined;
  /** Some copies of a type, as the endpoint gives them, or as any does. */
  copiesOf(type: EntityType, isAny?: boolean): Fields[];
  /** Whether a row may lack fields, as one does that a guess has created. */
  isGuess: boolean;
}

/** The form of a list's rows is taken from this many. */
export const SAMPLE = 50;

/**
 * Gives a stored value the form that the `examples` have at its place: their fields, and ids or
 * objects as they have them. Undefined if it cannot have that. `own` is the value that is there now.
 */
export type Fit = (
  slot: Slot | undefined,
  stored: unknown,
  examples: unknown[],
  own?: unknown,
) => unknown;

export function createFit(source: Source): Fit {
  /** The rows that are being built, outermost first. */
  const entered: string[] = [];

  const fit: Fit = (slot, stored, given, own) => {
    if (isForeign(own)) return own;
    if (stored === null) return null;
    if (slot && typeof stored === 'string') return fitEntity(slot, stored, given, own);
    const examples = given.filter((it) => it != null);
    const alike = examples.filter((it) => kindOf(it) === kindOf(stored));
    if (alike.length === 0 && examples.length > 0) return isTempId(stored) ? stored : undefined;
    if (Array.isArray(stored)) return fitList(slot?.item, stored, alike as unknown[][], own);
    if (!isObject(stored) || (!slot && alike.length === 0)) return stored;
    const objects = alike as Fields[];
    if (slot?.each) return fitMap(slot.each, stored, objects, own);
    if (!slot && isOtherMember(stored, objects)) return undefined;
    return fitFields(slot?.layoutOf(stored), stored, objects, own);
  };

  function fitList(slot: Slot | undefined, stored: unknown[], lists: unknown[][], own: unknown) {
    const olds = Array.isArray(own) ? own : [];
    // Items that differ among themselves, as the blocks of a document do, have no one form to be cut to.
    const forms = new Set(slot ? [] : stored.map((it) => `${isObject(it) && Object.keys(it)}`));
    const examples = lists.flatMap((list) => list.slice(0, SAMPLE)).slice(0, SAMPLE);
    const byKey = new Map<unknown, unknown>(slot && olds.map((it) => [keyIn(slot, it), it]));
    const items: unknown[] = [];
    for (const item of stored) {
      const fitted = fit(
        slot,
        item,
        examples,
        typeof item === 'string' ? byKey.get(item) : undefined,
      );
      if (fitted === undefined) return undefined;
      if (fitted !== null || item === null) items.push(forms.size > 1 ? item : fitted);
    }
    return items;
  }

  function fitMap(slot: Slot, stored: Fields, maps: Fields[], own: unknown) {
    const examples = maps.flatMap(Object.values).slice(0, SAMPLE);
    const items = Object.entries(stored).map(([id, item]) => [
      id,
      fit(slot, item, examples, getOwn(Object(own), id)),
    ]);
    if (items.some(([, item]) => item === undefined)) return undefined;
    return Object.fromEntries(items.filter(([, item]) => item !== null));
  }

  function fitEntity(slot: Slot, key: string, examples: unknown[], own: unknown) {
    if (keyIn(slot, own) === key) return own;
    const row = source.rowOf(key);
    if (row === null) return null;
    const copies = examples.filter(isPlainObject);
    const example = examples.find(isId);
    if (copies.length === 0 && (example !== undefined || !row)) {
      const id = idOfKey(key);
      return typeof example !== 'string' && String(Number(id)) === id ? Number(id) : id;
    }
    const type = slot.types?.find(({ prefix }) => key.startsWith(prefix));
    if (!row || !type || entered.includes(key)) return undefined;

    const near = copies.filter((copy) => slot.layoutOf(copy) === type);
    const alike = near.length > 0 ? near : source.copiesOf(type);
    // With no example, the row is given as the cache has it, which is without whatever is not JSON.
    if (alike.length === 0 && !source.copiesOf(type, true).every(isJson)) return undefined;
    entered.push(key);
    const entity = fitFields(type, row, alike, undefined);
    entered.pop();
    return entity;
  }

  function fitFields(layout: Layout | undefined, stored: Fields, examples: Fields[], own: unknown) {
    const links = layout?.linksOf(stored) ?? [];
    const fields: Fields = {};
    for (const field of new Set((examples.length > 0 ? examples : [stored]).flatMap(Object.keys))) {
      const slot = links.find((link) => link.field === field)?.slot;
      // With nothing to say how deep it should go, a row gets its links, and their targets get none.
      if (slot && examples.length === 0 && entered.length > 1) continue;
      const [value, old] = [getOwn(stored, field), getOwn<unknown>(Object(own), field)];
      const seen = examples.map((example) => getOwn(example, field));
      const isKept = value === undefined && !isJson(old);
      if (value === undefined && !isKept) {
        const mayLack = source.isGuess && entered.length > 0 && seen.every(isJson);
        if (mayLack || seen.includes(undefined)) continue;
        return undefined;
      }
      const fitted = isKept ? old : fit(slot, value, seen, old);
      if (fitted === undefined) return undefined;
      setOwn<unknown>(fields, field, fitted);
    }
    return fields;
  }

  return fit;
}

/** An object that has further keys and another tag is no fuller copy, but another member of a union. */
const isOtherMember = (stored: Fields, examples: Fields[]) =>
  ['kind', 'type', 'status', 'state', '__typename'].some(
    (tag) => tag in stored && examples.every((it) => tag in it && it[tag] !== stored[tag]),
  ) && Object.keys(stored).some((field) => !examples.some((it) => field in it));

const kindOf = (value: unknown) =>
  isForeign(value) ? 'foreign' : Array.isArray(value) ? 'list' : typeof value;
