import { randomId } from '../../common/randomId';
import { registrationOf } from '../../features/requests/mutateAction';
import { missingFeature } from '../../kernel/definition/featureChecks';
import { withStrataMeta } from '../../kernel/draft/meta';
import { entityKey } from '../../kernel/records/keys';
import { lookup } from '../../kernel/records/table';
import { BEGIN, COMMIT, REVERT } from '../../optimistic/constants';
import { statesOf, type TransportContext } from '../context';
import { apply, guard } from '../delivery/apply';
import { until } from '../delivery/until';
import { createItem, type QueueItem } from './item';
import { bare } from './settlement';
import { cacheOf, callOf, hasGuess, type StoredWrite } from './write';
import type { WriteQueue } from './writeQueue';

/** Puts writes from storage ahead of those that are waiting. */
export function restore(queue: WriteQueue, writes: StoredWrite[]): void {
  const { context, items, ranks, tempIds } = queue;
  const queued = [...items];
  const known = new Set(queued.map(({ write }) => write.id));
  ranks.first -= writes.length;
  const restored = writes
    .filter(({ id }) => !known.has(id))
    .map((write, index) => restoredItem(context, tempIds.inWrite(write), ranks.first + index));
  const older = new Set(restored.flatMap(({ write }) => write.touches));
  const newer = queued.filter(
    ({ controller, write }) => !controller && write.touches.some((key) => older.has(key)),
  );
  queue.batch(() => {
    items.clear();
    for (const item of [...restored, ...queued]) items.add(item);
    // Guesses must lie in the order in which their writes will go out.
    showAgain(queue, newer, restored);
    replaceAgain(
      context,
      restored.map(({ write }) => write),
    );
  });
  for (const item of restored) if (hasGuess(item.write)) awaitGuess(queue, item);
}

/** Takes back the guesses of `shown`, and shows them again after those of `first`. */
function showAgain(queue: WriteQueue, shown: QueueItem[], first: QueueItem[] = []): void {
  const { context, items } = queue;
  for (const { write } of shown) apply(context, bare({ type: REVERT, id: write.id }));
  for (const item of [...first, ...shown]) {
    try {
      if (items.has(item)) queue.show(item, context.dispatch);
    } catch {
      // A guess from an older version of the app may no longer fit. The write still goes.
      apply(context, bare({ type: BEGIN, id: item.write.id }));
    }
  }
}

/** The endpoint of a write may be in code that loads later. Its guess shows from then on. */
function awaitGuess(queue: WriteQueue, item: QueueItem): void {
  const definition = queue.context.caches.get(cacheOf(item.write)!)!;
  const { guess, listeners } = registrationOf(definition, callOf(item.write).name!);
  if (guess) return;
  function showAll() {
    // An app's own action would reach its reducers a second time.
    const items = [...queue.items].filter(({ write }) => cacheOf(write) !== undefined);
    const isFirst =
      items.find(({ write }) => callOf(write).name === callOf(item.write).name) === item;
    if (isFirst) queue.batch(() => showAgain(queue, items.slice(items.indexOf(item))));
    listeners.delete(showAll);
  }
  listeners.add(showAll);
  void item.outcome.then(() => listeners.delete(showAll));
}

function restoredItem(context: TransportContext, write: StoredWrite, rank: number): QueueItem {
  const item = createItem(write, rank);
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
