import type { QueuedWrite } from '../context';
import { guard } from '../delivery/apply';
import type { QueueItem } from './item';
import type { StoredWrite } from './write';

/** Hears of one write that was added or has changed, or with `undefined` that it is gone. */
export type SaveWrite = (
  id: string,
  write: StoredWrite | undefined,
) => Promise<unknown> | undefined;

export interface Changes {
  /** No attempt is made before they have all saved its write. */
  outboxes: Map<string, SaveWrite>;
  listeners: Set<() => void>;
  /** The writes as `getWrites` last gave them, until one changes. */
  snapshot?: readonly QueuedWrite[];
  note(item: QueueItem): void;
  /** Resolves once the outboxes have saved what was noted. */
  tell(): Promise<unknown> | undefined;
}

/** Tells outboxes and listeners what has changed in `items`. */
export function createChanges(items: Set<QueueItem>): Changes {
  const outboxes = new Map<string, SaveWrite>();
  const listeners = new Set<() => void>();
  const untold = new Set<QueueItem>();
  const changes: Changes = { outboxes, listeners, note, tell };

  function note(item: QueueItem) {
    changes.snapshot = undefined;
    untold.add(item);
  }

  function tell() {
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

  return changes;
}
