import {
  createdBy,
  idOfKey,
  itemsOf,
  requireCache,
  tempIdsIn,
  type StoredWrite,
} from '../../plugin';
import type { PersistContext } from '../storage/context';

/**
 * Runs `resume` for writes that were stored beside a damaged one. That may have been the create of
 * any temporary id that nothing else accounts for, so the writes that need such an id fail.
 */
export function withLostIds(context: PersistContext, writes: StoredWrite[], resume: () => void) {
  const { definition, queue } = context;
  const { aliases, records } = requireCache(definition, context.getState());
  const known = new Set([
    ...[...writes, ...Array.from(queue.items, ({ write }) => write)].flatMap(createdBy),
    ...itemsOf(aliases).map(({ key }) => key),
    // A server may keep the id that the app chose.
    ...itemsOf(records).map(({ key }) => idOfKey(key)),
  ]);
  const error = { message: 'It was damaged in storage.' };

  queue.batch(() => {
    const lost = [...tempIdsIn(writes)].filter(
      (id) => !known.has(id) && queue.tempIds.withRealIds(id) === id,
    );
    queue.tempIds.settle(
      { ...writes[0]!, creates: lost, nested: [] },
      { outcome: { error }, error },
    );
    resume();
    for (const item of queue.items) if (!item.controller) queue.failIfOrphaned(item);
  });
}
