import type { SavedCache } from '../cache/savedCache';
import type { PersistContext } from '../storage/context';
import { isUnreadable } from '../storage/format';
import { tryLock } from '../storage/locks';
import type { Outbox } from './outbox';
import { queueName, readQueue, type QueueContents } from './queueItems';
import { resume } from './resume';
import { changeQueueIndex, readQueueIndex, type Listing } from './queueIndex';
import { createStoredQueue } from './storedQueue';

/** How often to look for tabs that have queued their first write, in ms. */
const LOOK_EVERY = 2000;

/**
 * Takes over the queues of closed tabs, now and as they close. A tab holds a lock for as long as it
 * lives; without locks, every queue found at the start counts as that of a closed tab. Run it through `enqueue`.
 */
export async function takeOver(
  context: PersistContext,
  cache: SavedCache,
  outbox: Outbox,
): Promise<void> {
  const { network, storage, locks, signal, report, enqueue } = context;
  const lockOf = (owner: string) => storage.keyOf(queueName(owner));
  const watched = new Set([outbox.id]);

  async function readQueuesOf(owner: string) {
    const found = new Map<string, QueueContents>();
    for (const queue of await readQueueIndex(storage)) {
      try {
        if (queue.owner === owner) found.set(queue.id, await readQueue(storage, queue.id));
      } catch (error) {
        if (!isUnreadable(error)) throw error;
        report(error);
      }
    }
    return found;
  }

  /** Several tabs may try at once, and the index of queues decides. The queues stay where they are. */
  async function adopt(owner: string) {
    const found = await readQueuesOf(owner);
    if (found.size === 0) return;
    let isMine = false;
    function claim(listed: Listing[]) {
      const isFound = ({ id }: Listing) => found.has(id);
      const claimed = listed.filter(isFound);
      isMine = claimed.length > 0 && claimed.every((it) => [owner, outbox.id].includes(it.owner));
      if (!isMine) return listed;
      // They go ahead of this tab's other queues, as their writes will.
      return [
        ...claimed.map(({ id }) => ({ id, owner: outbox.id })),
        ...listed.filter((it) => !isFound(it)),
      ];
    }
    if (await context.isReset()) return;
    await outbox.withRoom(() => changeQueueIndex(context, claim));
    if (!isMine) return;

    const all = [...found.values()].flatMap(({ writes }) => writes);
    const writes = [...new Map(all.map((write) => [write.id, write])).values()];
    if (writes.length > 0) await cache.pull();
    if (await context.isReset().catch(report)) return;

    outbox.inherit(
      [...found].map(([id, contents]) => createStoredQueue(storage, id, contents)),
      writes,
    );
    // Nothing is sent meanwhile, since each attempt waits for a save that comes after this job.
    resume(context, writes);
    await outbox.save();
  }

  async function tryAdopt(owner: string) {
    try {
      await adopt(owner);
    } catch (error) {
      watched.delete(owner);
      throw error;
    }
  }

  async function watch(owner: string) {
    // Watchers share the lock, so that a frozen one cannot keep the news from the others.
    const release = locks && (await tryLock(locks, lockOf(owner), 'shared'));
    release?.();
    watched.add(owner);
    if (!locks || release) return tryAdopt(owner);
    const onClose = async () => void enqueue(() => tryAdopt(owner));
    locks
      .request(lockOf(owner), { signal, mode: 'shared' }, onClose)
      .catch(() => watched.delete(owner));
  }

  async function lookForQueues() {
    let isDone = !locks;
    try {
      const listed = await readQueueIndex(storage);
      const queues = (await context.isReset()) ? [] : listed;
      // Newest first, since each queue is put ahead of those before it.
      for (const { owner } of queues.reverse()) if (!watched.has(owner)) await watch(owner);
      await outbox.save();
    } catch (error) {
      isDone = isUnreadable(error);
      report(error);
    }
    if (isDone || signal.aborted) return;
    cancel = network.clock.schedule(() => enqueue(lookForQueues), LOOK_EVERY, { background: true });
  }

  let cancel: (() => void) | undefined;
  const release = locks && (await tryLock(locks, lockOf(outbox.id)));
  signal.addEventListener('abort', () => {
    cancel?.();
    release?.();
  });
  await lookForQueues();
}
