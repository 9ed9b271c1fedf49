import { isEqual } from '../../common/equality';
import { getOwn, isObject, toList, type Fields } from '../../common/json';
import {
  claim,
  committedOf,
  knownAsOf,
  idOfKey,
  keyOf,
  mergeRow,
  portsOf,
  readEntry,
  revive,
  stampOf,
  typeOfKey,
  visit,
  type Draft,
  type Stamp,
} from '../../plugin';
import type { Model } from '../model';
import { listOfRun, notesKey } from '../paging/page';
import { entityIn, identityOf, readRun, runsOf } from '../paging/run';
import { canonical } from '../values';
import { doubtCounts, markCounts } from './doubtCounts';
import { cameMeanwhile, mayHaveShifted } from './overlaps';
import { setField } from './writeEntity';

/** Puts an item after the first of `after` that its list holds, or else at the start. */
export interface Placement {
  item: unknown;
  after: unknown[] | 'end';
  /** It was in the list, so it must not come back if it has left since. */
  moved?: boolean;
}

/**
 * One thing that a handler changed. A list's edit names items and not indexes, so it still holds
 * when another guess is taken back. This is a stored format.
 */
export type Change = { path: string[] } & (
  { value: unknown } | { remove: unknown[]; place: Placement[] }
);

/** A change to the entity with this key. */
export type Edit = Change & { key: string };

export const nameOfItem = (item: unknown): string => entityIn(item) ?? canonical(item);

export function applyEdits(draft: Draft, model: Model, edits: Edit[]): void {
  for (const edit of edits) {
    const [field, ...path] = edit.path as [string, ...string[]];
    const type = draft.definition.requireType(typeOfKey(edit.key), 'a handler');
    const target = visit(draft, keyOf(draft, type.name, idOfKey(edit.key)));
    claim(draft, target.key);

    if ('value' in edit && path.length === 0) {
      if (type.fixedFields!.includes(field)) revive(draft, target);
      // Only an edit that brings the id may create the entity.
      if (target.item || type.fixedFields!.includes(field))
        mergeRow(draft, type, target, { [field]: edit.value });
      continue;
    }
    if (!target.item?.row) continue;
    const old = doubtCounts(draft, model, target.item, field);
    const value = changeAt(old, path, edit);
    const held = stampOf(target.item, field);
    // A node that is not there to take out may lie beyond the loaded pages.
    if (('remove' in edit && edit.remove.length > 0) || !isEqual(old, value)) {
      const { source, key } = placeOf(target.item.row, edit);
      const hasOthers = runsOf(source, listOfRun(key)).some((run) => run.key !== key);
      if (hasOthers || edit.path.at(-1) === 'edges')
        for (const node of uncounted(edit, edits)) markCounts(draft, model, node, hasOthers);
      // A handler may have worked a count out from one that had the write in it already.
      if ('value' in edit ? cameMeanwhile(draft, held) : mayHaveShifted(draft, target.item))
        draft.marked.add(target.key);
    }
    // Older answers cannot undo the change, but the field is no fresher for it.
    const order = Math.max(held.order, draft.stamp.order, committedOf(draft) ?? 0);
    const sent = knownAsOf(held);
    const stamp: Stamp = { order, at: held.at, ...(draft.base.lastMark > sent && { sent }) };
    if (held.arrived) stamp.arrived = held.arrived;
    if (value !== undefined) setField(draft, target, field, value, stamp);
    if ('value' in edit) continue;
    portsOf(draft).noteEdit!(draft, target, field, '');
    doubtEnd(draft, model, edit, target.item.row!);
  }
}

/** The object that holds an edited list or its connection, the path to it, and the list's key there. */
function placeOf(row: Fields, { path }: Edit) {
  const outer = path.slice(0, path.at(-1) === 'edges' ? -2 : -1);
  const source = outer.reduce<Fields>((value, step) => Object(getOwn(value, step)), row);
  return { source, outer, key: path[outer.length]! };
}

/** What is put after the last row loaded may lie further on, so it must not count toward an offset. */
function doubtEnd(draft: Draft, model: Model, edit: Edit & { place: Placement[] }, row: Fields) {
  const { source, outer, key } = placeOf(row, edit);
  const run = readRun(source, '', key);
  if (!run?.byOffset || run.atEnd) return;
  const placed = edit.place.map(({ item }) => identityOf(item));
  const unchecked = new Set(run.unchecked);
  for (const item of [...run.items].reverse()) {
    if (placed.includes(identityOf(item))) unchecked.add(identityOf(item));
    else if (readEntry(draft, entityIn(item) ?? '')?.row !== null) break;
  }
  const path = [...outer, notesKey(key), 'unchecked'];
  if (unchecked.size > 0)
    applyEdits(draft, model, [{ key: edit.key, path, value: [...unchecked] }]);
}

/** The nodes that an edit adds to a list or takes out, unless another sets a count beside them. */
function uncounted(edit: Edit, edits: Edit[]): string[] {
  const connection = `${[edit.key, ...edit.path.slice(0, -1)]},`;
  const isCounted =
    edit.path.at(-1) === 'edges' &&
    edits.some(
      (it) =>
        'value' in it &&
        it.path.at(-1) !== 'edges' &&
        `${[it.key, ...it.path]}`.startsWith(connection),
    );
  if (isCounted) return [];
  const nodesOf = (items: readonly unknown[]) => items.flatMap((it) => entityIn(it) ?? []);
  if ('value' in edit) return nodesOf(toList(edit.value));
  // An edge whose own fields changed is removed and placed anew.
  const removed = nodesOf(edit.remove);
  const added = nodesOf(edit.place.map(({ item, moved }) => !moved && item));
  return [...removed, ...added].filter((it) => removed.includes(it) !== added.includes(it));
}

/** What was never fetched stays so: one item would pass for the whole list. */
export function changeAt(old: unknown, [field, ...path]: string[], edit: Change): unknown {
  if (field !== undefined) {
    const inner = isObject(old) ? changeAt(getOwn(old, field), path, edit) : undefined;
    return inner === undefined ? old : { ...(old as object), [field]: inner };
  }
  if ('value' in edit) return edit.value;
  if (!Array.isArray(old)) return old;

  const removed = new Set(edit.remove.map(nameOfItem));
  const list = old.filter((item) => !removed.has(nameOfItem(item)));
  const names = list.map(nameOfItem);
  for (const { item, after, moved } of edit.place) {
    const name = nameOfItem(item);
    const from = names.indexOf(name);
    if (from >= 0 !== !!moved) continue;
    const [placed] = moved ? list.splice(from, 1) : [item];
    if (moved) names.splice(from, 1);
    const anchors =
      after === 'end' ? [list.length - 1] : after.map((it) => names.indexOf(nameOfItem(it)));
    const index = (anchors.find((at) => at >= 0) ?? -1) + 1;
    list.splice(index, 0, placed);
    names.splice(index, 0, name);
  }
  return list;
}
