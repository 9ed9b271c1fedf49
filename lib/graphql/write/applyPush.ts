import { isEqual } from '../../common/equality';
import { isObject, toList, type Fields } from '../../common/json';
import type { Slot } from '../../entities/definition/layout';
import { forEachKey, keysIn } from '../../entities/definition/links';
import { keyOf, readEntry, visit, type Draft } from '../../entities/draft/draft';
import { removeEntities } from '../../entities/links/removal';
import { mergeEntities } from '../../entities/normalize/normalize';
import { typeOfKey, type Id } from '../../entities/records/keys';
import type { ChannelRecord } from './actions';
import { changeRecord } from './changeRecord';
import { setField } from './writeEntity';

/** One call of a subscriber's handlers. */
export type Push =
  | { change: 'add' | 'upsert' | 'update'; doc: Fields; removeKeys?: readonly string[] }
  | { change: 'remove'; id?: Id }
  | { change: 'status'; status: string };

export function applyPush(draft: Draft, push: ChannelRecord & Push): void {
  const { key, shape } = push;
  if (push.change === 'status')
    return changeRecord(draft, key, (row) => ({ ...row, status: push.status }));
  const slot = shape === undefined ? undefined : draft.definition.slotOf(shape);
  const old = readEntry(draft, key)?.row?.data;
  if (!slot) return setChannelData(draft, push, push.change === 'remove' ? null : push.doc);

  const members = toList<unknown>(old ?? undefined);
  const find = (id: Id) =>
    slot.names.map((type) => keyOf(draft, type, id)).find((it) => members.includes(it));

  if (push.change === 'remove') {
    const gone = push.id === undefined ? (slot.item ? undefined : old) : find(push.id);
    if (slot.item)
      return setChannelData(
        draft,
        push,
        members.filter((item) => item !== gone),
      );
    if (typeof gone === 'string') removeEntities(draft, [gone]);
    if (gone || isObject(old)) setChannelData(draft, push, null);
    return;
  }

  const isUpdate = push.change === 'update';
  const doc = isUpdate ? identify(draft, slot, members, push.doc) : push.doc;
  const place = { subject: `the channel "${key.slice(1)}"`, path: [push.change] };
  let stored = mergeEntities(draft, slot.item ?? slot, doc, place);
  const removeKeys = push.removeKeys ?? [];
  if (typeof stored === 'string') clearFields(draft, stored, removeKeys);
  else if (isUpdate && isObject(old))
    stored = {
      ...old,
      ...(stored as Fields),
      ...Object.fromEntries(removeKeys.map((it) => [it, null])),
    };

  if (!slot.item) setChannelData(draft, push, stored);
  else if (!isUpdate && !members.includes(stored))
    setChannelData(draft, push, [...members, stored]);
}

/** A diff may leave out the type, and on a single object the id too. */
function identify(draft: Draft, slot: Slot, members: readonly unknown[], diff: Fields): Fields {
  for (const key of members) {
    const row = typeof key === 'string' && readEntry(draft, key)?.row;
    if (!row) continue;
    const type = draft.definition.findType(typeOfKey(key))!;
    const id = type.idOf(diff) ?? (slot.item ? undefined : type.idOf(row));
    const fixed = type.fixedFields!.map((field) => [field, row[field]]);
    if (id !== undefined && `${id}` === `${type.idOf(row)}`)
      return { ...Object.fromEntries(fixed), __typename: type.name, ...diff };
  }
  return diff;
}

/** A field that the server removed is null. Without a value, queries would fetch it again. */
function clearFields(draft: Draft, key: string, fields: readonly string[]): void {
  const target = visit(draft, key);
  const type = draft.definition.findType(typeOfKey(key))!;
  if (target.item?.row)
    for (const field of fields) setField(draft, type, target, field, null, draft.stamp);
}

export function setChannelData(draft: Draft, { key, shape }: ChannelRecord, data: unknown): void {
  changeRecord(draft, key, (row) => {
    if (shape === undefined) return { ...row, data };
    if (isEqual(row.data, data)) return row;
    const slot = draft.definition.slotOf(shape);
    const kept = keysIn(slot, data);
    forEachKey(slot, row.data, (target) => kept.has(target) || draft.leased.add(target));
    return { ...row, shape, data };
  });
}
