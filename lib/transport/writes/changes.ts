import { guard } from '../delivery/apply';
import type { QueueItem } from './item';
import type { QueuedWrite, StoredWrite } from './write';

/** Hears of one write that was added or has changed, or with `undefined` that it is gone. */
export type SaveWrite = (
  id: string,
  write: StoredWrite | undefined,
) => Promise<unknown> | undefined;

/** Tells outboxes and listeners what has changed in `items`. */
export function createChanges(items: Set<QueueItem>, cancel: (item: QueueItem) => boolean) {
  const outboxes = new Map<string, SaveWrite>();
  const listeners = new Set<() => void>();
  const untold = new Set<QueueItem>();
  let snapshot: QueuedWrite[] | undefined;

  function note(item: QueueItem) {
    snapshot = undefined;
    untold.add(item);
  }

  /** Resolves once the outboxes have saved what was noted. */
  function tell(): Promise<unknown> | undefined {
    // Removals come last, so that storage has what takes a write's place before it loses the write.
    const changed = [...untold].sort((a, b) => +items.has(b) - +items.has(a));
    untold.clear();
    const saves = changed.flatMap((item) =>
      Array.from(outboxes.values(), (save) =>
        save(item.write.id, items.has(item) ? item.write : undefined),
      ),
    );
    if (changed.length > 0) listeners.forEach((listener) => guard(listener));
    return saves.length > 0 ? Promise.all(saves) : undefined;
  }

  const getWrites = (): readonly QueuedWrite[] =>
    (snapshot ??= Array.from(items, (item) => {
      const { id, request } = item.write;
      return { id, request, status: item.status, cancel: () => cancel(item) };
    }));

  function subscribe(listener: () => void): () => void {
    listeners.add(listener);
    return () => void listeners.delete(listener);
  }

  return { outboxes, note, tell, getWrites, subscribe };
}
