import { describe, StrataError } from '../../common/errors';
import { getOwn, isObject, toList } from '../../common/json';
import { linksOfRecord } from '../definition/definition';
import type { Slot } from '../definition/layout';
import type { Id } from '../records/keys';
import { claim, readEntry, type Draft } from './draft';
import { editField } from './relink';
import { checkResultKey } from './results';
import { checkEntityKey } from './targets';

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

const without: Edit = (list, member) => list.filter((item) => item !== member);

export function insert(draft: Draft, payload: ListPayload): void {
  editList(draft, payload, (list, member) =>
    list.includes(member) ? list : place(draft, list, member, payload.position),
  );
}

export function move(draft: Draft, payload: ListPayload): void {
  editList(draft, payload, (list, member) =>
    list.includes(member) ? place(draft, without(list, member), member, payload.position) : list,
  );
}

export function detach(draft: Draft, payload: ListPayload): void {
  editList(draft, payload, without);
}

/** An index counts the items that users see, so links to deleted entities are passed over. */
function place(draft: Draft, list: unknown[], member: string, position: Position = 'end') {
  if (position === 'end') return [...list, member];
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
    if (typeof item !== 'string' || readEntry(draft, item)?.row) rest--;
  }
  return [...list.slice(0, index), member, ...list.slice(index)];
}

function editList(draft: Draft, payload: ListPayload, edit: Edit): void {
  const { parent, type } = payload;
  const member = checkEntityKey(draft.definition, draft.base, payload);
  const key = parent
    ? checkEntityKey(draft.definition, draft.base, parent)
    : checkResultKey(payload.key);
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
    const links = isObject(value) ? slot.layoutOf(value)?.linksOf(value) : undefined;
    const link = links?.find((candidate) => candidate.field === field);
    if (!link || !isObject(value)) throw fail();
    const inner = descend(link.slot, getOwn(value, field), depth + 1);
    return inner === undefined ? value : { ...value, [field]: inner };
  }

  readEntry(draft, member);
  draft.members.push(member);
  const entry = readEntry(draft, key);
  if (!entry?.row) return;
  if (!parent && entry.row.data === undefined) {
    // The first answer is on its way, and may not know of this edit.
    draft.marked.add(key);
    return;
  }
  const links = linksOfRecord(draft.definition, key, entry.row);
  const link = links.find(({ field }) => field === path[0]);
  if (!link) throw fail();
  claim(draft, key);
  editField(draft, entry, link, descend(link.slot, getOwn(entry.row, link.field), 1));
}
