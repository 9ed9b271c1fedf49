import { describe, StrataError, toPlainError } from '../../common/errors';

/** The part of the Web Locks API that is used. `navigator.locks` fits. */
export interface Locks {
  request(
    name: string,
    options: { ifAvailable?: boolean; signal?: AbortSignal },
    callback: (lock: unknown) => Promise<unknown>,
  ): Promise<unknown>;
}

/**
 * Newer versions of Node have Web Locks too, but no tabs: there a second store over one storage
 * stands for a reload, and must take over the queue.
 */
export function browserLocks(): Locks | undefined {
  const locks = globalThis.navigator?.locks;
  const isBrowser = 'document' in globalThis || 'WorkerGlobalScope' in globalThis;
  return isBrowser && typeof locks?.request === 'function' ? locks : undefined;
}

export function checkLocks(locks: Locks | false | undefined): void {
  if (!locks || typeof locks.request === 'function') return;
  throw new StrataError(
    'bad-option',
    `locks must be like navigator.locks, or false, but got ${describe(locks)}.`,
  );
}

/** Browsers refuse locks where they refuse storage, so a refusal is reported as its failure. */
async function take(locks: Locks, name: string, job: () => Promise<unknown>): Promise<void> {
  let isGranted = false;
  try {
    await locks.request(name, {}, () => ((isGranted = true), job()));
  } catch (cause) {
    if (isGranted) throw cause;
    throw new StrataError(
      'storage-failed',
      `cannot take a lock (${toPlainError(cause).message}). The app goes on in memory.`,
    );
  }
}

/** Runs `job` while no other tab runs one under the same name. */
export async function exclusively(
  locks: Locks | undefined,
  name: string,
  job: () => Promise<unknown>,
): Promise<void> {
  await (locks ? take(locks, name, job) : job());
}

/** Resolves once the lock is held. It is let go when `signal` aborts or the tab closes. */
export function hold(locks: Locks, name: string, signal: AbortSignal): Promise<void> {
  return new Promise((held, failed) => {
    const keep = () =>
      new Promise((release) => {
        if (signal.aborted) release(undefined);
        signal.addEventListener('abort', release);
        held();
      });
    take(locks, name, keep).catch(failed);
  });
}
