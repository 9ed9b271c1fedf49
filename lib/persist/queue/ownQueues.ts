import { randomId } from '../../common/randomId';
import type { SavedCache } from '../cache/savedCache';
import type { PersistContext } from '../storage/context';
import type { Encoded } from './encodeWrite';
import { removeQueue } from './queueItems';
import { changeQueueIndex, readQueueIndex, removeQueues, type Listing } from './queueIndex';
import { createStoredQueue, type StoredQueue } from './storedQueue';

export const isFull = (error: unknown): boolean =>
  (error as { code?: string }).code === 'storage-full';

/** The stored queues that one tab owns: those that it took over, and one for its new writes. */
export function createOwnQueues(context: PersistContext, cache: SavedCache, owner: string) {
  const { storage, report } = context;
  const queues = new Set<StoredQueue>();
  /** Whose writes each queue holds, and for each account the one that takes its new writes. */
  const accounts = new WeakMap<StoredQueue, string | undefined>();
  const newest = new Map<string | undefined, StoredQueue>();

  function add(queue: StoredQueue, account?: string) {
    queues.add(queue);
    accounts.set(queue, account);
    return queue;
  }

  const holders = (write: string) => [...queues].filter((queue) => queue.has(write));
  const queuesOf = (isOf: (account?: string) => boolean) =>
    [...queues].filter((queue) => isOf(accounts.get(queue)));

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

  async function open(account?: string) {
    const known = newest.get(account);
    if (known && queues.has(known)) return known;
    const id = randomId();
    // The index of queues goes first: a queue that it does not list could never be found or removed.
    await withRoom(() =>
      changeQueueIndex(context, (listed) => [...listed, { id, owner, account }]),
    );
    newest.set(account, add(createStoredQueue(storage, id), account));
    return newest.get(account)!;
  }

  async function put(
    write: string,
    rank: number,
    encoded: Encoded,
    account?: string,
  ): Promise<void> {
    const [first, ...copies] = holders(write);
    const queue = first ?? (await open(account));
    try {
      await withRoom(() => queue.put(write, rank, encoded));
    } catch (error) {
      if (!isFull(error) || !queue.isOldFormat()) throw error;
      // With no room for both formats of a queue, the old one has to go first.
      await queue.tidy();
      return put(write, rank, encoded, account);
    }
    for (const other of copies) await other.remove(write);
  }

  return {
    withRoom,
    add,
    has: (write: string) => holders(write).length > 0,

    put,

    async remove(write: string) {
      for (const queue of holders(write)) await queue.remove(write);
    },

    async tidy() {
      for (const queue of queues) {
        await queue.tidy();
        if (queue === newest.get(accounts.get(queue)) || !queue.isEmpty()) continue;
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
        const listing = listed.find(({ id }) => id === queue.id);
        if (listing?.owner === owner) continue;
        queues.delete(queue);
        // What this tab stored while another was erasing the queue could never be found again.
        if (!listing) await queue.erase().catch(report);
      }
      return queues.size < size;
    },

    /** Gives up the queues of some accounts, as a closed tab would. */
    async release(isGoing: (account?: string) => boolean) {
      const going = queuesOf(isGoing);
      if (going.length === 0) return;
      const closed = randomId();
      const leave = (it: Listing) =>
        going.some(({ id }) => id === it.id) ? { ...it, owner: closed } : it;
      await changeQueueIndex(context, (listed) => listed.map(leave));
      for (const queue of going) queues.delete(queue);
    },

    async erase(isGoing: (account?: string) => boolean) {
      const going = queuesOf(isGoing);
      await removeQueues(
        context,
        going.map(({ id }) => id),
        isGoing,
      );
      for (const queue of going) {
        await queue.erase();
        queues.delete(queue);
      }
    },
  };
}
