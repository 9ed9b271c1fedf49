import { hasSameItems } from '../../common/equality';
import { isObject, type Fields } from '../../common/json';
import {
  forEachKey,
  forEachTarget,
  isResultKey,
  itemsOf,
  reach,
  stampOf,
  typeOfKey,
  type CacheState,
  type Entry,
  type Layout,
  type Slot,
  type Unread,
} from '../../plugin';
import { planOf } from '../document/createPlan';
import type { Model } from '../model';
import { confirmed, type Origin } from '../read/reading';
import { readPlan } from '../read/readPlan';
import type { QueryRow } from '../write/actions';
import { DOUBTED, TOGETHER } from '../write/embedded';

/** What readers use of an embedded object without selecting it. */
const STRUCTURE = ['__typename', 'node', TOGETHER, DOUBTED];

/** Finds the fields that no result reads and that were written by `cutoff`. */
export function findUnread(
  model: Model,
  before: CacheState,
  cutoff: number,
  held: ReadonlySet<string>,
): Unread {
  const { definition } = model;
  const state = confirmed(before);
  const entries = itemsOf(before.records);
  const read = new Map<Fields, Set<string>>();
  const leased = new Set(itemsOf(before.leases ?? []).map(({ key }) => key));
  const roots = [...held].filter((key) => !isResultKey(key));

  function trace(_: unknown, { source, selection }: Origin) {
    const known = read.get(source) ?? new Set();
    for (const field of selection.keys) known.add(field);
    read.set(source, known);
  }

  for (const result of entries.filter(({ key }) => isResultKey(key))) {
    const { source } = result.row as QueryRow;
    if (!source) {
      roots.push(result.key);
      continue;
    }
    // A result starts from a record that reaches everything, so a lease on that must spare nothing.
    forEachTarget(definition, result, (key) => leased.delete(key));
    try {
      readPlan(planOf(model, source), state, { trace });
    } catch {
      // A query that was stored under an older schema may no longer compile. Then nothing reads it.
    }
  }
  for (const key of leased) if (!isResultKey(key)) roots.push(key);
  const whole = new Set(reach(definition, state, roots));
  const orphans = new Set<string>();

  function trimObject(
    layout: Layout,
    object: Fields,
    isSpared: (field: string) => boolean,
  ): Fields {
    const slots = new Map(layout.linksOf(object).map(({ field, slot }) => [field, slot]));
    let trimmed = object;
    for (const field in object) {
      if (isSpared(field)) continue;
      const slot = slots.get(field);
      const isRead = read.get(object)?.has(field);
      const value = isRead ? trimValue(slot, object[field]) : undefined;
      if (value === object[field]) continue;
      if (trimmed === object) trimmed = { ...object };
      if (isRead) trimmed[field] = value;
      else delete trimmed[field];
      if (slot && !isRead) forEachKey(slot, object[field], (key) => orphans.add(key));
    }
    return trimmed;
  }

  function trimValue(slot: Slot | undefined, value: unknown): unknown {
    if (slot?.item && Array.isArray(value)) {
      const items = value.map((item) => trimValue(slot.item, item));
      return hasSameItems(items, value) ? value : items;
    }
    const layout = isObject(value) && read.has(value) && slot?.layoutOf(value);
    return layout ? trimObject(layout, value, (field) => STRUCTURE.includes(field)) : value;
  }

  const trimmed = entries.flatMap((entry) => {
    const type = entry.row && !isResultKey(entry.key) && definition.findType(typeOfKey(entry.key));
    if (!type || whole.has(entry)) return [];
    const isSpared = (field: string) =>
      !!type.fixedFields?.includes(field) || (stampOf(entry, field).at ?? Infinity) > cutoff;
    const row = trimObject(type, entry.row!, isSpared);
    return row === entry.row ? [] : withRow(entry, row);
  });
  return { trimmed, orphans: [...orphans] };
}

function withRow({ key, stamp, fieldStamps = {} }: Entry, row: Fields): Entry {
  const stamps = Object.entries(fieldStamps).filter(([field]) => Object.hasOwn(row, field));
  return { key, row, stamp, ...(stamps.length > 0 && { fieldStamps: Object.fromEntries(stamps) }) };
}
