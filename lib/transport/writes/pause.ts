import type { WriteQueue } from './writeQueue';

/** Starts no write until the returned function is called. */
export function pause({ items, pauses, tempIds, batch, update }: WriteQueue): () => void {
  let end: () => void;
  const ended = new Promise<void>((resolve) => (end = resolve));
  pauses.add(ended);
  return () =>
    batch(() => {
      pauses.delete(ended);
      end();
      // The saved cache may have brought real ids for the writes that were made meanwhile.
      for (const item of items) {
        const write = item.controller ? item.write : tempIds.inWrite(item.write);
        if (write !== item.write) update(item, write);
      }
    });
}
