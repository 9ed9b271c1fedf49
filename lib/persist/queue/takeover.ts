import type { StoredWrite } from '../../transport/writes/write';
import type { SavedCache } from '../cache/savedCache';
import type { PersistContext } from '../storage/context';
import { isUnreadable } from '../storage/format';
import { hold } from '../storage/locks';
import type { Outbox } from './outbox';
import { editRoster, queueName, readQueue, readRoster } from './queueItems';
import { resume } from './resume';

/** How often to look for tabs that have queued their first write, in ms. */
const LOOK_EVERY = 2000;

/**
 * Takes over the queues of closed tabs, now and as they close. A tab holds a lock for as long as it
 * lives; without locks, every queue found at the start counts as that of a closed tab. Run it in turn.
 */
export async function takeOver(
  context: PersistContext,
  cache: SavedCache,
  outbox: Outbox,
): Promise<void> {
  const { network, storage, locks, signal, report, inTurn } = context;
  const lockOf = (owner: string) => storage.keyOf(queueName(owner));
  const watched = new Set([outbox.id]);

  async function readQueuesOf(owner: string) {
    const ids = new Set<string>();
    const writes = new Map<string, StoredWrite>();
    for (const queue of await readRoster(storage)) {
      if (queue.owner !== owner) continue;
      try {
        for (const write of await readQueue(storage, queue.id)) writes.set(write.id, write);
        ids.add(queue.id);
      } catch (error) {
        if (!isUnreadable(error)) throw error;
        report(error);
      }
    }
    return { ids, writes: [...writes.values()] };
  }

  async function adopt(owner: string) {
    const { ids, writes } = await readQueuesOf(owner);
    if (ids.size === 0) return;
    // A crash from here on leaves two copies. With one owner, they go to one tab and count as one.
    await outbox.withRoom(() =>
      editRoster(context, (queues) =>
        queues.map((queue) => (ids.has(queue.id) ? { ...queue, owner: outbox.id } : queue)),
      ),
    );
    if (writes.length > 0) await cache.pull();
    if (context.isReset()) return;

    // Nothing is sent meanwhile, since each attempt waits for a save that comes after this job.
    resume(context, writes);
    outbox.inherit(ids, writes);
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
    watched.add(owner);
    if (!locks) return tryAdopt(owner);
    await locks.request(lockOf(owner), { ifAvailable: true }, async (lock) => {
      if (lock) return tryAdopt(owner);
      const onClose = () => inTurn(() => tryAdopt(owner));
      locks.request(lockOf(owner), { signal }, onClose).catch(() => watched.delete(owner));
    });
  }

  async function lookForQueues() {
    let isDone = !locks;
    try {
      // Newest first, since each queue is put ahead of those before it.
      for (const { owner } of (await readRoster(storage)).reverse()) {
        if (!watched.has(owner)) await watch(owner);
      }
      await outbox.repair();
    } catch (error) {
      isDone = isUnreadable(error);
      report(error);
    }
    if (isDone || signal.aborted) return;
    cancel = network.clock.schedule(() => inTurn(lookForQueues), LOOK_EVERY, { background: true });
  }

  let cancel: (() => void) | undefined;
  signal.addEventListener('abort', () => cancel?.());
  if (locks) await hold(locks, lockOf(outbox.id), signal);
  await lookForQueues();
}
