import { describe, StrataError, type PlainError } from '../common/errors';
import { checkFunction, checkLifetime, checkOptions } from '../common/options';
import { failure } from '../common/outcome';
import {
  abandon,
  cacheOf,
  definitionOf,
  isFor,
  pause,
  requireCache,
  requireFeature,
  isReset,
  writingContextOf,
  type CacheWith,
  type StoredWrite,
  type TransportContext,
  type WritingContext,
} from '../plugin';
import { autosave } from './cache/autosave';
import { MANIFEST } from './cache/manifest';
import { createSavedCache } from './cache/savedCache';
import { createOutbox } from './queue/outbox';
import { QUEUE_INDEX } from './queue/queueIndex';
import { takeOver } from './queue/takeover';
import type { PersistContext } from './storage/context';
import { databaseOf } from './storage/indexedDbStorage';
import { localStorageAdapter } from './storage/localStorageAdapter';
import { browserLocks, checkLocks, type Locks } from './storage/locks';
import { createResetNote } from './storage/resetNote';
import { scopeStorage, type PersistStorage } from './storage/storage';
import { createJobs } from './storage/jobs';
import { createWithLock } from './storage/withLock';

export interface PersistOptions {
  storage: PersistStorage;
  /** Starts the name of every stored item. The default is `'strata'`. */
  key?: string;
  /** Change it to discard the saved cache when your data changes form. Queued writes stay. */
  version?: string | number;
  /** How long after a change the cache is saved, in ms. The default is one second. */
  throttle?: number;
  /**
   * Hears of whatever could not be read or saved, and of the same error at most once a minute. The
   * default is `console.error`.
   */
  onError?(error: PlainError): void;
  /** The default is the browser's Web Locks. `false` does without. */
  locks?: Locks | false;
}

/** None of these promises rejects. */
export interface Persistence {
  /** Resolves once saved data and writes are back in the store, or have failed to be read. */
  ready: Promise<void>;
  /** Saves now. */
  flush(): Promise<void>;
  /** Saves, and stops. Unsettled writes leave this store, for the next one to send. */
  stop(): Promise<void>;
}

interface Store {
  dispatch(action: never): unknown;
  subscribe(listener: () => void): () => void;
}

const OPTIONS = ['storage', 'key', 'version', 'throttle', 'onError', 'locks'];

/** Keeps a store's confirmed data and unsettled writes in storage, and restores what is there. */
export function persist<Entities>(
  store: Store,
  cache: CacheWith<Entities, 'restoring'>,
  options: PersistOptions,
): Persistence {
  checkOptions(options, 'persist()', OPTIONS);
  const { key = 'strata', version = '', onError = console.error, locks = browserLocks() } = options;
  const throttle = checkLifetime(options.throttle, 'throttle', 1000);
  const definition = definitionOf(cache);
  requireFeature(definition, 'restoring', 'persist()');
  const transport = writingContextOf(store, 'persist()');
  const { queue, accounts } = transport;
  const { clock } = transport.network;
  requireCache(definition, transport.getState());
  checkKey(transport, key);
  checkFunction(onError, 'onError');
  checkLocks(locks);

  const controller = new AbortController();
  const { signal } = controller;
  const storage = scopeStorage(options.storage, key, clock);
  // IndexedDB may not even be open when the page leaves. localStorage takes a note at once.
  const database = databaseOf(options.storage);
  const spare = database
    ? scopeStorage(localStorageAdapter(), `${database}:${key}`, clock)
    : undefined;
  const note = createResetNote(storage, spare, [MANIFEST, QUEUE_INDEX]);
  const jobs = createJobs(clock, signal, onError, note, async (named) => {
    await outbox.erase(
      (account) => !accounts.isUsed || account === undefined || named.includes(account),
    );
    await saved.erase();
  });
  const context: PersistContext = {
    ...transport,
    ...jobs,
    definition,
    storage,
    signal,
    locks: locks || undefined,
    withLock: createWithLock(storage, locks || undefined, clock),
  };
  const saved = createSavedCache(context, String(version));
  const outbox = createOutbox(context, saved);

  // New writes wait for the stored ones, which are older.
  const unpause = pause(queue);
  const ready = jobs.enqueue(async () => {
    await saved.pull();
    await takeOver(context, saved, outbox);
  });
  void ready.then(unpause);

  // The app's own actions belong to no cache, so the first `persist` of a store saves them.
  const isMine = (write: StoredWrite) =>
    cacheOf(write) === undefined
      ? queue.changes.outboxes.keys().next().value === key
      : cacheOf(write) === definition.name;
  let lastUpdate: Promise<void> | undefined;
  const observe: Parameters<TransportContext['observers']['add']>[0] = (action) => {
    if (!isReset(action) || !isFor(definition, action)) return;
    if (accounts.isSwitching) void jobs.enqueue(saved.erase);
    else jobs.reset(accounts.owner);
  };
  transport.caches.set(definition.name, definition);
  transport.observers.add(observe);
  queue.changes.outboxes.set(
    key,
    (id, write) => (lastUpdate = outbox.update(id, write && isMine(write) ? write : undefined)),
  );
  // The outbox has yet to hear of the writes that were made before it.
  queue.batch(() => queue.items.forEach(queue.changes.note));
  autosave(context, saved, (listener) => store.subscribe(listener), throttle);

  const flush = () =>
    jobs.enqueue(async () => {
      await outbox.save();
      await saved.save(true);
    });

  async function stop() {
    const release = pause(queue);
    let seen;
    do {
      seen = lastUpdate;
      await flush();
    } while (seen !== lastUpdate);
    queue.changes.outboxes.delete(key);
    transport.observers.delete(observe);
    controller.abort();
    const handedOver = 'persistence stopped. The write is in storage, for the next store to send.';
    abandon(queue, outbox.isStored, failure(new StrataError('handed-over', handedOver)).error);
    release();
  }

  let stopped: Promise<void> | undefined;
  return { ready, flush, stop: () => (stopped ??= stop()) };
}

function checkKey({ queue }: WritingContext, key: unknown): void {
  if (typeof key === 'string' && !queue.changes.outboxes.has(key)) return;
  throw new StrataError(
    'bad-option',
    `key must be a string that this store does not persist under yet, but got ${describe(key)}. ` +
      'Give each cache its own key, or await stop() first.',
  );
}
