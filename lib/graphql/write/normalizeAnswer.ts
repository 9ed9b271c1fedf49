import { isObject, type Fields } from '../../common/json';
import {
  claim,
  copyJson,
  emptyRow,
  isId,
  realId,
  revive,
  visitEntity,
  type Place,
} from '../../plugin';
import { rootOf } from '../document/createPlan';
import { labelOf } from '../document/operation';
import type { Field, Plan, Selection } from '../document/plan';
import { ROOT_ID } from '../model';
import type { TypeRef } from '../schema/typeRef';
import { toJson } from '../values';
import type { WritePayload } from './actions';
import { failuresOf, fitsScalar, mismatch } from './checkAnswer';
import { cursorsOf, foldEdges } from './edges';
import { FAILED, type Patch } from './patch';
import { writeEntity, type Write } from './writeEntity';

interface Walk extends Place {
  write: Write;
  isPartial: boolean;
  failures: Set<string> | undefined;
  /** How many entities lie above. */
  owners: number;
  /** How many values so far were left out, or failed. */
  gaps: number;
}

/** Writes the entities of an answer, and gives what is left: the root object. */
export function normalizeAnswer(write: Write, plan: Plan, payload: WritePayload): Patch {
  const { operation } = plan;
  const walk: Walk = {
    write,
    subject: labelOf(operation),
    path: ['data'],
    isPartial: !!payload.partial,
    failures: payload.errors && failuresOf(payload.errors),
    // What a query returns is reached from the root, and needs no lease of its own.
    owners: operation.kind === 'query' ? 1 : 0,
    gaps: 0,
  };
  if (!isObject(payload.data)) throw mismatch(walk, 'an object', payload.data);
  return normalizeFields(walk, rootOf(plan), payload.data, operation.rootType);
}

function normalizeFields(walk: Walk, selection: Selection, data: Fields, typeName: string): Patch {
  const fields = emptyRow(selection.type);
  fields.__typename = typeName;
  let nested: Patch['nested'];
  for (const field of selection.fields) {
    if (field.key === '__typename') continue;
    const given = data[field.alias];
    if (typeof given === field.typeOf) {
      fields[field.key] = given;
      continue;
    }
    // What an object inherits, such as `constructor`, is a function.
    const isAbsent = given === undefined || typeof given === 'function';
    if (isAbsent && (walk.isPartial || (isInfo(selection) && field.name.endsWith('Cursor')))) {
      walk.gaps++;
      continue;
    }

    walk.path.push(field.alias);
    const value = normalizeValue(walk, field, field.type, given);
    walk.path.pop();
    if (value === undefined) continue;
    const { key, page } = field;
    if (field.isNodes || (selection.isConnection && key === 'edges')) {
      foldEdges((nested ??= []), field, value);
    } else if (field.isLeaf || (!page && isLinks(value))) {
      fields[key] = value;
    } else {
      const hasCursors = page?.kind === 'list' && Array.isArray(value);
      const cursors = hasCursors ? cursorsOf(field, given, value) : undefined;
      (nested ??= []).push({ key, page, value, cursors });
    }
  }
  return { fields, nested };
}

const isInfo = ({ parent }: Selection) => parent?.name === 'pageInfo' && parent.owner.isConnection;

const hasValue = (data: Fields, alias: string) =>
  Object.hasOwn(data, alias) && data[alias] !== undefined;

const isLinks = (value: unknown): boolean =>
  typeof value === 'string' || value === null || (Array.isArray(value) && value.every(isLinks));

/** Gives undefined for a value that failed. */
function normalizeValue(walk: Walk, field: Field, type: TypeRef, value: unknown): unknown {
  if (value === null) {
    if (walk.failures?.has(walk.path.join())) {
      walk.gaps++;
      return undefined;
    }
    if (!type.nonNull || walk.isPartial) return null;
  } else if (type.item) {
    if (Array.isArray(value)) return normalizeList(walk, field, type.item, value);
  } else if (!field.isLeaf) {
    if (isObject(value)) return normalizeObject(walk, field, value);
  } else if (fitsScalar(walk.write.model, type, value)) {
    // A server in the same process may give dates, as may a guess.
    return copyJson(toJson(value), walk);
  }
  throw mismatch(walk, type.text, value);
}

function normalizeList(walk: Walk, field: Field, type: TypeRef, list: unknown[]): unknown[] {
  const items = new Array<unknown>(list.length);
  for (let index = 0; index < list.length; index++) {
    walk.path.push(index);
    const item = normalizeValue(walk, field, type, list[index]);
    items[index] = item === undefined ? (field.isLeaf ? null : FAILED) : item;
    walk.path.pop();
  }
  return items;
}

function normalizeObject(walk: Walk, field: Field, data: Fields): string | Patch {
  const { draft } = walk.write;
  const typeName = field.isAbstract ? data.__typename : field.type.name;
  if (typeof typeName !== 'string')
    throw mismatch(walk, `the __typename of a member of ${field.type.name}`, typeName);
  const selection = field.select(typeName);
  if (selection.type.name !== typeName) return normalizeNewMember(walk, selection, data, typeName);
  const id = selection.id
    ? data[selection.id.alias]
    : selection.isRoot
      ? ROOT_ID
      : selection.idOf(data);
  if (id == null) {
    const patch = normalizeFields(walk, selection, data, typeName);
    if (selection.isConnection || isInfo(selection)) patch.isPieced = true;
    if (selection.idFields && walk.isPartial) patch.lacksId = true;
    return patch;
  }
  if (!isId(id)) throw mismatch(walk, `a string or a number as the id of ${typeName}`, id);

  const real = realId(draft.base, id);
  const target = visitEntity(draft, selection.type, real);
  // An entity comes up many times in one answer, and one selection gives the same each time.
  const source = selection.signature ?? selection;
  if (target.walk === walk && target.source === source) return target.key;
  const gaps = walk.gaps;
  revive(draft, target);
  walk.owners++;
  const patch = normalizeFields(walk, selection, data, typeName);
  if (--walk.owners === 0) claim(draft, target.key);
  if (walk.gaps === gaps) {
    target.walk = walk;
    target.source = source;
  }
  if (real !== id && selection.id) patch.fields[selection.id.key] = real;
  writeEntity(walk.write, selection.type, target, patch);
  return target.key;
}

/** The server has gained this member since, so there is no telling which fragments it answers. */
function normalizeNewMember(walk: Walk, selection: Selection, data: Fields, typeName: string) {
  const fields = selection.fields.filter(({ alias }) => hasValue(data, alias));
  const patch = normalizeFields(walk, { ...selection, fields }, data, typeName);
  for (const { alias, key } of selection.fields)
    if (!walk.isPartial && !hasValue(data, alias)) patch.fields[key] = null;
  return patch;
}
