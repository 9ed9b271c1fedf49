import { randomId } from '../../common/randomId';
import type { SavedCache } from '../cache/savedCache';
import type { PersistContext } from '../storage/context';
import type { Encoded } from './encodeWrite';
import { removeQueue } from './queueItems';
import { changeQueueIndex, readQueueIndex, removeQueues } from './queueIndex';
import { createStoredQueue, type StoredQueue } from './storedQueue';

export const isFull = (error: unknown): boolean =>
  (error as { code?: string }).code === 'storage-full';

/** The stored queues that one tab owns: those that it took over, and one for its new writes. */
export function createOwnQueues(context: PersistContext, cache: SavedCache, owner: string) {
  const { storage, report } = context;
  const queues = new Set<StoredQueue>();
  let newest: StoredQueue | undefined;

  const holders = (write: string) => [...queues].filter((queue) => queue.has(write));

  /** Runs a write to storage. If there is no room, the cache makes way and it runs once more. */
  async function withRoom(write: () => Promise<unknown>) {
    try {
      await write();
    } catch (error) {
      if (!isFull(error)) throw error;
      report(error);
      await cache.evict();
      await write();
    }
  }

  async function open() {
    const id = randomId();
    // The index of queues goes first: a queue that it does not list could never be found or removed.
    await withRoom(() => changeQueueIndex(context, (listed) => [...listed, { id, owner }]));
    queues.add((newest = createStoredQueue(storage, id)));
    return newest;
  }

  async function put(write: string, rank: number, encoded: Encoded): Promise<void> {
    const [first, ...copies] = holders(write);
    const queue = first ?? (newest && queues.has(newest) ? newest : await open());
    try {
      await withRoom(() => queue.put(write, rank, encoded));
    } catch (error) {
      if (!isFull(error) || !queue.isOldFormat()) throw error;
      // With no room for both formats of a queue, the old one has to go first.
      await queue.tidy();
      return put(write, rank, encoded);
    }
    for (const other of copies) await other.remove(write);
  }

  return {
    withRoom,
    add: (queue: StoredQueue) => void queues.add(queue),
    has: (write: string) => holders(write).length > 0,

    put,

    async remove(write: string) {
      for (const queue of holders(write)) await queue.remove(write);
    },

    async tidy() {
      for (const queue of queues) {
        await queue.tidy();
        if (queue === newest || !queue.isEmpty()) continue;
        await removeQueue(storage, queue.id);
        await changeQueueIndex(context, (listed) => listed.filter(({ id }) => id !== queue.id));
        queues.delete(queue);
      }
    },

    /** Forgets the queues that another tab has erased or taken, and says whether there were any. */
    async forgetLost() {
      const { size } = queues;
      const listed = size > 0 ? await readQueueIndex(storage) : [];
      for (const queue of queues) {
        if (!listed.some((it) => it.id === queue.id && it.owner === owner)) queues.delete(queue);
      }
      return queues.size < size;
    },

    async erase() {
      await removeQueues(
        context,
        [...queues].map(({ id }) => id),
      );
      queues.clear();
    },
  };
}
