import { isEqual } from '../../common/equality';
import { getOwn, setOwn, type Fields } from '../../common/json';
import type { EntityType, Link } from '../definition/layout';
import { forEachKey } from '../definition/links';
import { isSameStamp, stampOf } from '../records/stamps';
import type { Entry, Stamp } from '../records/state';
import type { Draft, Visit } from './draft';
import { relink } from './relink';

/** Whether a value stamped `held` is newer than the write that this draft holds. */
export function outranks(held: Stamp, draft: Draft): boolean {
  return held.order > draft.stamp.order && held.order !== draft.corrects && !draft.tentative;
}

/**
 * Merges normalized fields into an entity, field by field. It takes `fields` over.
 * A deleted entity stays deleted: call `revive` first.
 */
export function mergeRow(draft: Draft, type: EntityType, target: Visit, fields: Fields): void {
  const { key, item: entry } = target;
  if (!entry) {
    target.item = { key, row: fields, stamp: draft.stamp };
    for (const link of type.linksOf(fields)) {
      if (link.inverse) relink(draft, key, link, undefined, fields[link.field]);
    }
  } else if (entry.row) {
    target.item = mergeInto(draft, type, entry, fields);
  } else {
    for (const field in fields) discard(draft, entry, type.linkOf(field), fields[field]);
  }
}

function mergeInto(draft: Draft, type: EntityType, entry: Entry, fields: Fields): Entry {
  const { stamp, tentative } = draft;
  const { key, fieldStamps } = entry;
  const before = entry.row!;
  const winsEveryField = !fieldStamps && !outranks(entry.stamp, draft);
  const keepsStamps = tentative || (!fieldStamps && isSameStamp(entry.stamp, stamp));
  const isCorrection = draft.corrects !== undefined;
  if (fields === before && winsEveryField && !isCorrection) {
    return keepsStamps ? entry : { key, row: before, stamp };
  }

  let row = before;
  let won = 0;
  for (const field in fields) {
    const value = fields[field];
    const old = getOwn(before, field);
    const loses = !winsEveryField && old !== undefined && outranks(stampOf(entry, field), draft);
    if (!loses) won++;
    if (isEqual(old, value)) continue;

    const link = type.linkOf(field);
    if (loses) {
      discard(draft, entry, link, value);
      continue;
    }
    if (row === before) row = { ...before };
    setOwn(row, field, value);
    if (link) relink(draft, key, link, old, value);
  }

  if (keepsStamps) return row === before ? entry : { ...entry, row };
  const renewsEveryField = !isCorrection && won === Object.keys(row).length;
  if (renewsEveryField) return { key, row, stamp };
  return restampFields(entry, row, Object.keys(fields), stamp);
}

function restampFields(entry: Entry, row: Fields, fields: string[], stamp: Stamp): Entry {
  let { fieldStamps } = entry;
  for (const field of fields) {
    const held = stampOf(entry, field);
    const isNewer = held.order > stamp.order && Object.hasOwn(entry.row!, field);
    if (isNewer || isSameStamp(held, stamp)) continue;
    if (fieldStamps === entry.fieldStamps) fieldStamps = { ...fieldStamps };
    setOwn(fieldStamps!, field, stamp);
  }
  if (fieldStamps !== entry.fieldStamps)
    return { key: entry.key, row, stamp: entry.stamp, fieldStamps };
  return row === entry.row ? entry : { ...entry, row };
}

function discard(draft: Draft, entry: Entry, link: Link | undefined, value: unknown): void {
  if (link) forEachKey(link.slot, value, (orphan) => draft.leased.add(orphan));
  // A read that began after a write may still have been served first. Only the server can tell.
  if (draft.corrects !== undefined && entry.row) draft.marked.add(entry.key);
}
