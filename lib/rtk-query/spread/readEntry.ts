import { isEqual } from '../../common/equality';
import { getOwn, isObject, setOwn, type Fields } from '../../common/json';
import {
  idOfKey,
  typeOfKey,
  visible,
  weakMemo,
  type CacheState,
  type Definition,
  type EntityType,
  type Layout,
  type ResultRow,
  type Slot,
} from '../../plugin';
import { habitKey, nestingKey, type Habits, type Nesting } from './nesting';

/** Where an answer was empty, an entity gets all its links, and their targets get none. */
const LAST_LEVEL: Nesting = {};

interface Reading {
  /** The key of the result. */
  key: string;
  nesting: Nesting;
  habits: Habits;
  /** What the entry showed until now. Whatever is still true of it is reused. */
  previous: unknown;
}

/**
 * Reads a result as a tree that nests as its answer did, so it has no cycle. Unlike a view, it
 * leaves out the links that the answer lacked: ids there would not fit the endpoint's type.
 */
export function readEntry(definition: Definition, state: CacheState, reading: Reading) {
  const reads = new Set([reading.key]);
  /** The entity that each object shows, by which a row that moves in its list keeps its identity. */
  const keysOfRows = weakMemo<object, unknown>(definition, 'keysOfRows');

  function read(slot: Slot, stored: unknown, nesting: Nesting, previous: unknown): unknown {
    if (slot.item) {
      return Array.isArray(stored) ? readList(slot.item, stored, nesting, previous) : stored;
    }
    if (typeof stored === 'string') return readEntity(slot, stored, nesting, previous);
    if (!isObject(stored)) return stored;
    return readFields(slot, slot.layoutOf(stored), stored, nesting, previous);
  }

  function readList(slot: Slot, list: unknown[], nesting: Nesting, previous: unknown) {
    const before: object[] = Array.isArray(previous) ? previous : [];
    let byKey: Map<unknown, object> | undefined;
    const items: unknown[] = [];
    for (const stored of list) {
      let old = before[items.length];
      if (typeof stored === 'string' && keysOfRows.get(old!) !== stored) {
        byKey ??= new Map(before.map((row) => [keysOfRows.get(row), row]));
        old = byKey.get(stored) ?? old;
      }
      const item = read(slot, stored, nesting, old);
      if (item !== null || stored === null) items.push(item);
    }
    return reuse(previous, items);
  }

  function readEntity(slot: Slot, key: string, nesting: Nesting, previous: unknown) {
    reads.add(key);
    const row = visible(state, key)?.row;
    if (row === null) return null;
    if (!row || typeof nesting === 'string') {
      const id = idOfKey(key);
      return nesting !== 'string' && String(Number(id)) === id ? Number(id) : id;
    }
    const type = slot.only ?? definition.findType(typeOfKey(key));
    const entity = readFields(slot, type, row, nesting, previous);
    keysOfRows.set(entity, key);
    return entity;
  }

  function readFields(
    slot: Slot,
    layout: Layout | undefined,
    stored: Fields,
    nesting: Nesting,
    previous: unknown,
  ): Fields {
    const fields = { ...stored };
    for (const { field, slot: inner } of layout?.linksOf(stored) ?? []) {
      if (!Object.hasOwn(stored, field)) continue;
      const within = nestingOfLink(layout!, nestingKey(slot, field), nesting);
      const old = isObject(previous) ? getOwn(previous, field) : undefined;
      if (within === undefined) delete fields[field];
      else setOwn(fields, field, read(inner, stored[field], within, old));
    }
    return reuse(previous, fields);
  }

  function nestingOfLink(layout: Layout | EntityType, field: string, nesting: Nesting) {
    const isKnown = isObject(nesting) && nesting !== LAST_LEVEL;
    if (!('idOf' in layout)) return isKnown ? (getOwn(nesting, field) ?? null) : nesting;
    const known = isObject(nesting) ? getOwn(nesting, field) : null;
    if (known !== null) return known;
    return reading.habits[habitKey(layout, field)] ?? (isKnown ? null : LAST_LEVEL);
  }

  const { shape, data } = (visible(state, reading.key)?.row ?? {}) as ResultRow;
  const { nesting, previous } = reading;
  return { reads, data: shape ? read(definition.slotOf(shape), data, nesting, previous) : data };
}

const reuse = <T>(previous: unknown, next: T): T =>
  isEqual(previous, next) ? (previous as T) : next;
