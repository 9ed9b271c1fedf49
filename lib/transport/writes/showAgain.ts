import { BEGIN, REVERT } from '../../optimistic/constants';
import { apply } from '../delivery/apply';
import type { QueueItem } from './item';
import { bare } from './settlement';
import type { WriteQueue } from './writeQueue';

/** Takes back the guesses of writes that are still to be sent. */
export function takeBack({ context }: WriteQueue, shown: QueueItem[]): void {
  for (const { write } of shown) apply(context, bare({ type: REVERT, id: write.id }));
}

/** Shows the guesses of writes that have been taken back, or have come from storage. */
export function showAll({ context, items, show }: WriteQueue, hidden: QueueItem[]): void {
  for (const item of hidden) {
    try {
      if (items.has(item)) show(item, context.dispatch);
    } catch {
      // A guess from an older version of the app may no longer fit. The write still goes.
      apply(context, bare({ type: BEGIN, id: item.write.id }));
    }
  }
}
