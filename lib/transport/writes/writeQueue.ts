import type { UnknownAction } from 'redux';
import { StrataError, type PlainError } from '../../common/errors';
import { failure, type Outcome, type WritePromise } from '../../common/outcome';
import { findCache } from '../../entities/read/locate';
import type { Id } from '../../entities/records/keys';
import { lookup } from '../../entities/records/table';
import { replaceTempIds, tempIdsIn } from '../../entities/records/tempId';
import { BEGIN, REVERT, withMeta, type Transaction } from '../../optimistic/protocol';
import { touchedBy } from '../../optimistic/rebase';
import { apply } from '../delivery/apply';
import type { QueueContext } from './context';
import { unblocked } from './lanes';
import { perform, revert, type Ending } from './perform';
import { bare, readByShape, type WriteKind } from './settlement';
import { cacheOf, type QueuedWrite, type QueueItem, type StoredWrite } from './write';

export type OnWriteError = (error: PlainError, write: { id: string; request: unknown }) => void;

export interface WriteQueue {
  /** Shows the guess through `dispatch`, and sends the write when its turn comes. */
  add(write: StoredWrite, dispatch?: (action: UnknownAction) => unknown): WritePromise;
  /** Puts writes from storage ahead of those that are waiting. */
  restore(writes: StoredWrite[]): void;
  /** Starts no write until the returned function is called. */
  pause(): () => void;
  /** Each gets the whole queue on every change. No attempt is made before they all resolve. */
  outboxes: Map<string, (writes: StoredWrite[]) => Promise<unknown>>;
  /** Calls the outboxes now. */
  save(): void;
  /** A write that names a kind waits until that is set. */
  addKind(name: string, kind: WriteKind): void;
  /** Fails the writes of a cache and those of the app's own actions. */
  clear(cache: string, error: PlainError): void;
  /** Fails the writes that `matches` picks, whether or not they have been sent. */
  abandon(matches: (write: StoredWrite) => boolean, error: PlainError): void;
  /** Sends a load once the creates that it mentions have ended. Rejects if one of them failed. */
  withRealIds(request: unknown, send: (request: unknown) => Promise<unknown>): Promise<unknown>;
  getWrites(): readonly QueuedWrite[];
  subscribe(listener: () => void): () => void;
}

