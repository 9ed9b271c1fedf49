import { randomId } from '../../common/randomId';
import { registrationOf } from '../../features/requests/mutateAction';
import { missingFeature } from '../../kernel/definition/featureChecks';
import { withStrataMeta } from '../../kernel/draft/meta';
import { entityKey } from '../../kernel/records/keys';
import { lookup } from '../../kernel/records/table';
import { BEGIN, COMMIT } from '../../optimistic/constants';
import { statesOf, type TransportContext } from '../context';
import { apply, guard } from '../delivery/apply';
import { until } from '../delivery/until';
import { createItem, type QueueItem } from './item';
import { bare } from './settlement';
import { showAll, takeBack } from './showAgain';
import { cacheOf, callOf, hasGuess, type StoredWrite } from './write';
import type { WriteQueue } from './writeQueue';

/** Joins two lists by the times of their writes, each in its own order. Those with no time go first. */
export function byTime<T>(
  older: readonly T[],
  newer: readonly T[],
  timeOf: (it: T) => number,
): T[] {
  const joined: T[] = [];
  let next = 0;
  for (const it of older) {
    while (next < newer.length && timeOf(newer[next]!) < timeOf(it)) joined.push(newer[next++]!);
    joined.push(it);
  }
  return joined.concat(newer.slice(next));
}

/** Puts writes from storage among those that are waiting, in the order in which all were made. */
export function restore(queue: WriteQueue, writes: StoredWrite[]): void {
  const { context, items, lanes, ranks, tempIds } = queue;
  const known = new Set(Array.from(items, ({ write }) => write.id));
  const restored = writes
    .filter(({ id }) => !known.has(id))
    .map((write) => restoredItem(context, tempIds.inWrite(write)));
  if (restored.length === 0) return;

  // A time in the future shows that the clock has been set back since.
  const now = Math.max(context.network.clock.now(), ranks.latest);
  const timeOf = ({ write: { madeAt = 0 } }: QueueItem) => (madeAt > now ? 0 : madeAt);
  const all = byTime(restored, [...items], timeOf);
  ranks.latest = restored.reduce(
    (time, { write }) => Math.max(time, write.madeAt ?? 0),
    ranks.latest,
  );
  const older = new Set(restored.flatMap(({ write }) => write.touches));
  // Nothing goes ahead of a write that is on its way.
  const later = all
    .slice(all.indexOf(restored[0]!))
    .filter(({ status, recall }) => status !== 'sending' || recall);
  const shown = new Set(
    later.filter((it) => items.has(it) && it.write.touches.some((key) => older.has(key))),
  );

  queue.batch(() => {
    const own = new Set(items);
    items.clear();
    for (const item of all) items.add(item);
    for (const item of later) {
      lanes.place(item);
      item.controller?.abort();
      item.controller = undefined;
      item.recall?.();
      item.rank = ++ranks.last;
      if (own.has(item)) queue.update(item, item.write);
    }
    // Guesses must lie in the order in which their writes will go out.
    takeBack(queue, [...shown]);
    showAll(
      queue,
      later.filter((it) => shown.has(it) || !own.has(it)),
    );
    replaceAgain(
      context,
      restored.map(({ write }) => write),
    );
  });
  for (const item of restored) if (hasGuess(item.write)) awaitGuess(queue, item);
}

/** The endpoint of a write may be in code that loads later. Its guess shows from then on. */
function awaitGuess(queue: WriteQueue, item: QueueItem): void {
  const definition = queue.context.caches.get(cacheOf(item.write)!)!;
  const { guess, listeners } = registrationOf(definition, callOf(item.write).name!);
  if (guess) return;
  function showAgain() {
    // An app's own action would reach its reducers a second time.
    const items = [...queue.items].filter(({ write }) => cacheOf(write) !== undefined);
    const isFirst =
      items.find(({ write }) => callOf(write).name === callOf(item.write).name) === item;
    const shown = items.slice(items.indexOf(item));
    if (isFirst) queue.batch(() => (takeBack(queue, shown), showAll(queue, shown)));
    listeners.delete(showAgain);
  }
  listeners.add(showAgain);
  void item.outcome.then(() => listeners.delete(showAgain));
}

function restoredItem(context: TransportContext, write: StoredWrite): QueueItem {
  const item = createItem(write, 0);
  item.prepare = (send, signal) => {
    const { request, attempted, transform: name } = item.write;
    if (attempted && send.isRepeatable?.(request) === false) {
      throw Object.assign(new Error('the page closed while it was on its way.'), { lost: true });
    }
    const definition = context.caches.get(cacheOf(write)!)!;
    if (write.replaces !== undefined && !definition.features.has('renames')) {
      // The writes behind it would go to the old id, so they all wait for an app that has the feature.
      console.error(missingFeature('renames', 'a stored write'));
      return until(signal, () => () => {}) as Promise<void>;
    }
    if (typeof name !== 'string') return undefined;
    const registration = registrationOf(definition, name);
    const { listeners } = registration;
    const takeTransform = () => void (item.transform = registration.transform);
    if (registration.transform) return takeTransform();
    const registered = until(signal, (done) => (listeners.add(done), () => listeners.delete(done)));
    return registered.then(takeTransform);
  };
  return item;
}

/**
 * A guess follows only the changes of id that come after it began. One from storage still names the
 * old id and has only just begun, so the reducer is told of those changes again.
 */
function replaceAgain(context: TransportContext, writes: StoredWrite[]): void {
  const changes = writes.flatMap(({ follows = [] }) => follows);
  const byKey = new Map(changes.map((it) => [entityKey(it.type, it.from), it]));
  for (const [key, replaced] of byKey) {
    // Another entity may have taken the old id since.
    if (statesOf(context).some(({ records }) => lookup(records, key)?.row)) continue;
    const id = randomId();
    apply(context, bare({ type: BEGIN, id }));
    guard(() => apply(context, withStrataMeta(bare({ type: COMMIT, id }), { replaced })));
  }
}
