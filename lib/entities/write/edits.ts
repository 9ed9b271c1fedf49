import { isEqual } from '../../common/equality';
import { getOwn, isObject, setOwn } from '../../common/json';
import type { Slot } from '../definition/layout';
import { isResultKey } from '../records/keys';
import { stampOf, withStamp } from '../records/stamps';
import type { Edit } from '../records/state';
import type { Draft, Visit } from './draft';

/** Older edits are forgotten. An answer that predates them is still stale, by the newer ones. */
export const MAX_EDITS = 32;

/**
 * Changes one field locally, by moving `member` if there is one. Returns whether that is news to
 * an answer that is on its way.
 */
export function editField(
  draft: Draft,
  owner: Visit,
  field: string,
  value: unknown,
  member?: string,
): boolean {
  const entry = owner.item!;
  const isSame = isEqual(getOwn(entry.row!, field), value);
  if (!isSame) owner.item = { ...entry, row: { ...entry.row, [field]: value } };
  // Even where it changes nothing here, a committed edit or one of an unknown list may do so there.
  const isNews = !isSame || value === undefined || draft.began !== undefined;
  if (isNews) noteEdit(draft, owner, field, member);
  return isNews;
}

/** The field gets no fresher, but an answer that is on its way will know that it is contested. */
export function noteEdit(draft: Draft, owner: Visit, field: string, member?: string): void {
  const { key, item: entry } = owner;
  if (!entry) {
    draft.marked.add(key);
    draft.leased.add(key);
  }
  if (!entry?.row || draft.tentative) return;

  const held = stampOf(entry, field);
  const { order } = draft.stamp;
  const others = held.edits?.filter((edit) => edit.member !== member) ?? [];
  // A result's own stamp says when it was fetched, so that of its data can say when it was edited.
  const stamp = isResultKey(key)
    ? { order: Math.max(order, held.order), at: held.at }
    : { ...held, edits: [...others, { member: member!, order }].slice(-MAX_EDITS) };
  if (!isEqual(stamp, held)) owner.item = withStamp(entry, field, stamp);
}

/** Gives `fetched` with each edited item where `current` has it, or nowhere. */
export function replayEdits(
  slot: Slot,
  fetched: unknown,
  current: unknown,
  edits: readonly Edit[],
): unknown {
  if (slot.item && Array.isArray(fetched) && Array.isArray(current)) {
    const edited = new Set<unknown>(edits.map(({ member }) => member));
    const list = fetched.filter((item) => !edited.has(item));
    // What follows the last item that was not edited was put at the end, however long the list.
    let end = current.length;
    while (end > 0 && edited.has(current[end - 1])) end--;
    current.forEach((item, index) => {
      if (edited.has(item)) list.splice(index < end ? index : list.length, 0, item);
    });
    return list;
  }
  if (!isObject(fetched) || !isObject(current)) return fetched;
  const copy = { ...fetched };
  for (const { field, slot: inner } of slot.layoutOf(fetched)?.linksOf(fetched) ?? []) {
    if (!Object.hasOwn(fetched, field)) continue;
    setOwn(copy, field, replayEdits(inner, fetched[field], getOwn(current, field), edits));
  }
  return copy;
}
