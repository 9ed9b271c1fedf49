import type { Fields } from '../../common/json';
import type { EntityType } from '../definition/layout';
import type { Draft, Visit } from '../draft/draft';
import { portsOf } from '../draft/ports';
import { stampOf } from '../records/stamps';
import { INITIAL, type Entry } from '../records/state';
import { mergeRow } from './mergeRow';

// What a partial copy writes has the order INITIAL, so every other word on the field wins over it,
// however old. Snapshots keep that order.

type Copy = [type: EntityType, target: Visit, fields: Fields];

/** Merges a partial copy once the rest of the action is written, with its inverses settled. */
export function fillGaps(draft: Draft, ...copy: Copy): void {
  if (!draft.notes.partialCopies) draft.deferred.push(() => mergeCopies(draft));
  ((draft.notes.partialCopies ??= []) as Copy[]).push(copy);
}

function mergeCopies(draft: Draft): void {
  const { stamp, mode, notes } = draft;
  draft.stamp = { order: INITIAL, at: stamp.at, ...(stamp.source && { source: stamp.source }) };
  draft.mode = { kind: 'fill' };
  for (const [type, target, fields] of notes.partialCopies as Copy[]) {
    for (const field in fields) {
      if (isGap(target.item, field)) continue;
      delete fields[field];
      if (type.linkOf(field)) draft.dropsInput = true;
    }
    if (target.item?.row !== null) mergeRow(draft, type, target, fields);
  }
  portsOf(draft).settleLinks?.(draft);
  notes.partialCopies = undefined;
  Object.assign(draft, { stamp, mode });
}

function isGap(entry: Entry | undefined, field: string): boolean {
  if (!entry?.row) return !entry;
  const { order, edits } = stampOf(entry, field);
  return !Object.hasOwn(entry.row, field) || (order === INITIAL && !edits);
}
