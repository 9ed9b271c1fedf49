import { isEqual } from '../../common/equality';
import { StrataError } from '../../common/errors';
import { getOwn, isObject, type Fields } from '../../common/json';
import { entityKey, isId, typeOfKey } from '../../plugin';
import type { Field, Selection } from '../document/plan';
import { possibleTypes, type Model } from '../model';
import { readWindow } from '../paging/readWindow';
import type { Origin } from '../read/reading';
import { canonical, toJson } from '../values';
import { changeAt, type Change, type Edit } from '../write/applyEdits';
import { diffLists } from './diffLists';

/** Where the objects that a handler was given came from. */
export interface Provenance {
  model: Model;
  /** For each object of the query's result. */
  origins: Map<unknown, Origin>;
  /** For each object of the handler's copy, the one in the result. */
  originals: Map<unknown, Fields>;
  /** The keys of the entities from `getEntities`. */
  lent: Map<unknown, string>;
  /** The entities of the answer, by key. What a handler only passes on is left to the answer. */
  returned: Map<string, Fields> | undefined;
}

type Emit = (change: Change) => void;

/** Reduces what a handler returned to the field writes and list edits that set it apart from `before`. */
export function diffResponse(
  { model, origins, originals, lent, returned }: Provenance,
  root: Selection,
  before: Fields,
  after: Fields,
): Edit[] {
  const edits: Edit[] = [];
  const emitTo = (key: string) => (change: Change) => void edits.push({ key, ...change });

  function diffFields(
    selection: Selection,
    object: Fields,
    old: Fields | undefined,
    emit: Emit,
    known?: Fields,
  ) {
    for (const field of selection.shown) {
      const value = getOwn(object, field.alias);
      const isDerived =
        field.name === '__typename' || (field.name === 'pageInfo' && selection.isConnection);
      if (value === undefined || isDerived || (known && isEqual(value, known[field.alias])))
        continue;
      // A local field is stored elsewhere, but the entities in it can still be edited.
      diffField(
        field,
        value,
        old?.[field.alias],
        origins.get(old)?.source,
        field.local || field.waits ? () => {} : emit,
      );
    }
  }

  function diffField(
    field: Field,
    value: unknown,
    old: unknown,
    source: Fields | undefined,
    emit: Emit,
  ) {
    const { page } = field;
    if (field.isLeaf && old !== undefined && canonical(value) === canonical(old)) return;
    // Format 1 kept the nodes of a connection with no pages in a list of their own.
    const isNodes = field.isNodes && !source?.nodes;
    const run = page && source && readWindow(source, page, () => false)?.run;
    const whole = page && source && page.formerKey in source ? page.formerKey : field.key;
    const key = isNodes ? 'edges' : (run?.key ?? whole);
    const stored = source && getOwn(source, key);
    const within: Emit = (change) => emit({ ...change, path: [key, ...change.path] });

    if (field.type.item && Array.isArray(value)) {
      const wrap = (items: unknown[]) =>
        isNodes ? items.map((node) => ({ cursor: null, node })) : items;
      const items = wrap(toStored(field, value, old) as unknown[]);
      if (!Array.isArray(old)) return within({ path: [], value: items });
      const oldItems = wrap(toStored(field, old, old) as unknown[]);
      if (stored === undefined || isEqual(items, oldItems)) return;
      return within({ path: [], ...(diffLists(oldItems, items) ?? { value: items }) });
    }
    const next =
      field.isLeaf || !isObject(value)
        ? toStored(field, value)
        : toStoredObject(field, value, old, within);
    const isSame = next === undefined || (next === null ? old === null : isEqual(next, stored));
    if (!isSame) within({ path: [], value: next });
  }

  function toStored(field: Field, value: unknown, old?: unknown): unknown {
    if (field.isLeaf || value == null) return toJson(value ?? null);
    if (isObject(value)) return toStoredObject(field, value, old);
    if (!Array.isArray(value)) throw refuse(field, 'an object');
    // A handler may have replaced an item with a changed copy, which then stands in its place.
    const taken = new Set(value.map((item) => originals.get(item) ?? item));
    const oldItems: unknown[] = Array.isArray(old) && old.length === value.length ? old : [];
    return value.map((item, index) =>
      toStored(field, item, taken.has(oldItems[index]) ? undefined : oldItems[index]),
    );
  }

  /** With `within`, an embedded object that stays in place is edited there, and gives undefined. */
  function toStoredObject(field: Field, object: Fields, inPlace: unknown, within?: Emit): unknown {
    const untouched = origins.get(object);
    if (untouched || lent.has(object))
      return lent.get(object) ?? untouched!.key ?? untouched!.source;

    const original = originals.get(object);
    const typeName = typeOf(field, object, origins.get(original ?? inPlace));
    const selection = field.select(typeName);
    const { idFields = [] } = selection;
    const ids = idFields.map(({ alias, name }) => [alias, object[alias] ?? object[name]] as const);
    const id = selection.idOf(Object.fromEntries(ids));
    const showsId = selection.idFields?.every((it) => selection.shown.includes(it));
    const isCopy = !showsId && id == null && origins.get(inPlace)?.selection === selection;
    const former = original ?? (isCopy ? (inPlace as Fields) : undefined);
    const key = isId(id) ? entityKey(typeName, id) : origins.get(former)?.key;

    if (key !== undefined) {
      const emit = emitTo(key);
      const old = oldOf(key, selection, original);
      if (!old) {
        idFields.forEach((it, index) => emit({ path: [it.key], value: ids[index]![1] }));
        emit({ path: ['__typename'], value: typeName });
      }
      diffFields(selection, object, old, emit, old ? undefined : returned?.get(key));
      return key;
    }
    if (within && former && former === inPlace)
      return diffFields(selection, object, former, within);

    const isEdge = field.name === 'edges' && field.owner.isConnection;
    let stored: unknown = origins.get(former)?.source ?? {
      __typename: typeName,
      ...(isEdge && { cursor: null }),
    };
    const apply: Emit = (change) => (stored = changeAt(stored, change.path, change));
    diffFields(selection, object, former, apply);
    return stored;
  }

  function oldOf(
    key: string,
    selection: Selection,
    original: Fields | undefined,
  ): Fields | undefined {
    if (origins.get(original)?.key === key) return original;
    for (const [object, origin] of origins)
      if (origin.key === key && origin.selection === selection) return object as Fields;
    return undefined;
  }

  function typeOf(field: Field, object: Fields, origin: Origin | undefined): string {
    if (!field.isAbstract) return field.type.name;
    const members = possibleTypes(model, field.type.name);
    const known = origin && (origin.key ? typeOfKey(origin.key) : origin.selection.type.name);
    const name = object.__typename ?? known ?? (members.length === 1 ? members[0] : undefined);
    if (typeof name === 'string') return name;
    throw refuse(field, `an object with the __typename of a member of ${field.type.name}`);
  }

  diffFields(root, after, before, emitTo(model.rootKey));
  return edits;
}

const refuse = ({ alias }: Field, expected: string) =>
  new StrataError('bad-handler', `a mutation handler must leave ${expected} in "${alias}".`);
