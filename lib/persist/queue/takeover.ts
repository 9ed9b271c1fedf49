import { byTime, isOwn, type StoredWrite } from '../../plugin';
import type { SavedCache } from '../cache/savedCache';
import type { PersistContext } from '../storage/context';
import { isUnreadable } from '../storage/format';
import { tryLock } from '../storage/locks';
import { withLostIds } from './lostIds';
import type { Outbox } from './outbox';
import { queueName, readQueue, type QueueContents } from './queueItems';
import { resume } from './resume';
import { changeQueueIndex, readQueueIndex, type Listing } from './queueIndex';
import { createStoredQueue } from './storedQueue';

/** How often to look for tabs that have queued their first write, in ms. */
const LOOK_EVERY = 2000;

/** How long a page that reloads has to take its own writes back, in ms. */
const GRACE = 3000;

/**
 * Takes over the queues of closed tabs, now and as they close. A tab holds a lock for as long as it
 * lives; without locks, every queue found at the start counts as that of a closed tab. Run it through `enqueue`.
 */
export async function takeOver(
  context: PersistContext,
  cache: SavedCache,
  outbox: Outbox,
): Promise<void> {
  const { accounts, network, storage, locks, signal, report, enqueue } = context;
  const lockOf = (owner: string) => storage.keyOf(queueName(owner));
  const watched = new Set([outbox.id]);
  /** The closed tabs that have left the writes of another account. */
  const passed = new Set<string>();

  async function readQueuesOf(owner: string) {
    const found = new Map<string, QueueContents & { account?: string }>();
    for (const queue of await readQueueIndex(storage)) {
      try {
        const { id, account } = queue;
        if (queue.owner !== owner) continue;
        if (isOwn(accounts, account)) found.set(id, { ...(await readQueue(storage, id)), account });
        else passed.add(owner);
      } catch (error) {
        if (!isUnreadable(error)) throw error;
        report(error);
      }
    }
    return found;
  }

  /** Several tabs may try at once, and the index of queues decides. The queues stay where they are. */
  async function adopt(owner: string): Promise<void> {
    const found = await readQueuesOf(owner);
    if (found.size === 0) return;
    let isMine = false;
    function claim(listed: Listing[]) {
      const isFound = ({ id }: Listing) => found.has(id);
      const claimed = listed.filter(isFound);
      isMine = claimed.length > 0 && claimed.every((it) => [owner, outbox.id].includes(it.owner));
      if (!isMine) return listed;
      // They go ahead of this tab's other queues, as their writes do where the times are equal.
      return [
        ...claimed.map((it) => ({ ...it, owner: outbox.id })),
        ...listed.filter((it) => !isFound(it)),
      ];
    }
    if (await context.isReset()) return adoptAfterReset(owner);
    await outbox.withRoom(() => changeQueueIndex(context, claim));
    if (!isMine) return;

    const all = [...found.values()].reduce<StoredWrite[]>(
      (joined, { writes }) => byTime(joined, writes, ({ madeAt = 0 }) => madeAt),
      [],
    );
    if (all.length > 0) await cache.pull();
    if (await context.isReset().catch(report)) {
      const giveBack = (it: Listing) => (found.has(it.id) ? { ...it, owner } : it);
      await changeQueueIndex(context, (listed) => listed.map(giveBack));
      return adoptAfterReset(owner);
    }

    // Another account may have signed in meanwhile.
    const own = all.filter(({ account }) => isOwn(accounts, account));
    const writes = [...new Map(own.map((write) => [write.id, write])).values()];
    outbox.inherit(
      [...found].map(([id, it]) => [createStoredQueue(storage, id, it), it.account]),
      writes,
    );
    // Nothing is sent meanwhile, since each attempt waits for a save that comes after this job.
    const damage = [...found.values()].flatMap(({ damage = [] }) => damage);
    damage.forEach((error) => report(error));
    if (damage.length > 0) withLostIds(context, writes, () => resume(context, writes));
    else resume(context, writes);
    await outbox.save();
  }

  /** The reset may be another account's, which leaves these queues as they are. */
  async function adoptAfterReset(owner: string) {
    if (await context.finishReset()) await adopt(owner);
    else watched.delete(owner);
  }

  async function tryAdopt(owner: string) {
    try {
      await adopt(owner);
    } catch (error) {
      watched.delete(owner);
      throw error;
    }
  }

  /** Lets a page that reloads come first. This tab's own writes wait meanwhile, as they may be the later ones. */
  async function adoptSoon(owner: string) {
    const mayWait = !!globalThis.location || !network.online.isOnline();
    const found = mayWait ? await readQueuesOf(owner) : [];
    if (![...found.values()].some(({ writes }) => writes.length > 0)) return tryAdopt(owner);
    const release = context.queue.hold();
    signal.addEventListener('abort', release);
    const adopt = () => enqueue(() => tryAdopt(owner)).then(release);
    network.clock.schedule(adopt, GRACE, { background: true });
  }

  async function watch(owner: string, take: typeof adopt) {
    // Watchers share the lock, so that a frozen one cannot keep the news from the others.
    const release = locks && (await tryLock(locks, lockOf(owner), 'shared'));
    release?.();
    watched.add(owner);
    if (!locks || release) return take(owner);
    async function onClose() {
      const release = context.queue.hold();
      void enqueue(() => adoptSoon(owner)).then(release);
    }
    locks
      .request(lockOf(owner), { signal, mode: 'shared' }, onClose)
      .catch(() => watched.delete(owner));
  }

  async function watchNew(take: typeof adopt) {
    const listed = await readQueueIndex(storage);
    const queues = (await context.finishReset()) ? listed : [];
    // Newest first, since a queue whose writes have no times is put ahead of those before it.
    for (const { owner } of queues.reverse()) if (!watched.has(owner)) await watch(owner, take);
  }

  async function lookForQueues(take = tryAdopt) {
    cancel?.();
    let isDone = !locks;
    try {
      await watchNew(take);
      await outbox.save();
    } catch (error) {
      isDone = isUnreadable(error);
      report(error);
    }
    if (isDone || signal.aborted) return;
    cancel = network.clock.schedule(
      () => enqueue(() => lookForQueues(locks ? adoptSoon : take)),
      LOOK_EVERY,
      { background: true },
    );
  }

  /** The writes that waited for an account are older than any that it makes now. */
  function lookAgain() {
    if (accounts.owner === lastOwner) return;
    lastOwner = accounts.owner;
    const release = context.queue.hold();
    void enqueue(async () => {
      await outbox.save();
      for (const owner of passed) watched.delete(owner);
      passed.clear();
      await lookForQueues();
    }).then(release);
  }

  // A tab may have closed since the last look, and left older writes than the one that is to leave.
  // If storage fails, the next look reports it.
  if (locks) outbox.beforeAttempt = () => watchNew(adoptSoon).catch(() => {});
  let lastOwner = accounts.owner;
  accounts.listeners.add(lookAgain);
  let cancel: (() => void) | undefined;
  const release = locks && (await tryLock(locks, lockOf(outbox.id)));
  signal.addEventListener('abort', () => {
    accounts.listeners.delete(lookAgain);
    cancel?.();
    release?.();
  });
  await lookForQueues();
}
