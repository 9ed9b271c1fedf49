import { isObject, type Fields } from '../../common/json';
import type { StoredWrite } from '../../transport/writes/write';
import type { PersistContext } from '../storage/context';
import { FORMAT, isListOf, isUnreadable, parseStored } from '../storage/format';
import { exclusively } from '../storage/locks';
import type { ScopedStorage } from '../storage/storage';

// Each tab stores its queue under a name of its own, so no tab can write over another's. A roster
// lists them, since storage cannot be asked for its keys.

const ROSTER = 'queues';

/** The `owner` is the tab that sends the queue. It differs from the `id` during a takeover. */
export interface Listing {
  id: string;
  owner: string;
}

export const queueName = (id: string): string => `queue:${id}`;

const isRoster = ({ queues }: Fields) =>
  isListOf(queues, ({ id, owner }) => typeof id === 'string' && typeof owner === 'string');

const isWrite = ({ id, action, touches }: Fields) =>
  typeof id === 'string' &&
  isObject(action) &&
  typeof action.type === 'string' &&
  Array.isArray(touches) &&
  touches.every((key) => typeof key === 'string');

export async function readRoster(storage: ScopedStorage): Promise<Listing[]> {
  const text = await storage.get(ROSTER);
  if (text === undefined) return [];
  return parseStored<{ queues: Listing[] }>(text, storage.keyOf(ROSTER), isRoster).queues;
}

export function editRoster(
  { storage, locks }: PersistContext,
  edit: (queues: Listing[]) => Listing[],
) {
  return exclusively(locks, storage.keyOf(ROSTER), async () => {
    const queues = edit(await readRoster(storage));
    if (queues.length === 0) return storage.remove(ROSTER);
    return storage.set(ROSTER, JSON.stringify({ format: FORMAT, queues }));
  });
}

export async function readQueue(storage: ScopedStorage, id: string): Promise<StoredWrite[]> {
  const name = queueName(id);
  const text = await storage.get(name);
  if (text === undefined) return [];
  const isQueue = ({ writes }: Fields) => isListOf(writes, isWrite);
  return parseStored<{ writes: StoredWrite[] }>(text, storage.keyOf(name), isQueue).writes;
}

/** `writes` holds the JSON of each. */
export function writeQueue(storage: ScopedStorage, id: string, writes: string[]): Promise<unknown> {
  if (writes.length === 0) return storage.remove(queueName(id));
  return storage.set(queueName(id), `{"format":${FORMAT},"writes":[${writes.join()}]}`);
}

/** Removes the queues of all tabs. */
export function removeQueues({ storage, locks }: PersistContext, own: string): Promise<void> {
  return exclusively(locks, storage.keyOf(ROSTER), async () => {
    const queues = await readRoster(storage).catch((error) => {
      if (isUnreadable(error)) return [];
      throw error;
    });
    const ids = new Set([own, ...queues.map(({ id }) => id)]);
    await Promise.all([...ids].map((id) => storage.remove(queueName(id))));
    await storage.remove(ROSTER);
  });
}
