import type { Fields } from '../../common/json';
import type { PersistContext } from '../storage/context';
import { FORMAT, isListOf, isUnreadable, parseStored } from '../storage/format';
import type { ScopedStorage } from '../storage/storage';
import { removeQueue } from './queueItems';

// Each tab stores its queue under a name of its own, so no tab can write over another's. An index
// lists them, oldest first, since storage cannot be asked for its keys.

export const QUEUE_INDEX = 'queues';

/** The `owner` is the tab that sends the queue, and the only one that may change it. */
export interface Listing {
  id: string;
  owner: string;
  /** Who made its writes. */
  account?: string;
}

const isQueueIndex = ({ queues }: Fields) =>
  isListOf(queues, ({ id, owner }) => typeof id === 'string' && typeof owner === 'string');

export async function readQueueIndex(storage: ScopedStorage): Promise<Listing[]> {
  const text = await storage.get(QUEUE_INDEX);
  if (text === undefined) return [];
  return parseStored<{ queues: Listing[] }>(text, storage.keyOf(QUEUE_INDEX), isQueueIndex).queues;
}

export function changeQueueIndex(
  { withLock }: PersistContext,
  change: (queues: Listing[]) => Listing[],
) {
  return withLock(QUEUE_INDEX, async (storage) =>
    writeQueueIndex(storage, change(await readQueueIndex(storage))),
  );
}

function writeQueueIndex(storage: ScopedStorage, queues: Listing[]) {
  if (queues.length === 0) return storage.remove(QUEUE_INDEX);
  return storage.set(QUEUE_INDEX, JSON.stringify({ format: FORMAT, queues }));
}

/** Removes the queues of all tabs, bar those that another account is to come back to. */
export function removeQueues(
  { withLock }: PersistContext,
  own: string[],
  isGoing: (account?: string) => boolean,
): Promise<unknown> {
  return withLock(QUEUE_INDEX, async (storage) => {
    const queues = await readQueueIndex(storage).catch((error) => {
      if (isUnreadable(error)) return [];
      throw error;
    });
    const going = queues.filter(({ account }) => isGoing(account)).map(({ id }) => id);
    for (const id of new Set([...own, ...going])) await removeQueue(storage, id);
    await writeQueueIndex(
      storage,
      queues.filter(({ account }) => !isGoing(account)),
    );
  });
}