export function createWriteQueue(context: QueueContext, onError?: OnWriteError): WriteQueue {
  const kinds = new Map<string | undefined, WriteKind>([
    [undefined, { send: context.send, read: readByShape }],
  ]);
  const listeners = new Set<() => void>();
  /** What became of each temporary id, for writes that mention it after its create has settled. */
  const realIds = new Map<string, Id>();
  const failedIds = new Map<string, PlainError>();
  const outboxes: WriteQueue['outboxes'] = new Map();
  let items: QueueItem[] = [];
  let snapshot: QueuedWrite[] | undefined;
  let pauses = 0;

  function changed() {
    snapshot = undefined;
    const saves = [...outboxes.values()].map((save) => save(items.map(({ write }) => write)));
    listeners.forEach((listener) => guard(listener));
    return saves.length > 0 ? Promise.all(saves) : undefined;
  }

  function realIdOf(temp: string): Id | undefined {
    let id = realIds.get(temp);
    for (const definition of context.caches.values()) {
      id ??= lookup(findCache(definition, context.getState())?.aliases ?? [], temp)?.id;
    }
    return id;
  }

  function assign(item: QueueItem, write: StoredWrite) {
    item.write = replaceTempIds(write, realIdOf);
    const { request, action, creates } = item.write;
    item.mentions = [...tempIdsIn([request, action])].filter((temp) => temp !== creates);
  }

  function createItem(write: StoredWrite): QueueItem {
    let resolve!: QueueItem['resolve'];
    const outcome = new Promise<Outcome>((done) => (resolve = done));
    const item: QueueItem = { write, mentions: [], status: 'waiting', outcome, resolve };
    failedIds.delete(write.creates!);
    assign(item, write);
    return item;
  }

  /** Holds the queue still, since a subscriber may add or cancel writes during any dispatch. */
  function batch(change: () => void) {
    pauses++;
    try {
      change();
    } finally {
      pauses--;
      changed();
      pump();
    }
  }

  function begin(item: QueueItem, dispatch = context.dispatch) {
    const { id, action, touches } = item.write;
    const optimistic: Transaction = { type: BEGIN, id };
    apply({ ...context, dispatch }, withMeta(action, { optimistic }));
    item.write = { ...item.write, touches: [...new Set([...touches, ...touchedBy(optimistic)])] };
  }

  function pump() {
    if (pauses > 0) return;
    for (const item of unblocked(items)) {
      const kind = kinds.get(item.write.channel);
      // Starting one write runs listeners, which may have started or cancelled this one.
      if (item.controller || !kind || !items.includes(item)) continue;
      perform(context, item, kind, changed, (settle) => finish(item, settle)).catch(console.error);
    }
  }

  /** The write leaves first, so that a subscriber that sees it settle cannot settle it again. */
  function finish(item: QueueItem, settle: () => Ending) {
    batch(() => {
      const { id, request, creates } = item.write;
      items = items.filter((other) => other !== item);
      const { outcome, created } = settle();
      item.resolve(outcome);
      if (created) {
        realIds.set(created.tempId, created.id);
        for (const other of items)
          if (other.mentions.includes(created.tempId)) assign(other, other.write);
      }
      const { error } = outcome;
      if (!error) return;
      if (creates !== undefined) failedIds.set(creates, error);
      guard(() => onError?.(error, { id, request }));
      if (creates !== undefined) items.forEach(failIfOrphaned);
    });
  }

  function fail(item: QueueItem, error: PlainError) {
    if (!items.includes(item)) return;
    finish(item, () => {
      item.controller?.abort();
      revert(context, item.write, error);
      return { outcome: { error } };
    });
  }

  function failedDependency(mentions: string[], kind: string): StrataError | undefined {
    const temp = mentions.find((mentioned) => failedIds.has(mentioned));
    if (temp === undefined) return undefined;
    const why = `the ${kind} was not sent, because creating ${temp} failed: ${failedIds.get(temp)!.message}`;
    return new StrataError('dependency-failed', why);
  }

  function failIfOrphaned(item: QueueItem) {
    const error = failedDependency(item.mentions, 'write');
    if (error) fail(item, failure(error).error);
  }

  const withRealIds: WriteQueue['withRealIds'] = (given, send) => {
    const request = replaceTempIds(given, realIdOf);
    const mentions = [...tempIdsIn(request)];
    const create = items.find(({ write }) => mentions.includes(write.creates!));
    if (create) return create.outcome.then(() => withRealIds(request, send));
    const error = failedDependency(mentions, 'load');
    return error ? Promise.reject(error) : send(request);
  };

  function cancel(item: QueueItem): boolean {
    if (item.write.attempted || !items.includes(item)) return false;
    fail(item, failure(new StrataError('cancelled', 'the write was cancelled.')).error);
    return true;
  }

  const abandon: WriteQueue['abandon'] = (matches, error) =>
    batch(() => {
      // Newest first, so that each reports this error and not the failure of its create.
      for (const item of [...items].reverse()) if (matches(item.write)) fail(item, error);
    });

  return {
    add(write, dispatch) {
      const item = createItem(write);
      batch(() => {
        items = [...items, item];
        try {
          begin(item, dispatch);
          failIfOrphaned(item);
        } catch (thrown) {
          finish(item, () => ({ outcome: failure(thrown) }));
        }
      });
      return Object.assign(item.outcome, { cancel: () => cancel(item) });
    },

    restore(writes) {
      const known = new Set(items.map(({ write }) => write.id));
      const restored = writes.filter(({ id }) => !known.has(id)).map(createItem);
      const older = new Set(restored.flatMap(({ write }) => write.touches));
      const newer = items.filter(
        ({ controller, write }) => !controller && write.touches.some((key) => older.has(key)),
      );
      batch(() => {
        items = [...restored, ...items];
        // Guesses must lie in the order in which their writes will go out.
        for (const { write } of newer) apply(context, bare({ type: REVERT, id: write.id }));
        for (const item of [...restored, ...newer]) {
          try {
            begin(item);
          } catch {
            // A guess from an older version of the app may no longer fit. The write still goes.
            apply(context, bare({ type: BEGIN, id: item.write.id }));
          }
        }
      });
    },

    pause() {
      let isPaused = true;
      pauses++;
      return () => {
        if (isPaused) pauses--;
        isPaused = false;
        pump();
      };
    },

    outboxes,

    save: changed,

    addKind: (name, kind) => batch(() => kinds.set(name, kind)),

    clear(cache, error) {
      abandon((write) => (cacheOf(write) ?? cache) === cache, error);
      realIds.clear();
    },

    abandon,

    withRealIds,

    getWrites: () =>
      (snapshot ??= items.map((item) => {
        const { id, request } = item.write;
        return { id, request, status: item.status, cancel: () => cancel(item) };
      })),

    subscribe(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
  };
}

/** A user's callback must not be able to stop the queue. */
function guard(callback: () => void): void {
  try {
    callback();
  } catch (error) {
    console.error(error);
  }
}
