import type { Fields } from '../../common/json';
import type { PersistContext } from '../storage/context';
import { FORMAT, isListOf, isUnreadable, parseStored } from '../storage/format';
import type { ScopedStorage } from '../storage/storage';
import { removeQueue } from './queueItems';

// Each tab stores its queue under a name of its own, so no tab can write over another's. A roster
// lists them, oldest first, since storage cannot be asked for its keys.

export const ROSTER = 'queues';

/** The `owner` is the tab that sends the queue, and the only one that may change it. */
export interface Listing {
  id: string;
  owner: string;
}

const isRoster = ({ queues }: Fields) =>
  isListOf(queues, ({ id, owner }) => typeof id === 'string' && typeof owner === 'string');

export async function readRoster(storage: ScopedStorage): Promise<Listing[]> {
  const text = await storage.get(ROSTER);
  if (text === undefined) return [];
  return parseStored<{ queues: Listing[] }>(text, storage.keyOf(ROSTER), isRoster).queues;
}

export function changeRoster(
  { withLock }: PersistContext,
  change: (queues: Listing[]) => Listing[],
) {
  return withLock(ROSTER, async (storage) => {
    const queues = change(await readRoster(storage));
    if (queues.length === 0) return storage.remove(ROSTER);
    return storage.set(ROSTER, JSON.stringify({ format: FORMAT, queues }));
  });
}

/** Removes the queues of all tabs. */
export function removeQueues({ withLock }: PersistContext, own: string[]): Promise<unknown> {
  return withLock(ROSTER, async (storage) => {
    const queues = await readRoster(storage).catch((error) => {
      if (isUnreadable(error)) return [];
      throw error;
    });
    for (const id of new Set([...own, ...queues.map(({ id }) => id)]))
      await removeQueue(storage, id);
    await storage.remove(ROSTER);
  });
}
