import type { Clock } from '../../common/clock';
import { describe, StrataError, toPlainError } from '../../common/errors';
import { isObject } from '../../common/json';

/**
 * Keeps text by key. Each method may return a promise. AsyncStorage fits as it is, since no item is
 * longer than about 500,000 characters.
 */
export interface PersistStorage {
  getItem(key: string): string | null | undefined | Promise<string | null | undefined>;
  setItem(key: string, value: string): unknown;
  removeItem(key: string): unknown;
}

/** One key's share of a storage. Every call ends in time, and fails with a StrataError. */
export interface ScopedStorage {
  keyOf(name: string): string;
  get(name: string): Promise<string | undefined>;
  set(name: string, text: string): Promise<unknown>;
  remove(name: string): Promise<unknown>;
  /** Whether reads answer at once, as those of localStorage do, from the tab's own copy. */
  isCopy(): boolean;
}

/** Writes wait for the storage, so one that never answers must not hold them for ever. */
const PATIENCE = 30_000;

export function scopeStorage(storage: PersistStorage, prefix: string, clock: Clock): ScopedStorage {
  if ((['getItem', 'setItem', 'removeItem'] as const).some((name) => !storage?.[name])) {
    throw new StrataError(
      'bad-option',
      `storage must have getItem, setItem and removeItem, but got ${describe(storage)}. ` +
        'Pass indexedDbStorage(), localStorageAdapter() or AsyncStorage.',
    );
  }
  const keyOf = (name: string) => `${prefix}:${name}`;
  let isCopy = false;

  function read(key: string) {
    const answer = storage.getItem(key);
    isCopy = !isObject(answer);
    return answer;
  }

  async function call<T>(verb: string, name: string, run: (key: string) => T | Promise<T>) {
    let cancel: (() => void) | undefined;
    try {
      return await new Promise<T>((resolve, reject) => {
        const expire = () => reject(new Error(`no answer came within ${PATIENCE} ms`));
        cancel = clock.schedule(expire, PATIENCE, { background: true });
        Promise.resolve(run(keyOf(name))).then(resolve, reject);
      });
    } catch (cause) {
      throw toStorageError(`${verb} "${keyOf(name)}"`, cause);
    } finally {
      cancel?.();
    }
  }

  return {
    keyOf,
    isCopy: () => isCopy,
    get: async (name) => (await call('read', name, read)) ?? undefined,
    set: (name, text) => call('write', name, (key) => storage.setItem(key, text)),
    remove: (name) => call('remove', name, (key) => storage.removeItem(key)),
  };
}

function toStorageError(task: string, cause: unknown): StrataError {
  const { message } = toPlainError(cause);
  // Browsers name a quota; SQLite, beneath AsyncStorage, says that the disk is full.
  const error = /quota|full/i.test(`${(cause as Error | undefined)?.name} ${message}`)
    ? new StrataError(
        'storage-full',
        `there is no room to ${task} (${message}). Cached data makes way for queued writes. ` +
          'Lower maxEntities, or use indexedDbStorage().',
      )
    : new StrataError('storage-failed', `cannot ${task} (${message}). The app goes on in memory.`);
  return Object.assign(error, { cause });
}
