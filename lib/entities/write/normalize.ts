import { hasSameItems, isEqual } from '../../common/equality';
import { isPlainObject, setOwn, type Fields } from '../../common/json';
import type { EntityType, Link, Slot } from '../definition/layout';
import { forEachKey } from '../definition/links';
import { isId } from '../records/keys';
import { realId, replaceTempIds } from '../records/tempId';
import { claim, visitEntity, type Draft, type Visit } from './draft';
import { copyAt, copyJson, enter, inputError, isJsonScalar, type Place } from './input';
import { mergeRow } from './mergeRow';
import { revive } from './removal';

interface Walk extends Place {
  draft: Draft;
  /** The entities with links that were entered, so that cyclic input ends. */
  seen: Set<object>;
  /** How many entities lie above. Only inside one does a bare id count as a link. */
  owners: number;
}

/** Writes the entities in `value` to the draft, and returns `value` with keys in their place. */
export function normalize(
  draft: Draft,
  slot: Slot,
  value: unknown,
  { subject, path }: Place,
): unknown {
  return writeValue({ draft, subject, path, seen: new Set(), owners: 0 }, slot, value);
}

/** Like `normalize`, for entities that no result will hold. */
export function mergeEntities(draft: Draft, slot: Slot, value: unknown, place: Place): unknown {
  const stored = normalize(draft, slot, value, place);
  forEachKey(slot, stored, (key) => claim(draft, key));
  return stored;
}

function writeValue(walk: Walk, slot: Slot, value: unknown): unknown {
  if (value == null) return null;
  if (slot.item) {
    if (!Array.isArray(value)) throw mismatch(walk, slot, value);
    const items = new Array<unknown>(value.length);
    for (let index = 0; index < value.length; index++) {
      enter(walk, index);
      items[index] = writeValue(walk, slot.item, value[index]);
      walk.path.pop();
    }
    return items;
  }
  if (isPlainObject(value)) {
    if (slot.only) return writeEntity(walk, slot.only, value);
    const layout = slot.layoutOf(value);
    if (!layout) return copyJson(value, walk);
    if ('idOf' in layout) return writeEntity(walk, layout, value);
    return writeFields(walk, layout.linksOf(value), value);
  }
  if (slot.only && walk.owners > 0 && isId(value)) {
    return visitEntity(walk.draft, slot.only, realId(walk.draft.base, value)).key;
  }
  throw mismatch(walk, slot, value);
}

function writeEntity(walk: Walk, type: EntityType, entity: Fields): unknown {
  const { draft } = walk;
  const links = type.linksOf(entity);
  const givenId = type.idOf(entity);
  if (givenId == null) return writeFields(walk, links, entity);
  if (!isId(givenId)) {
    const fix = `Set types.${type.name}.id to the field or function that gives one.`;
    throw inputError(
      'bad-id',
      walk,
      `a string or a number as the id of ${type.name}`,
      givenId,
      fix,
    );
  }

  const id = realId(draft.base, givenId);
  const target = visitEntity(draft, type, id);
  if (links.length > 0 ? wasEntered(walk, target, entity) : repeats(draft, target, entity))
    return target.key;
  revive(draft, target);

  walk.owners++;
  let fields = writeFields(walk, links, entity, target.item?.row);
  walk.owners--;
  if (id !== givenId) fields = replaceTempIds(fields, (temp) => realId(draft.base, temp));
  mergeRow(draft, type, target, fields);
  return target.key;
}

/** Most entities come as one object, which their visit remembers for less than a set would. */
function wasEntered(walk: Walk, target: Visit, entity: object): boolean {
  if (target.walk !== walk) {
    target.walk = walk;
    target.source = entity;
    return false;
  }
  return target.source === entity || walk.seen.size === walk.seen.add(entity).size;
}

/** Whether this write has already said the same, as it does for an author on every comment. */
function repeats(draft: Draft, { item }: Visit, entity: Fields): boolean {
  if (item?.stamp !== draft.stamp || !item.row) return false;
  for (const field in entity) if (entity[field] !== item.row[field]) return false;
  return true;
}

/** Gives `row` itself if `object` says just the same, as most of a refetched answer does. */
function writeFields(walk: Walk, links: readonly Link[], object: Fields, row?: Fields | null) {
  let fields = row && hasSameItems(Object.keys(row), Object.keys(object)) ? row : {};
  for (const field in object) {
    const value = writeField(walk, links, field, object[field]);
    if (fields === row) {
      if (isEqual(row[field], value)) continue;
      fields = { ...row };
    }
    if (value === undefined) delete fields[field];
    else setOwn<unknown>(fields, field, value);
  }
  return fields;
}

function writeField(walk: Walk, links: readonly Link[], field: string, value: unknown): unknown {
  if (value === undefined) return undefined;
  for (let i = 0; i < links.length; i++) {
    if (links[i]!.field !== field) continue;
    enter(walk, field);
    const stored = writeValue(walk, links[i]!.slot, value);
    walk.path.pop();
    return stored;
  }
  return isJsonScalar(value) ? value : copyAt(field, value, walk);
}

function mismatch(place: Place, slot: Slot, value: unknown) {
  let fix = 'Check what the server sent, or correct the shape.';
  if (slot.item?.only && isPlainObject(value)) {
    const { label } = slot.item;
    fix = `Use the shape '${label}' for a single entity, or { field: ['${label}'] } for a list inside an object.`;
  } else if (slot.only && Array.isArray(value)) {
    fix = `Use the shape ['${slot.label}'] for a list.`;
  }
  return inputError('shape-mismatch', place, slot.label, value, fix);
}
