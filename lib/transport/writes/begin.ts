import { isTempId } from '../../features/transactions/tempId';
import { changedCaches } from '../../kernel/read/search';
import { entityKey, idOfKey, isResultKey } from '../../kernel/records/keys';
import { visible, type CacheState } from '../../kernel/records/state';
import { lookup } from '../../kernel/records/table';
import { BEGIN } from '../../optimistic/constants';
import { withMeta, type Transaction } from '../../optimistic/protocol';
import { statesOf, type TransportContext } from '../context';
import { apply } from '../delivery/apply';
import type { QueueItem } from './item';
import { cacheOf, createdBy, type Replaced } from './write';

/** Shows a write's guess, and notes what it touches and which new temporary entities it brings. */
export function begin(
  context: TransportContext,
  item: QueueItem,
  isNew: (id: string) => boolean,
): void {
  const optimistic: Transaction = { type: BEGIN, id: item.write.id };
  const root = context.getState();
  const before = statesOf(context);
  apply(context, withMeta(item.write.action, { optimistic }));

  const { write } = item;
  // An action of the app's own may reach, by its handlers, a cache that the transport has not met.
  const others = cacheOf(write) === undefined ? changedCaches(root, context.getState()) : [];
  const after = statesOf(context);
  const guessed = [...after, ...others].flatMap((it) => touchedBy(write.id, it));
  const touches = [...new Set([...write.touches, ...followKeys(guessed, write.follows)])];
  // A write from storage may since have turned out to be the one that creates an id.
  const nested = write.nested?.filter(isNew) ?? [];
  const own = new Set(createdBy({ ...write, nested }));
  for (const key of touches) {
    const id = idOfKey(key);
    if (!isTempId(id)) continue;
    for (const state of after) {
      const row = !lookup(state.records, key) && visible(state, key)?.row;
      if (!row || !(own.has(id) || isNew(id))) continue;
      if (!own.has(id)) nested.push(id);
      (item.guessed ??= new Map()).set(id, row);
    }
  }
  item.write = { ...write, touches, nested: nested.length > 0 ? nested : undefined };

  // Only its first BEGIN shows which deletions came before it.
  const isRevived = (key: string) =>
    before.some((state) => visible(state, key)?.row === null) &&
    after.some((state) => visible(state, key)?.row);
  const revives = write.touches.length === 0 ? touches.filter(isRevived) : [];
  if (revives.length > 0) item.write.revives = revives;
}

/** The entities that a transaction concerns. One that has just begun is at or near the end. */
function touchedBy(id: string, { pending }: CacheState): string[] {
  for (let index = pending.length - 1; index >= 0; index--) {
    const { id: other, writes, members = [] } = pending[index]!;
    if (other === id) return [...writes.filter((key) => !isResultKey(key)), ...members];
  }
  return [];
}

/** Keys as they are after some changes of id. */
const followKeys = (keys: string[], follows: Replaced[] = []): string[] =>
  follows.reduce(
    (all, { type, from, to }) =>
      all.map((key) => (key === entityKey(type, from) ? entityKey(type, to) : key)),
    keys,
  );
