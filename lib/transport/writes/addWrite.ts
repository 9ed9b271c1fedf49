import type { UnknownAction } from 'redux';
import { StrataError } from '../../common/errors';
import type { WritePromise } from '../../common/outcome';
import { toRequestError } from '../../common/requestError';
import type { Transform } from '../../features/requests/mutateAction';
import { authorOf } from '../accounts';
import { offlineError } from '../delivery/failure';
import { mentionsOf, supersedesLane } from './claims';
import { createItem, type QueueItem } from './item';
import { createdBy, type StoredWrite } from './write';
import type { WriteQueue } from './writeQueue';

/** Shows the guess through `dispatch`, and sends the write when its turn comes. */
export function addWrite(
  queue: WriteQueue,
  write: StoredWrite,
  dispatch: (action: UnknownAction) => unknown = queue.context.dispatch,
  transform?: Transform,
): WritePromise {
  const { items, ranks, tempIds } = queue;
  const { accounts, network } = queue.context;
  // The clock may be set back, but no write is older than one that it may depend on.
  const madeAt = (ranks.latest = Math.max(ranks.latest, network.clock.now()));
  const made = { ...write, madeAt, ...authorOf(accounts) };
  const item = createItem(tempIds.inWrite(made), ++ranks.last, transform);
  tempIds.retry(item.write, mentionsOf(item.write));
  queue.batch(() => {
    items.add(item);
    try {
      queue.show(item, dispatch);
    } catch (thrown) {
      const error = toRequestError(thrown);
      return queue.finish(item, () => ({ outcome: { error }, error }));
    }
    if (queue.failIfOrphaned(item)) return;
    if (write.offline === 'fail') failWhenOffline(queue, item);
    if (write.supersedes !== undefined && items.has(item)) supersede(queue, item, write.supersedes);
  });
  return Object.assign(item.outcome, { cancel: () => queue.cancel(item) });
}

/** Its delivery sees to this, but only once its turn has come. */
function failWhenOffline({ context, fail }: WriteQueue, item: QueueItem): void {
  const { online } = context.network;
  const check = () => {
    if (!item.controller && !online.isOnline()) fail(item, toRequestError(offlineError()));
  };
  void item.outcome.then(online.subscribe(check));
  check();
}

/** A create stays, since others may need its id. */
function supersede({ lanes, fail }: WriteQueue, item: QueueItem, key: string): void {
  const error = toRequestError(new StrataError('superseded', 'a later write took its place.'));
  for (const other of lanes.membersOf([supersedesLane(key)])) {
    const { attempted } = other.write;
    if (other.rank < item.rank && !attempted && createdBy(other.write).length === 0)
      fail(other, error, item.outcome);
  }
}
