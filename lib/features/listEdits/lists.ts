import { isEqual } from '../../common/equality';
import { describe, StrataError } from '../../common/errors';
import { getOwn, isObject, toList } from '../../common/json';
import { linksOfRecord } from '../../kernel/definition/definition';
import { findLink, linksIn, type Slot } from '../../kernel/definition/layout';
import { warnOnce } from '../../kernel/definition/warnOnce';
import { claim, peekEntry, visit, type Draft } from '../../kernel/draft/draft';
import { portsOf } from '../../kernel/draft/ports';
import { resultKey, type Id } from '../../kernel/records/keys';
import { checkResultKey } from '../../kernel/write/results';
import { currentKey } from '../../kernel/write/targets';
import { editField, noteEdit } from './edits';

export type Position = 'start' | 'end' | number;

export interface ListPayload {
  key?: string;
  parent?: { type: string; id: Id };
  path?: string | readonly string[];
  type: string;
  id: Id;
  position?: Position;
}

type Edit = (list: unknown[], member: string) => unknown[];

function without(list: unknown[], member: string): unknown[] {
  const rest = list.slice();
  for (let index = 0; (index = rest.indexOf(member, index)) >= 0;) rest.splice(index, 1);
  return rest;
}

export function insert(draft: Draft, payload: ListPayload): void {
  const edit: Edit = (list, member) =>
    list.includes(member) ? list : place(draft, list, member, payload.position);
  editList(draft, payload, edit, true);
  if (process.env.NODE_ENV !== 'production') warnOfMissingResult(draft, payload);
}

export function move(draft: Draft, payload: ListPayload): void {
  editList(draft, payload, (list, member) =>
    list.includes(member) ? place(draft, without(list, member), member, payload.position) : list,
  );
}

export function detach(draft: Draft, payload: ListPayload): void {
  const edit: Edit = (list, member) => (list.includes(member) ? without(list, member) : list);
  editList(draft, payload, edit, false);
}

/** An index counts the items that users see, so links to deleted entities are passed over. */
function place(draft: Draft, list: unknown[], member: string, position: Position = 'end') {
  if (position === 'end') return list.concat([member]);
  let rest = position === 'start' ? 0 : position;
  if (!Number.isInteger(rest) || rest < 0) {
    throw new StrataError(
      'bad-action',
      `position must be 'start', 'end' or an index from 0, but got ${describe(position)}.`,
    );
  }
  let index = 0;
  for (; index < list.length && rest > 0; index++) {
    const item = list[index];
    if (typeof item !== 'string' || peekEntry(draft, item)?.row) rest--;
  }
  return list.slice(0, index).concat([member], list.slice(index));
}

/** `isLinked` says whether the member ends up in the list, for an edit that decides that. */
function editList(draft: Draft, payload: ListPayload, edit: Edit, isLinked?: boolean): void {
  const { parent, type } = payload;
  const member = currentKey(draft, payload);
  const key = parent ? currentKey(draft, parent) : checkResultKey(payload.key);
  const path = [...(parent ? [] : ['data']), ...toList(payload.path)];
  const fail = () =>
    new StrataError(
      'not-a-list',
      `${parent ? key : `result "${payload.key}"`} has no list of ${type} at ${path.join('.') || 'its root'}. ` +
        'Give the path to a list that its shape or links name.',
    );

  function descend(slot: Slot, value: unknown, depth: number): unknown {
    const field = path[depth];
    if (field === undefined) {
      if (!slot.item?.names.includes(type) || slot.item.item) throw fail();
      // A list that was never fetched stays so: one item would pass for the whole.
      return Array.isArray(value) ? edit(value, member) : value;
    }
    if (value == null) return value;
    if (!isObject(value)) throw fail();
    const link = findLink(linksIn(slot, value), field);
    if (!link) throw fail();
    const inner = descend(link.slot, getOwn(value, field), depth + 1);
    return inner === undefined ? value : { ...value, [field]: inner };
  }

  draft.members.push(member);
  const owner = visit(draft, key);
  const entry = owner.item;
  if (entry?.row === null || (!entry && !parent)) return;
  const row = entry?.row ?? {};
  const link = findLink(linksOfRecord(draft.definition, key, row), path[0]!);
  let isNews = true;
  if (!entry) noteEdit(draft, owner, path[0]!, member);
  // The first answer is on its way, and may not know of this edit.
  else if (!parent && row.data === undefined) draft.marked.add(key);
  else if (!link) throw fail();
  else {
    claim(draft, key);
    const value = descend(link.slot, getOwn(row, link.field), 1);
    // A further page follows the item that the server ended on, wherever that is moved.
    const { toPage } = portsOf(draft);
    if (toPage && !parent && !row.pages && !isEqual(value, row.data)) {
      owner.item = { ...entry, row: { ...row, pages: [toPage(link.slot, row.data, row.data)] } };
    }
    isNews = editField(draft, owner, link.field, value, member);
  }
  const isMirrored = link?.inverse && path.length === 1 && link.slot.item?.names.includes(type);
  if (isMirrored && isNews && isLinked !== undefined)
    portsOf(draft).mirrorEdit!(draft, owner, link, member, isLinked);
}

function warnOfMissingResult(draft: Draft, { key, parent }: { key?: string; parent?: object }) {
  if (parent || peekEntry(draft, resultKey(key!))) return;
  const message = `insert() did nothing, since no result has the key "${key}". Check the key, unless the list is just not loaded.`;
  warnOnce(draft.definition, 'unknown-key', key!, message);
}
