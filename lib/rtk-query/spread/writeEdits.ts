import { isEqual } from '../../common/equality';
import { getOwn, isObject, isPlainObject, setOwn, type Fields } from '../../common/json';
import {
  claim,
  copyJson,
  isId,
  keyOf,
  mergeRow,
  normalize,
  readEntry,
  resolve,
  visible,
  visit,
  type Draft,
  type EntityType,
  type Layout,
  type Slot,
} from '../../plugin';
import type { ImmerPatch } from '../api/context';

/** The fields that an edit deleted, by the object that had them. Any other absent field is kept. */
export type Deletions = Map<unknown, string[]>;

/**
 * Writes data that the app made from what an entry showed, and gives the result's stored data. Only
 * the differences are written: the rest may hold guesses, or be older than the edit.
 */
export function writeEdits(
  draft: Draft,
  key: string,
  root: Slot,
  data: unknown,
  deleted?: Deletions,
) {
  const place = { subject: 'the edited data', path: ['data'] };
  const shownRow = (target: string) => visible(draft.base, target)?.row;
  const unlessDeleted = (target: string) => (shownRow(target) === null ? null : target);

  function store(slot: Slot, value: unknown): unknown {
    if (slot.item && Array.isArray(value)) return value.map((item) => store(slot.item!, item));
    if (slot.only && isId(value)) return keyOf(draft, slot.only.name, value);
    const layout = isPlainObject(value) && slot.layoutOf(value);
    if (layout) {
      const id = 'idOf' in layout ? layout.idOf(value) : undefined;
      if (id == null) return storeFields(layout, value);
      const target = isId(id) && keyOf(draft, (layout as EntityType).name, id);
      if (target && shownRow(target)) return storeEntity(layout as EntityType, target, value);
    }
    return normalize(draft, slot, value, place);
  }

  function storeFields(layout: Layout, object: Fields): Fields {
    const slots = new Map(layout.linksOf(object).map(({ field, slot }) => [field, slot]));
    const fields: Fields = {};
    for (const [field, value] of Object.entries(object)) {
      if (value === undefined) continue;
      const slot = slots.get(field);
      setOwn(fields, field, slot ? store(slot, value) : copyJson(value, place));
    }
    return fields;
  }

  function storeEntity(type: EntityType, target: string, entity: Fields): string {
    const fields = storeFields(type, entity);
    // An entity that only a guess knows comes and goes with that guess.
    if (!readEntry(draft, target)?.row) return target;

    for (const [field, value] of Object.entries(fields)) {
      const edited = difference(target, field, type.linkOf(field)?.slot, value);
      if (edited === undefined) delete fields[field];
      else setOwn<unknown>(fields, field, edited);
    }
    if (Object.keys(fields).length > 0) mergeRow(draft, type, visit(draft, target), fields);
    for (const field of deleted?.get(entity) ?? []) {
      const entry = readEntry(draft, target)!;
      const { [field]: gone, ...row } = entry.row!;
      if (!Object.hasOwn(fields, field)) visit(draft, target).item = { ...entry, row };
    }
    return target;
  }

  /** The confirmed value of a field with the edit applied, or undefined if it was not edited. */
  function difference(target: string, field: string, slot: Slot | undefined, value: unknown) {
    const stored = getOwn(shownRow(target)!, field);
    const shown = slot ? resolve(slot, stored, unlessDeleted) : stored;
    if (isEqual(shown, value)) return undefined;
    return carryOver(shown, value, getOwn(readEntry(draft, target)!.row!, field));
  }

  claim(draft, key);
  return difference(key, 'data', root, store(root, data));
}

const isTextList = (list: unknown[]) => list.every((item) => typeof item === 'string');

/** Makes in `confirmed` the change that leads from `shown` to `edited`. */
function carryOver(shown: unknown, edited: unknown, confirmed: unknown): unknown {
  if (isEqual(shown, confirmed)) return edited;
  if (isEqual(shown, edited)) return confirmed;
  if (isObject(shown) && isObject(edited) && isObject(confirmed)) {
    const fields = Object.entries(edited).map(([field, value]) => [
      field,
      carryOver(getOwn(shown, field), value, getOwn(confirmed, field)),
    ]);
    return Object.fromEntries(fields.filter(([, value]) => value !== undefined));
  }
  if (!Array.isArray(shown) || !Array.isArray(edited) || !Array.isArray(confirmed)) return edited;
  if (![shown, edited, confirmed].every(isTextList)) {
    const isAligned = shown.length === edited.length && shown.length === confirmed.length;
    return isAligned ? edited.map((item, i) => carryOver(shown[i], item, confirmed[i])) : edited;
  }

  // What a guess added stays out, and what it hid stays in.
  const [wasShown, isEdited, isConfirmed] = [new Set(shown), new Set(edited), new Set(confirmed)];
  const list = edited.filter((item) => !wasShown.has(item) || isConfirmed.has(item));
  confirmed.forEach((item, index) => {
    if (!wasShown.has(item) && !isEdited.has(item)) list.splice(index, 0, item);
  });
  return list;
}

export function deletionsOf(patches: ImmerPatch[], data: unknown): Deletions {
  const deleted: Deletions = new Map();
  for (const { path, value } of patches) {
    if (value !== undefined) continue;
    const holder = path.slice(0, -1).reduce((inner, step) => (inner as Fields)?.[step], data);
    deleted.set(holder, [...(deleted.get(holder) ?? []), String(path.at(-1))]);
  }
  return deleted;
}
