import { randomId } from '../../common/randomId';
import type { StoredWrite } from '../../transport/writes/write';
import type { SavedCache } from '../cache/savedCache';
import type { PersistContext } from '../storage/context';
import { encodeWrites, unsaved, type Encoded } from './encodeWrites';
import { editRoster, readRoster, removeQueues, writeQueue } from './queueItems';

/** This tab's queue in storage. Bar `update`, call these in turn. */
export interface Outbox {
  id: string;
  /** Takes the queue as it now is. Resolves once that is saved, or has failed to be. */
  update(writes: StoredWrite[]): Promise<void>;
  save(): Promise<void>;
  /** Takes on a closed tab's queues. Each is removed once its writes are saved in this one. */
  inherit(ids: Set<string>, writes: StoredWrite[]): void;
  /** Saves again if this tab has been taken off the roster. */
  repair(): Promise<void>;
  isStored(write: StoredWrite): boolean;
  /** Runs a write to storage. If that fails, the cache makes room and it runs once more. */
  withRoom(write: () => Promise<unknown>): Promise<void>;
  erase(): Promise<void>;
}

/** Stands for the text of a write that is in storage, but not where the roster leads to this tab. */
const ELSEWHERE = '';

const isFull = (error: unknown) => (error as { code?: string }).code === 'storage-full';

const isSame = (a: Encoded, b: Encoded) =>
  a.size === b.size && [...a].every(([id, text]) => b.get(id) === text);

export function createOutbox(context: PersistContext, cache: SavedCache): Outbox {
  const { storage, report } = context;
  const id = randomId();
  const refused = new Set<string>();
  const inherited = new Set<string>();
  let latest: StoredWrite[] = [];
  let stored: Encoded = new Map();
  let upcoming: Promise<void> | undefined;

  const isStored = (write: StoredWrite) => stored.has(write.id);
  const isListed = async () => (await readRoster(storage)).some((queue) => queue.id === id);

  function refuse(write: StoredWrite, error: unknown) {
    if (!refused.has(write.id)) report(error);
    refused.add(write.id);
  }

  async function withRoom(write: () => Promise<unknown>) {
    try {
      await write();
    } catch (error) {
      if (!isFull(error)) throw error;
      report(error);
      await cache.evict();
      await write();
    }
  }

  async function put(writes: Encoded) {
    // The roster goes first: a queue that it does not list could never be found or removed.
    if (writes.size > 0 && !(await isListed())) {
      await editRoster(context, (queues) => [...queues, { id, owner: id }]);
    }
    await writeQueue(storage, id, [...writes.values()]);
    stored = writes;
    await removeInherited();
  }

  async function removeInherited() {
    if (inherited.size === 0) return;
    await Promise.all([...inherited].map((old) => writeQueue(storage, old, [])));
    await editRoster(context, (queues) => queues.filter((queue) => !inherited.has(queue.id)));
    inherited.clear();
  }

  async function putSomehow(writes: Encoded) {
    try {
      await withRoom(() => put(writes));
    } catch (error) {
      if (!isFull(error) || inherited.size === 0) throw error;
      // With no room for two copies, the old one has to go first.
      await removeInherited();
      await put(writes);
    }
  }

  async function save() {
    const writes = latest;
    if (writes.length === 0) refused.clear();
    const wanted = encodeWrites(writes, refuse);
    if (isSame(wanted, stored)) return removeInherited();
    // A settled write may leave only once the saved cache shows what it did.
    if ([...stored.keys()].some((key) => !wanted.has(key))) await cache.save();
    try {
      await putSomehow(wanted);
    } catch (error) {
      report(error);
      // The new writes go unsaved, but storage must not offer again those that have been sent.
      const older = encodeWrites(writes, () => {}, isStored);
      const why = 'the storage did not take it.';
      for (const write of writes) if (!older.has(write.id)) refuse(write, unsaved(write, why));
      if (!isSame(older, stored)) await put(older);
    }
  }

  return {
    id,
    save,
    isStored,
    withRoom,

    update(writes) {
      latest = writes;
      return (upcoming ??= context.inTurn(() => {
        upcoming = undefined;
        return save();
      }));
    },

    inherit(ids, writes) {
      for (const old of ids) inherited.add(old);
      for (const write of writes) stored.set(write.id, ELSEWHERE);
    },

    async repair() {
      if (stored.size === 0 || (await isListed())) return;
      for (const key of stored.keys()) stored.set(key, ELSEWHERE);
      await save();
    },

    async erase() {
      await removeQueues(context, id);
      stored = new Map();
      inherited.clear();
    },
  };
}
