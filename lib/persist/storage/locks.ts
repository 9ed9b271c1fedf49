import { describe, StrataError, toPlainError } from '../../common/errors';

/** The part of the Web Locks API that is used. `navigator.locks` fits. */
export interface Locks {
  request(
    name: string,
    options: { ifAvailable?: boolean; signal?: AbortSignal; mode?: 'shared'; steal?: boolean },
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
export const refusal = (cause: unknown): StrataError =>
  new StrataError(
    'storage-failed',
    `cannot take a lock (${toPlainError(cause).message}). The app goes on in memory.`,
  );

/** Takes a lock if it is free, and gives the function that lets it go. */
export function tryLock(
  locks: Locks,
  name: string,
  mode?: 'shared',
): Promise<(() => void) | undefined> {
  return new Promise((resolve, reject) => {
    const keep = (lock: unknown) =>
      new Promise<void>((release) => (lock ? resolve(release) : release(resolve(undefined))));
    locks.request(name, { ifAvailable: true, mode }, keep).catch((cause) => reject(refusal(cause)));
  });
}
