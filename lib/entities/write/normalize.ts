import { hasSameItems, isEqual } from '../../common/equality';
import { getOwn, isPlainObject, setOwn, type Fields } from '../../common/json';
import type { EntityType, Link, Slot } from '../definition/layout';
import { forEachKey } from '../definition/links';
import { idOfKey, isId, type Id } from '../records/keys';
import { visible } from '../records/state';
import { realId, replaceTempIds } from '../records/tempId';
import { findInUnion, keysById } from './bareIds';
import { claim, followRenames, visitEntity, type Draft, type Visit } from './draft';
import { KEY } from './flatten';
import {
  badId,
  copyAt,
  copyJson,
  enter,
  inputError,
  isJsonScalar,
  mismatch,
  type Place,
} from './input';
import { mergeRow } from './mergeRow';
import { revive } from './removal';
import { withoutOldId } from './rename';
import { warnOfShape } from './warnings';

/**
 * Who made the input. A `server`'s entities are transformed, and the `app`'s have the cache's form
 * already. So do `copies`, which came along with an entity from a selector.
 */
export type Source = 'server' | 'app' | 'copies';

interface Walk extends Place {
  draft: Draft;
  source: Source;
  /** The entities with links that were entered, so that cyclic input ends. */
  seen: Set<object>;
  /** How many entities lie above. Only inside one does a bare id count as a link. */
  owners: number;
  /** What the link that is being written holds now, if it may hold several types. */
  held: Map<string, string[]> | undefined;
}

/** Writes the entities in `value` to the draft, and returns `value` with keys in their place. */
export function normalize(
  draft: Draft,
  slot: Slot,
  value: unknown,
  place: Place,
  source?: Source,
): unknown {
  const walk: Walk = {
    draft,
    subject: place.subject,
    path: place.path,
    source: source ?? (draft.began === undefined ? 'server' : 'app'),
    seen: new Set(),
    owners: 0,
    held: undefined,
  };
  const stored = writeValue(walk, slot, value);
  if (process.env.NODE_ENV !== 'production' && !source) warnOfShape(draft, slot, stored, place);
  return stored;
}

/** Like `normalize`, for entities that no result will hold. */
export function mergeEntities(
  draft: Draft,
  slot: Slot,
  value: unknown,
  place: Place,
  source?: Source,
) {
  const stored = normalize(draft, slot, value, place, source);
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
    if (slot.each) return writeMap(walk, slot.each, value);
    if (value[KEY] !== undefined) return writeFlattened(walk, slot, value);
    const layout = slot.only ?? slot.layoutOf(value);
    if (!layout) return copyJson(value, walk);
    if (slot.only || 'idOf' in layout) return writeIncoming(walk, layout as EntityType, value);
    return writeFields(walk, layout.linksOf(value), value);
  }
  // PHP prints an empty map as an empty list.
  if (slot.each && isEqual(value, [])) return {};
  const key = walk.owners > 0 && isId(value) && keyOfBareId(walk, slot, value);
  if (key) return key;
  throw mismatch(walk, slot, value);
}

function keyOfBareId({ draft, source, held }: Walk, slot: Slot, id: Id): string | undefined {
  if (slot.only)
    return followRenames(draft, visitEntity(draft, slot.only, realId(draft.base, id))).key;
  return slot.types && source !== 'server' ? findInUnion(draft, slot, id, held) : undefined;
}

/** An entity that lacks its id takes the one that the map has it under. */
function writeMap(walk: Walk, slot: Slot, map: Fields): Fields {
  const stored: Fields = {};
  for (const [id, given] of Object.entries(map)) {
    if (given === undefined) continue;
    const field = isPlainObject(given) && (slot.layoutOf(given) as EntityType | undefined)?.idField;
    const value = field && given[field] === undefined ? { ...given, [field]: id } : given;
    enter(walk, id);
    setOwn(stored, id, writeValue(walk, slot, value));
    walk.path.pop();
  }
  return stored;
}

function writeFlattened(walk: Walk, slot: Slot, value: Fields): unknown {
  const { [KEY]: key, ...entity } = value;
  const type = slot.types?.find(({ prefix }) => typeof key === 'string' && key.startsWith(prefix));
  if (!type) throw mismatch(walk, slot, value);
  return writeEntity(walk, type, idOfKey(key as string), entity, value);
}

function writeIncoming(walk: Walk, type: EntityType, given: Fields): unknown {
  const entity = type.transform && walk.source === 'server' ? transform(walk, type, given) : given;
  const id = type.idOf(entity);
  if (isId(id)) return writeEntity(walk, type, id, entity, given);
  if (id != null) throw badId(walk, type, id);
  walk.owners++;
  const embedded = writeFields(walk, type.linksOf(entity), entity);
  walk.owners--;
  return embedded;
}

function transform(walk: Walk, type: EntityType, given: Fields): Fields {
  const entity = type.transform!(given);
  if (isPlainObject(entity)) return entity;
  const fix = 'Return the entity from it.';
  throw inputError(
    'shape-mismatch',
    walk,
    `an object from types.${type.name}.transform`,
    entity,
    fix,
  );
}

function writeEntity(walk: Walk, type: EntityType, givenId: Id, entity: Fields, given: Fields) {
  const { draft } = walk;
  const links = type.linksOf(entity);
  const id = realId(draft.base, givenId);
  const named = visitEntity(draft, type, id);
  const target = followRenames(draft, named);
  if (links.length > 0 ? wasEntered(walk, target, given) : repeats(draft, target, entity))
    return target.key;
  revive(draft, target);

  walk.owners++;
  let fields = writeFields(walk, links, entity, target.item?.row);
  walk.owners--;
  if (id !== givenId) fields = replaceTempIds(fields, (temp) => realId(draft.base, temp));
  if (target !== named) fields = withoutOldId(type, target, fields);
  if (walk.source === 'copies') fields = changedFields(draft, target, fields);
  // An object that names an entity and says nothing of it is a link.
  if (entity === given || Object.keys(fields).length > 0) mergeRow(draft, type, target, fields);
  return target.key;
}

/** What only came along is no news, and makes nothing fresher, where it is what users see already. */
function changedFields({ base }: Draft, { key, item }: Visit, fields: Fields): Fields {
  const shown = item?.row && visible(base, key)?.row;
  if (!shown) return fields;
  const differs = ([field, value]: [string, unknown]) => !isEqual(value, getOwn(shown, field));
  return Object.fromEntries(Object.entries(fields).filter(differs));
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
    const value = writeField(walk, links, field, object[field], row);
    if (fields === row) {
      if (isEqual(row[field], value)) continue;
      fields = { ...row };
    }
    if (value === undefined) delete fields[field];
    else setOwn<unknown>(fields, field, value);
  }
  return fields;
}

function writeField(
  walk: Walk,
  links: readonly Link[],
  field: string,
  value: unknown,
  row?: Fields | null,
) {
  if (value === undefined) return undefined;
  for (let i = 0; i < links.length; i++) {
    if (links[i]!.field !== field) continue;
    const { slot } = links[i]!;
    const { held } = walk;
    if (walk.source !== 'server' && slot.names.length > 1 && row)
      walk.held = keysById(slot, row[field]);
    enter(walk, field);
    const stored = writeValue(walk, slot, value);
    walk.path.pop();
    walk.held = held;
    return stored;
  }
  return isJsonScalar(value) ? value : copyAt(field, value, walk);
}
