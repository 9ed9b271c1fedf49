import type { QueuedWrite } from '../context';
import type { WriteQueue } from './writeQueue';

/** The unsettled writes, oldest first. It is the same array until they change. */
export function getWrites({ items, changes, cancel }: WriteQueue): readonly QueuedWrite[] {
  return (changes.snapshot ??= Array.from(items, (item) => {
    const { id, request } = item.write;
    return { id, request, status: item.status, cancel: () => cancel(item) };
  }));
}
