import { idOfKey } from '../../entities/records/keys';
import { visible } from '../../entities/records/state';
import { lookup } from '../../entities/records/table';
import { isTempId } from '../../entities/records/tempId';
import { BEGIN, withMeta, type Transaction } from '../../optimistic/protocol';
import { touchedBy } from '../../optimistic/rebase';
import { apply } from '../delivery/apply';
import { statesOf, type QueueContext } from './context';
import { followKeys } from './followId';
import type { QueueItem } from './item';
import { createdBy } from './write';

/** Shows a write's guess, and notes what it touches and which new temporary entities it brings. */
export function begin(
  context: QueueContext,
  item: QueueItem,
  isNew: (id: string) => boolean,
): void {
  const optimistic: Transaction = { type: BEGIN, id: item.write.id };
  apply(context, withMeta(item.write.action, { optimistic }));

  const { write } = item;
  const touches = [
    ...new Set([...write.touches, ...followKeys(touchedBy(optimistic), write.follows)]),
  ];
  const own = new Set(createdBy(write));
  const nested = [...(write.nested ?? [])];
  for (const key of touches) {
    const id = idOfKey(key);
    if (!isTempId(id)) continue;
    for (const state of statesOf(context)) {
      const row = !lookup(state.records, key) && visible(state, key)?.row;
      if (!row || !(own.has(id) || isNew(id))) continue;
      if (!own.has(id)) nested.push(id);
      (item.guessed ??= new Map()).set(id, row);
    }
  }
  item.write = { ...write, touches, ...(nested.length > 0 && { nested }) };
}
