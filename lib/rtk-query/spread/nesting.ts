import { getOwn, isObject, type Fields } from '../../common/json';
import { ANY_ID, type CacheState, type EntityType, type Slot, type Table } from '../../plugin';
import type { ApiContext } from '../api/context';
import { trackingOf } from '../api/tracking';

/**
 * How an answer nested its entities, which is what its components expect. An object names the links
 * that it had, 'number' and 'string' stand for bare ids, and null for a place that was empty.
 */
export type Nesting = { [field: string]: Nesting } | 'number' | 'string' | null;

/** By "Type.field", what to expect in a link that was empty: ids if no answer has ever nested it. */
export type Habits = Record<string, 'number' | 'string' | null>;

const NO_HABITS: Habits = {};

/** How the answers of an api have nested. */
export function nestingsOf(context: ApiContext, state: CacheState | undefined) {
  const { entries, habits = NO_HABITS } = trackingOf<{ habits: Habits }>(context, state);
  return { entries: entries as Table<{ key: string; nesting: Nesting }>, habits };
}

export const habitKey = (type: EntityType, field: string) => `${type.name}.${field}`;

/** All the items of a list or a map share one nesting. */
export const nestingKey = (slot: Slot, field: string) => (slot.each ? ANY_ID : field);

/** Widens `known` and `habits` to take in `data`. Each stays the same object if it already does. */
export function learn(root: Slot, data: unknown, known: Nesting, habits: Habits) {
  function visit(slot: Slot, value: unknown, nesting: Nesting): Nesting {
    if (value == null) return nesting;
    if (slot.item) {
      const items = Array.isArray(value) ? value : [];
      return items.reduce<Nesting>((sum, item) => visit(slot.item!, item, sum), nesting);
    }
    if (!isObject(value)) return nesting ?? (typeof value === 'number' ? 'number' : 'string');

    const layout = slot.layoutOf(value);
    const type = layout && 'idOf' in layout ? layout : undefined;
    const fields = (type?.transform?.(value) ?? value) as Fields;
    let links = isObject(nesting) ? nesting : {};
    for (const { field, slot: inner } of layout?.linksOf(fields) ?? []) {
      if (getOwn(fields, field) === undefined) continue;
      const name = nestingKey(slot, field);
      const before = getOwn(links, name);
      const after = visit(inner, fields[field], before ?? null);
      if (after === before) continue;
      links = { ...links, [name]: after };
      if (after && type) noteHabit(habitKey(type, field), after);
    }
    return links;
  }

  function noteHabit(key: string, nesting: NonNullable<Nesting>) {
    const habit = isObject(nesting) ? null : nesting;
    if (habits[key] !== null && habits[key] !== habit) habits = { ...habits, [key]: habit };
  }

  const nesting = visit(root, data, known);
  return { nesting, habits };
}
