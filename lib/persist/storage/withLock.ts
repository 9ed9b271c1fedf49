import { systemClock, type Clock } from '../../common/clock';
import { refusal, tryLock, type Locks } from './locks';
import { checksum } from './cells';
import type { ScopedStorage } from './storage';

type Job = (storage: ScopedStorage) => Promise<unknown>;

/**
 * Runs a job on an item that tabs share, while no other tab does. The job must write through the
 * storage that it is given, and may be cut off and run again.
 */
export type WithLock = (name: string, job: Job) => Promise<unknown>;

/** A tab that holds a lock for longer than this may be frozen, and has it taken away. In ms. */
const PATIENCE = 2000;

/** How long another tab's localStorage may lag behind, and how often to look again, in ms. */
const LAG = 2000;
const PAUSE = 50;

const sleep = (clock: Clock, delay: number) =>
  new Promise<void>((done) => clock.schedule(done, delay));

export function createWithLock(
  storage: ScopedStorage,
  locks: Locks | undefined,
  clock: Clock,
): WithLock {
  if (!locks) return (_, job) => job(storage);
  const claimed = new Set<string>();

  /**
   * A lock can reach a tab before the changes to localStorage that were made under it. So whoever
   * replaces a value keeps a lock on that value for a while, which tells others to read again.
   */
  async function onLatest(name: string, job: () => Promise<unknown>) {
    if (!storage.isCopy()) return job();
    const lockOfValue = async () =>
      `${storage.keyOf(name)}@${checksum(`${await storage.get(name)}`)}`;
    for (let waited = 0; waited < LAG; waited += PAUSE) {
      const seen = await lockOfValue();
      if (claimed.has(seen)) break;
      const release = await tryLock(locks!, seen);
      if (release) {
        const end = () => (claimed.delete(seen), release());
        claimed.add(seen);
        return job().finally(async () => {
          if (seen === (await lockOfValue().catch(() => seen))) end();
          else systemClock.schedule(end, LAG, { background: true });
        });
      }
      await sleep(systemClock, PAUSE);
    }
    return job();
  }

  /** A storage whose writes hang, and so end their job, once the lock is lost. */
  function fence(isLost: () => boolean): ScopedStorage {
    let lastAwake = clock.now();
    async function mayWrite() {
      // A tab that has just thawed needs a moment to hear that it lost the lock.
      if (clock.now() - lastAwake > PATIENCE / 2) await sleep(clock, PAUSE);
      lastAwake = clock.now();
      if (isLost()) await new Promise(() => {});
    }
    return {
      ...storage,
      set: (name, text) => mayWrite().then(() => storage.set(name, text)),
      remove: (name) => mayWrite().then(() => storage.remove(name)),
    };
  }

  async function withLock(name: string, job: Job, patience = PATIENCE): Promise<unknown> {
    let status: 'waiting' | 'held' | 'lost' = 'waiting';
    const fenced = fence(() => status === 'lost');
    const request = (options: Parameters<Locks['request']>[1]) =>
      locks!.request(storage.keyOf(name), options, () => {
        status = 'held';
        return onLatest(name, () => job(fenced));
      });
    const waiting = new AbortController();
    const cancel = clock.schedule(() => waiting.abort(), patience, { background: true });
    try {
      return await request({ signal: waiting.signal }).catch((error) => {
        if (status !== 'waiting' || !waiting.signal.aborted) throw error;
        return request({ steal: true });
      });
    } catch (error) {
      if (status === 'waiting') throw refusal(error);
      if ((error as Error).name !== 'AbortError') throw error;
      status = 'lost';
      // Two slow tabs would otherwise take the lock from each other for ever.
      return withLock(name, job, patience * 2);
    } finally {
      cancel();
    }
  }

  return withLock;
}
