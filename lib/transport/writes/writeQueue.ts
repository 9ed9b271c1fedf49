import type { UnknownAction } from 'redux';
import { StrataError, toPlainError, type PlainError } from '../../common/errors';
import type { WritePromise } from '../../common/outcome';
import type { Transform } from '../../entities/mutateAction';
import { tempIdsIn } from '../../entities/records/tempId';
import { BEGIN, REVERT } from '../../optimistic/protocol';
import { apply } from '../delivery/apply';
import { offlineError } from '../delivery/failure';
import type { SaveWrite } from './changes';
import { mentionsOf, supersedesLane } from './claims';
import type { QueueContext } from './context';
import { replaceAgain } from './followId';
import { createItem, type QueueItem } from './item';
import { createScheduler, type OnWriteError } from './scheduler';
import { bare, type WriteKind } from './settlement';
import { cacheOf, createdBy, type QueuedWrite, type StoredWrite } from './write';

export interface WriteQueue {
  /** Shows the guess through `dispatch`, and sends the write when its turn comes. */
  add(
    write: StoredWrite,
    dispatch?: (action: UnknownAction) => unknown,
    transform?: Transform,
  ): WritePromise;
  /** Puts writes from storage ahead of those that are waiting. */
  restore(writes: StoredWrite[]): void;
  /** Starts no write until the returned function is called. */
  pause(): () => void;
  /** No attempt is made before they have all saved its write. */
  outboxes: Map<string, SaveWrite>;
  /** Tells the outboxes of every write, in order. */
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
  const scheduler = createScheduler(context, onError);
  const { items, lanes, tempIds, changes, batch, show, fail } = scheduler;
  const { online } = context.network;
  /** The ranks of the first and last writes so far. */
  let [first, last] = [0, 0];

  /** A create stays, since others may need its id. */
  function supersede(item: QueueItem, key: string) {
    const error = toPlainError(new StrataError('superseded', 'a later write took its place.'));
    for (const other of lanes.membersOf([supersedesLane(key)])) {
      const { attempted } = other.write;
      if (other.rank < item.rank && !attempted && createdBy(other.write).length === 0)
        fail(other, error, item.outcome);
    }
  }

  /** Its delivery sees to this, but only once its turn has come. */
  function failWhenOffline(item: QueueItem) {
    const check = () => {
      if (!item.controller && !online.isOnline()) fail(item, toPlainError(offlineError()));
    };
    void item.outcome.then(online.subscribe(check));
    check();
  }

  const add: WriteQueue['add'] = (write, dispatch = context.dispatch, transform) => {
    const item = createItem(tempIds.inWrite(write), ++last, transform);
    tempIds.retry(item.write, mentionsOf(item.write));
    batch(() => {
      items.add(item);
      try {
        show(item, dispatch);
      } catch (thrown) {
        const error = toPlainError(thrown);
        return scheduler.finish(item, () => ({ outcome: { error }, error }));
      }
      if (scheduler.failIfOrphaned(item)) return;
      if (write.offline === 'fail') failWhenOffline(item);
      if (write.supersedes !== undefined && items.has(item)) supersede(item, write.supersedes);
    });
    return Object.assign(item.outcome, { cancel: () => scheduler.cancel(item) });
  };

  function restore(writes: StoredWrite[]) {
    const queued = [...items];
    const known = new Set(queued.map(({ write }) => write.id));
    first -= writes.length;
    const restored = writes
      .filter(({ id }) => !known.has(id))
      .map((write, index) => createItem(tempIds.inWrite(write), first + index));
    const older = new Set(restored.flatMap(({ write }) => write.touches));
    const newer = queued.filter(
      ({ controller, write }) => !controller && write.touches.some((key) => older.has(key)),
    );
    batch(() => {
      items.clear();
      for (const item of [...restored, ...queued]) items.add(item);
      // Guesses must lie in the order in which their writes will go out.
      for (const { write } of newer) apply(context, bare({ type: REVERT, id: write.id }));
      for (const item of [...restored, ...newer]) {
        try {
          if (items.has(item)) show(item, context.dispatch);
        } catch {
          // A guess from an older version of the app may no longer fit. The write still goes.
          apply(context, bare({ type: BEGIN, id: item.write.id }));
        }
      }
      replaceAgain(
        context,
        restored.map(({ write }) => write),
      );
    });
  }

  const abandon: WriteQueue['abandon'] = (matches, error) =>
    batch(() => {
      // Newest first, so that no guess has to run again.
      for (const item of [...items].reverse()) if (matches(item.write)) fail(item, error);
    });

  const withRealIds: WriteQueue['withRealIds'] = (given, send) => {
    const request = tempIds.withRealIds(given);
    const mentions = [...tempIdsIn(request)];
    // While the queue is paused, a create or its real id may yet come from storage.
    const [pause] = mentions.length > 0 ? scheduler.pauses : [];
    const wait = mentions.map(lanes.holderOf).find(Boolean)?.outcome ?? pause;
    if (wait) return wait.then(() => withRealIds(request, send));
    const error = tempIds.failureFor(mentions, 'load');
    return error ? Promise.reject(error) : send(request);
  };

  return {
    add,
    restore,
    abandon,
    withRealIds,
    pause: scheduler.pause,
    addKind: scheduler.addKind,
    outboxes: changes.outboxes,
    getWrites: changes.getWrites,
    subscribe: changes.subscribe,
    save: () => batch(() => items.forEach(changes.note)),

    clear(cache, error) {
      abandon((write) => (cacheOf(write) ?? cache) === cache, error);
      tempIds.clear();
    },
  };
}
