import { bareMessage, StrataError, toPlainError } from '../../common/errors';
import { randomId } from '../../common/randomId';
import { createdBy, isOwn, tempIdsIn, type StoredWrite } from '../../plugin';
import type { SavedCache } from '../cache/savedCache';
import type { PersistContext } from '../storage/context';
import { encodeWrite, type Encoded } from './encodeWrite';
import { createOwnQueues, isFull } from './ownQueues';
import type { StoredQueue } from './storedQueue';

/** This tab's writes in storage. Bar `update`, call these through `enqueue`. */
export interface Outbox {
  /** Names this tab on the index of queues. */
  id: string;
  /** Takes a write as it now is, or its end. Resolves once that is saved, or has failed to be. */
  update(id: string, write: StoredWrite | undefined): Promise<void>;
  /** Saves what has changed, has failed before, or was erased by another tab. */
  save(): Promise<void>;
  /** Takes on a closed tab's queues. A write that `update` is not then given counts as ended. */
  inherit(queues: [StoredQueue, account?: string][], writes: StoredWrite[]): void;
  /** Runs once a write that is about to leave has been saved. The write waits for it. */
  beforeAttempt?(): Promise<void>;
  isStored(write: StoredWrite): boolean;
  withRoom(write: () => Promise<unknown>): Promise<void>;
  erase(isGoing: (account?: string) => boolean): Promise<void>;
}

interface Item {
  id: string;
  rank: number;
  /** Absent once it has ended. */
  write?: StoredWrite;
  isReported?: boolean;
}

export function createOutbox(context: PersistContext, cache: SavedCache): Outbox {
  const { report } = context;
  const owner = randomId();
  const queues = createOwnQueues(context, cache, owner);
  const items = new Map<string, Item>();
  const changed = new Set<Item>();
  /** Storage did not take these. They are tried again, oldest first, until one fails. */
  const failed = new Set<Item>();
  /** The writes of an account that has given way to another. They have not ended, and stay in storage. */
  const parked = new Set<string>();
  /** The temporary ids whose creates are not stored. After a reload nothing would supply them. */
  const missing = new Set<string>();
  let [lowest, highest] = [0, 0];
  let upcoming: Promise<void> | undefined;
  /** Whether a write may be waiting for `upcoming` in order to leave. */
  let hasAttempt = false;

  function refuse(item: Item, write: StoredWrite, why?: string) {
    if (queues.has(item.id)) return;
    for (const temp of createdBy(write)) missing.add(temp);
    if (!why || item.isReported) return;
    item.isReported = true;
    const problem = `write ${item.id} will be sent, but would not survive a reload: ${why}`;
    report(new StrataError('unsaved-write', problem));
  }

  function encode(item: Item, write: StoredWrite): Encoded | void {
    for (const temp of createdBy(write)) missing.delete(temp);
    if (write.persist === false) return refuse(item, write);
    const temp = missing.size > 0 && [...tempIdsIn(write)].find((id) => missing.has(id));
    if (temp) {
      if (failed.size > 0) failed.add(item);
      return refuse(item, write, `it needs ${temp}, whose create is not saved.`);
    }
    try {
      return encodeWrite(write);
    } catch (cause) {
      refuse(item, write, bareMessage(toPlainError(cause)));
    }
  }

  async function save() {
    if (await queues.forgetLost().catch(report)) items.forEach((item) => changed.add(item));
    const batch = [...changed]
      .sort((a, b) => a.rank - b.rank)
      .map((item) => ({ item, write: item.write }));
    changed.clear();
    const leaving = [...parked].map((id) => items.get(id)!);
    const ended = batch.filter(({ write }) => !write).map(({ item }) => item);
    // A settled write may leave only once the saved cache shows what it did.
    if (ended.some(({ id }) => queues.has(id))) await cache.save();

    let isBroken = false;
    async function put(item: Item, write: StoredWrite) {
      failed.delete(item);
      const encoded = encode(item, write);
      try {
        if (encoded && !isBroken) await queues.put(item.id, item.rank, encoded, write.account);
        if (!encoded || !isBroken) return true;
      } catch (error) {
        report(error);
        // A smaller write may still fit, but each call to a broken storage may take long to fail.
        isBroken = !isFull(error);
      }
      failed.add(item);
      refuse(item, write, 'the storage did not take it.');
      return false;
    }

    for (const item of [...failed]) {
      if (item.write && !(await put(item, item.write))) break;
    }
    for (const { item, write } of batch) if (write) await put(item, write);
    // Newest first, so that no crash leaves a write without the create that it needs.
    for (const { id } of ended.reverse()) {
      await queues.remove(id).catch(report);
      if (!items.get(id)?.write) items.delete(id);
    }
    if (items.size === 0) missing.clear();
    if (isBroken) return;
    await queues.tidy();
    // A write that was parked during this save may not be stored yet, and has asked for another.
    if (leaving.length === parked.size && !leaving.some((item) => failed.has(item)))
      await release(leaving);
  }

  /** Leaves the other accounts' writes to whichever tab they next sign in to. */
  async function release(leaving: Item[]) {
    const left = new Set(leaving.map(({ write }) => write!.account));
    await queues.release((account) => left.has(account) || !isOwn(context.accounts, account));
    for (const { id } of leaving) {
      items.delete(id);
      parked.delete(id);
    }
  }

  async function update(id: string, write: StoredWrite | undefined) {
    if (!write && !items.has(id)) return;
    const item = items.get(id) ?? { id, rank: ++highest };
    if (!write && !isOwn(context.accounts, item.write?.account)) parked.add(id);
    else item.write = write;
    items.set(id, item);
    changed.add(item);
    failed.delete(item);
    hasAttempt ||= !!write?.attempted;
    return (upcoming ??= context.enqueue(async () => {
      upcoming = undefined;
      const isLeaving = hasAttempt;
      hasAttempt = false;
      await save();
      if (isLeaving) await outbox.beforeAttempt?.();
    }));
  }

  const outbox: Outbox = {
    id: owner,
    update,
    save,
    isStored: ({ id }) => queues.has(id),
    withRoom: queues.withRoom,

    async erase(isGoing) {
      await queues.erase(isGoing);
      // Writes made since the reset may have been saved, and erased with the rest.
      items.forEach(({ id, write }) => write && !parked.has(id) && void update(id, write));
    },

    inherit(inherited, writes) {
      for (const [queue, account] of inherited) queues.add(queue, account);
      for (const { id } of [...writes].reverse()) {
        if (!items.has(id)) items.set(id, { id, rank: --lowest });
        changed.add(items.get(id)!);
      }
    },
  };
  return outbox;
}
