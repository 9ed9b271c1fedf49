import { isEqual } from '../../common/equality';
import { getOwn } from '../../common/json';
import type { Link } from '../definition/layout';
import { keysIn } from '../definition/links';
import { typeOfKey } from '../records/keys';
import { stampOf } from '../records/stamps';
import type { Entry } from '../records/state';
import { readEntry, writeEntry, type Draft } from './draft';

/** Changes one field locally: older answers cannot undo the change, but the field is no fresher. */
export function editField(draft: Draft, entry: Entry, link: Link, value: unknown): void {
  const { field } = link;
  const old = getOwn(entry.row!, field);
  const isSame = isEqual(old, value);
  // A committed edit that changes nothing must still outrank the answers that predate it.
  if (isSame && (draft.began === undefined || draft.tentative)) return;

  const next = { ...entry, row: isSame ? entry.row : { ...entry.row, [field]: value } };
  const { order, at } = stampOf(entry, field);
  if (!draft.tentative && order < draft.stamp.order) {
    next.fieldStamps = { ...entry.fieldStamps, [field]: { order: draft.stamp.order, at } };
  }
  writeEntry(draft, next);
  relink(draft, entry.key, link, old, value);
}

/** Follows up a changed link: what it dropped gets a lease, and its inverse is brought in step. */
export function relink(draft: Draft, key: string, link: Link, old: unknown, value: unknown): void {
  const before = keysIn(link.slot, old);
  const after = keysIn(link.slot, value);
  for (const target of before) {
    if (after.delete(target)) continue;
    draft.leased.add(target);
    if (link.inverse) draft.deferred.push(() => mirror(draft, key, link, target));
  }
  if (!link.inverse) return;
  for (const target of after) draft.deferred.push(() => mirror(draft, key, link, target));
}

/** Makes `target` point back at `key` exactly if `key` now points at it. */
function mirror(draft: Draft, key: string, link: Link, target: string): void {
  const entry = readEntry(draft, target);
  const back = draft.definition.findType(typeOfKey(target))?.linkOf(link.inverse!);
  if (!entry?.row || !back) return;

  const forward = readEntry(draft, key)?.row?.[link.field];
  const current = getOwn(entry.row, back.field);
  const isLinked = holds(forward, target);
  if (isLinked === holds(current, key)) return;

  const others = Array.isArray(current) ? current.filter((item) => item !== key) : [];
  if (back.slot.item) editField(draft, entry, back, isLinked ? [...others, key] : others);
  else editField(draft, entry, back, isLinked ? key : null);
}

const holds = (value: unknown, key: string) =>
  Array.isArray(value) ? value.includes(key) : value === key;
