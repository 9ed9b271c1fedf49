import { isEqual } from '../../common/equality';
import { getOwn, isObject } from '../../common/json';
import type { EntityType } from '../../entities/definition/layout';
import { forEachKey } from '../../entities/definition/links';
import { isSameStamp, stampOf } from '../../entities/records/stamps';
import type { Stamp } from '../../entities/records/state';
import type { Draft, Visit } from '../../entities/write/draft';
import { mergeRow, outranks } from '../../entities/write/mergeRow';
import { relink } from '../../entities/write/relink';
import { EARLIEST, fieldDeadline } from '../../ttl/freshness';
import { applyNested, type Patch } from './patch';

/** Merges what an answer says about an entity. */
export function writeEntity(draft: Draft, type: EntityType, target: Visit, patch: Patch): void {
  const { fields, nested } = patch;
  const entry = target.item;
  if (!entry) {
    if (nested) applyNested(fields, nested);
    target.item = { key: target.key, row: fields, stamp: draft.stamp };
    return;
  }
  if (!nested) return mergeRow(draft, type, target, fields);

  const row = { ...entry.row };
  for (const [key, isPartial] of applyNested(row, nested)) {
    const value = row[key];
    const old = getOwn(entry.row ?? {}, key);
    const held = stampOf(entry, key);
    if (old === undefined) {
      if (value !== undefined) fields[key] = value;
    } else if (outranks(held, draft)) {
      const link = type.linkOf(key);
      if (link) forEachKey(link.slot, value, (orphan) => draft.leased.add(orphan));
      setField(draft, type, target, key, fillGaps(old, value), held);
    } else if (isPartial || value === undefined) {
      // A value is as old as its oldest part, and stays invalid until all of it is confirmed.
      const isInvalid = fieldDeadline(draft.base, type, entry, key, EARLIEST) === -Infinity;
      setField(
        draft,
        type,
        target,
        key,
        value,
        isInvalid ? held : { ...held, order: draft.stamp.order },
      );
    } else {
      fields[key] = value;
    }
  }
  mergeRow(draft, type, target, fields);
}

/** A late answer changes nothing that a newer one has said, but may know more of an embedded object. */
function fillGaps(newer: unknown, late: unknown): unknown {
  if (!isObject(newer) || !isObject(late) || newer.__typename !== late.__typename) return newer;
  if (newer.__typename === undefined) return newer;
  const kept = Object.entries(newer).map(([key, value]) => [
    key,
    fillGaps(value, getOwn(late, key)),
  ]);
  return { ...late, ...Object.fromEntries(kept) };
}

/** Sets or removes one field of a stored entity, whatever the order of its last write. */
export function setField(
  draft: Draft,
  type: EntityType,
  target: Visit,
  field: string,
  value: unknown,
  stamp: Stamp,
): void {
  let entry = target.item!;
  const old = getOwn(entry.row!, field);
  if (!isEqual(old, value)) {
    const row = { ...entry.row, [field]: value };
    if (value === undefined) delete row[field];
    entry = { ...entry, row };
    const link = type.linkOf(field);
    if (link) relink(draft, entry.key, link, old, value);
  }
  if (!draft.tentative && !isSameStamp(stampOf(entry, field), stamp)) {
    const fieldStamps = { ...entry.fieldStamps, [field]: stamp };
    if (value === undefined) delete fieldStamps[field];
    entry = { ...entry, fieldStamps };
  }
  target.item = entry;
}
