import { isEqual } from '../../common/equality';
import { getIn, getOwn, isObject, setIn, setOwn, type Fields, type Path } from '../../common/json';
import { linksIn, type EntityType, type Slot } from '../../kernel/definition/layout';
import {
  beganOf,
  followRenames,
  isGuess,
  outranks,
  visit,
  type Draft,
  type Visit,
} from '../../kernel/draft/draft';
import { isResultKey } from '../../kernel/records/keys';
import { stampOf, withStamp } from '../../kernel/records/stamps';
import type { Edit, Entry, ResultRow, Stamp } from '../../kernel/records/state';

/** Older edits are forgotten. An answer that predates them is still stale, by the newer ones. */
const MAX_EDITS = 32;

/**
 * Changes one field locally, by moving `member` or else by setting what is at `paths`. Returns
 * whether that is news to an answer that is on its way.
 */
export function editField(
  draft: Draft,
  owner: Visit,
  field: string,
  value: unknown,
  member: string,
  paths?: Path[],
): boolean {
  const entry = owner.item!;
  const isSame = isEqual(getOwn(entry.row!, field), value);
  if (!isSame) owner.item = { ...entry, row: { ...entry.row, [field]: value } };
  // Even where it changes nothing here, a committed edit or one of an unknown list may do so there.
  const isNews = !isSame || value === undefined || beganOf(draft) !== undefined;
  if (isNews) noteEdit(draft, owner, field, member, paths);
  return isNews;
}

/** The field gets no fresher, but an answer that is on its way will know that it is contested. */
export function noteEdit(
  draft: Draft,
  owner: Visit,
  field: string,
  member = '',
  paths?: Path[],
): void {
  const { key, item: entry } = owner;
  if (!entry) draft.marked.add(key);
  if (!entry?.row || isGuess(draft)) return;

  const held = stampOf(entry, field);
  const { order } = draft.stamp;
  const others =
    held.edits?.filter((edit) => edit.member !== member || !isEqual(edit.paths, paths)) ?? [];
  // A result's own stamp says when it was fetched, so that of its data can say when it was edited.
  const stamp = {
    ...held,
    order: isResultKey(key) ? Math.max(order, held.order) : held.order,
    edits: [...others, { member, order, ...(paths && { paths }) }].slice(-MAX_EDITS),
  };
  if (!isEqual(stamp, held)) owner.item = withStamp(entry, field, stamp);
}

const memberOf = (draft: Draft, { member }: Edit) => followRenames(draft, visit(draft, member)).key;

/** The items edited since this draft's request began. */
function editedSince(draft: Draft, { edits = [] }: Stamp): string[] {
  return edits.filter((edit) => outranks(edit, draft)).map((edit) => memberOf(draft, edit));
}

/** A list with a gap for each item that may not be where the server put it. */
export function withoutEdited(
  draft: Draft,
  { edits = [] }: Stamp,
  list: unknown[] = [],
): unknown[] {
  const edited = new Set<unknown>(edits.map((edit) => memberOf(draft, edit)));
  return edits.length < MAX_EDITS ? list.map((item) => (edited.has(item) ? undefined : item)) : [];
}

/** An answer that shows every edit already leaves no doubt. */
const isAgreed = (replayed: unknown, fetched: unknown, edits: string[]) =>
  edits.length < MAX_EDITS && isEqual(replayed, fetched);

/** Makes again, in a fetched list, the edits that came after its request. It is then in doubt. */
export function withEdits(draft: Draft, type: EntityType, entry: Entry, fields: Fields): Fields {
  let edited = fields;
  for (const [field, held] of Object.entries(entry.fieldStamps!)) {
    const edits = editedSince(draft, held);
    const fetched = getOwn(fields, field);
    const link = edits.length > 0 && fetched !== undefined && type.linkOf(field);
    const current = getOwn(entry.row!, field);
    if (!link || (current !== undefined && outranks(held, draft))) continue;

    const value = replayEdits(link.slot, fetched, current, edits);
    if (current != null && isAgreed(value, fetched, edits)) continue;
    draft.marked.add(entry.key);
    draft.dropsInput = true;
    edited = { ...edited, [field]: value };
  }
  return edited;
}

/** The same for the data of a result. Gives undefined where the edits cannot be made again. */
export function editResult(
  draft: Draft,
  entry: Entry,
  { shape, data }: ResultRow,
  isPage: boolean,
): unknown {
  const old = entry.row as ResultRow;
  const stamp = stampOf(entry, 'data');
  const members = editedSince(draft, stamp);
  // A `patch` cannot be made again: the answer may count it already. A page is worth having without.
  if (members.length === 0 || (members.includes('') && !isPage) || shape !== old.shape)
    return undefined;
  const patched = stamp.edits!.flatMap((edit) => (outranks(edit, draft) && edit.paths) || []);
  const replayed = patched.reduce(
    (value, path) => setIn(value, path, getIn(old.data, path)),
    shape === undefined
      ? data
      : replayEdits(draft.definition.slotOf(shape), data, old.data, members),
  );
  if (!isAgreed(replayed, data, members)) draft.marked.add(entry.key);
  return replayed;
}

/** Other answers that predate an edit may still come. */
export function keepEdits(draft: Draft, before: Entry, after: Entry): Entry {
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

/** Gives `fetched` with each edited item where `current` has it, or nowhere. */
function replayEdits(
  slot: Slot,
  fetched: unknown,
  current: unknown,
  edits: readonly string[],
): unknown {
  if (slot.item && Array.isArray(fetched) && Array.isArray(current)) {
    const edited = new Set<unknown>(edits);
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
  for (const { field, slot: inner } of linksIn(slot, fetched)) {
    if (!Object.hasOwn(fetched, field)) continue;
    setOwn(copy, field, replayEdits(inner, fetched[field], getOwn(current, field), edits));
  }
  return copy;
}
