import { isEqual } from '../../common/equality';
import { getOwn, setOwn, type Fields } from '../../common/json';
import type { EntityType, Link } from '../definition/layout';
import { forEachKey, keysIn } from '../definition/links';
import { isSameStamp, stampOf, withStamp } from '../records/stamps';
import type { Edit, Entry, Stamp } from '../records/state';
import { wasDeletedSince, type Draft, type Visit } from './draft';
import { MAX_EDITS, replayEdits } from './edits';
import { relink } from './relink';
import { removeHeld } from './removal';
import { openSide } from './sides';

/** Whether a value stamped `held` is newer than the write that this draft holds. */
export function outranks(held: Pick<Stamp, 'order'>, draft: Draft): boolean {
  return held.order > draft.stamp.order && held.order !== draft.corrects && !draft.tentative;
}

/**
 * Merges normalized fields into an entity, field by field. It takes `fields` over.
 * A deleted entity stays deleted: call `revive` first.
 */
export function mergeRow(draft: Draft, type: EntityType, target: Visit, fields: Fields): void {
  const { key, item: entry } = target;
  const given = entry?.row && entry.fieldStamps ? withEdits(draft, type, entry, fields) : fields;
  if (type.hasInverses) {
    for (const link of type.linksOf(given)) {
      const value = getOwn(given, link.field);
      if (!link.inverse || (value === undefined && entry?.row)) continue;
      const side = openSide(draft, target, link);
      if (value !== undefined) side.stated = value;
    }
  }

  if (!entry) target.item = { key, row: given, stamp: draft.stamp };
  else if (entry.row) target.item = keepEdits(entry, mergeInto(draft, type, entry, given), draft);
  else writeDeleted(draft, type, target, given);
}

/** Makes again, in a fetched list, the edits that came after its request. It is then in doubt. */
function withEdits(draft: Draft, type: EntityType, entry: Entry, fields: Fields): Fields {
  let edited = fields;
  for (const [field, held] of Object.entries(entry.fieldStamps!)) {
    const edits = held.edits?.filter((edit) => outranks(edit, draft));
    const fetched = getOwn(fields, field);
    const link = edits?.length && fetched !== undefined && type.linkOf(field);
    const current = getOwn(entry.row!, field);
    if (!link || (current !== undefined && outranks(held, draft))) continue;

    const value = replayEdits(link.slot, fetched, current, edits);
    const isAgreed = current != null && isEqual(value, fetched) && edits.length < MAX_EDITS;
    if (isAgreed) continue;
    draft.marked.add(entry.key);
    relink(draft, entry.key, link, fetched, value);
    edited = { ...edited, [field]: value };
  }
  return edited;
}

/** Other answers that predate an edit may still come. */
function keepEdits(before: Entry, after: Entry, draft: Draft): Entry {
  if (before.fieldStamps === after.fieldStamps) return after;
  let entry = after;
  for (const [field, held] of Object.entries(before.fieldStamps ?? {})) {
    const stamp = stampOf(after, field);
    const isOpen = ({ order }: Edit) => order > draft.stamp.order;
    const edits = stamp === held ? undefined : held.edits?.filter(isOpen);
    if (edits?.length) entry = withStamp(entry, field, { ...stamp, edits });
  }
  return entry;
}

/** A late word on a deleted entity is dropped, but may show that its cascade took too much or too little. */
function writeDeleted(draft: Draft, type: EntityType, target: Visit, fields: Fields): void {
  const entry = target.item!;
  for (const field in fields) discard(draft, entry, type.linkOf(field), fields[field]);
  draft.deferred.push(() => {
    // A guess holds too few fields to stand for an entity that `settleInverses` has spared.
    if (!target.item) return draft.began ?? mergeRow(draft, type, target, fields);
    if (target.item.row || !wasDeletedSince(draft, entry)) return;
    for (const { field, slot, cascade, inverse } of type.linksOf(fields)) {
      if (!cascade || inverse || outranks(stampOf(entry, field), draft)) continue;
      removeHeld(draft, entry, keysIn(slot, getOwn(fields, field)));
    }
  });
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
