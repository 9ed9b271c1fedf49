import { countOwned, type Owner } from '../delivery/activity';
import type { QueuedWrite } from '../context';
import type { QueueItem } from './item';
import { cacheOf, callOf } from './write';
import type { WriteQueue } from './writeQueue';

/** The unsettled writes, oldest first. It is the same array until they change. */
export function getWrites({ items, changes, cancel }: WriteQueue): readonly QueuedWrite[] {
  return (changes.snapshot ??= Array.from(items, (item) => {
    const { id, request } = item.write;
    const { status, error } = item;
    return { id, request, status, ...(error && { error }), cancel: () => cancel(item) };
  }));
}

const ownerOf = ({ write }: QueueItem): Owner => ({
  cache: cacheOf(write),
  endpoint: callOf(write).name,
});

export const countWrites = ({ items }: WriteQueue, owner?: Owner): number =>
  owner ? countOwned(Array.from(items, ownerOf), owner) : items.size;
