import { isEqual } from '../../common/equality';
import { apply, cacheAction, findCache, isOwn, RESTORE } from '../../plugin';
import { range } from '../storage/cells';
import type { PersistContext } from '../storage/context';
import { CELL_FORMAT, isUnreadable } from '../storage/format';
import type { ScopedStorage } from '../storage/storage';
import { readCache, removeAll, removeCells, writeParts } from './cacheItems';
import { cellsOf, MANIFEST, type Manifest } from './manifest';
import { changedParts, countParts, isSameData, partWriter, toSource, type Source } from './parts';
import { toPayload } from './toPayload';

/** The cache's copy in storage. Call these through `enqueue`. Only `erase` rejects. */
export interface SavedCache {
  /** Merges into the store what an earlier page or another tab has saved. */
  pull(): Promise<void>;
  isBehind(): boolean;
  /** After a failure it rests for a while, unless `isUrgent`. */
  save(isUrgent?: boolean): Promise<void>;
  /** Removes the copy to make room, unless it is one that could not be read. */
  evict(): Promise<void>;
  erase(): Promise<void>;
}

/** A cache that did not fit will not fit a second later, and each try costs a whole write. */
const REST = 60_000;

export function createSavedCache(context: PersistContext, version: string): SavedCache {
  const { definition, accounts, withLock, report } = context;
  const { clock } = context.network;
  const current = () => findCache(definition, context.getState());
  /** The manifest as this tab last read or wrote it. */
  let known: { text: string; manifest: Manifest } | undefined;
  /** What storage holds, if this tab wrote it. */
  let saved: Source | undefined;
  let savedFor: string | undefined;
  /** The last save took in another tab's first. */
  let hasMerged = false;
  let isKept = false;
  let droppedAt = -Infinity;

  const isResting = () => Math.abs(clock.now() - droppedAt) < REST;

  async function guarded(job: () => Promise<unknown>) {
    try {
      if (!isKept) await job();
    } catch (error) {
      isKept = isUnreadable(error);
      report(error);
    }
  }

  /** Until somebody signs in, the data is still that of the account that saved it. */
  function mayTake({ account }: Manifest): boolean {
    if (accounts.isUsed && accounts.owner === undefined && account !== undefined) {
      accounts.owner = account;
      accounts.listeners.forEach((listener) => listener());
    }
    return isOwn(accounts, account);
  }

  async function pull() {
    const { storage } = context;
    const first = await storage.get(MANIFEST);
    hasMerged = first !== known?.text;
    if (!hasMerged) return;
    known = saved = undefined;
    const found = await readCache(storage, first);
    if (!found) return;

    const { text, manifest, snapshot, damage } = found;
    damage.forEach((error) => report(error));
    if (manifest.version === version && !(await context.isReset()) && mayTake(manifest)) {
      apply(
        context,
        cacheAction(definition, RESTORE, toPayload(definition, snapshot, clock.now())),
      );
    }
    known = { text, manifest };
  }

  async function push(storage: ScopedStorage, source: Source) {
    const { owner } = accounts;
    const account = owner && { account: owner };
    const before = known?.manifest.parts ?? [];
    const count = countParts(source.state, before.length);
    const changed = changedParts(count === before.length ? saved : undefined, source, count);
    const places = await writeParts(
      storage,
      known?.manifest,
      changed,
      partWriter(definition, source, count),
    );
    const parts = range(count).map(
      (index) => (places.has(index) ? places.get(index) : before[index]) ?? null,
    );
    const manifest: Manifest = { format: CELL_FORMAT, version, ...account, at: clock.now(), parts };
    if (known?.manifest.kept) manifest.kept = known.manifest.kept;

    if (!parts.some(Boolean)) {
      if (known) await removeAll(storage);
      known = undefined;
    } else if (!isEqual({ ...known?.manifest, at: manifest.at }, manifest)) {
      const text = JSON.stringify(manifest);
      await storage.set(MANIFEST, text);
      known = { text, manifest };
      await removeCells(storage, cellsOf(before.filter((place, index) => place !== parts[index])));
    }
    [saved, savedFor] = [source, owner];
  }

  function drop(storage: ScopedStorage) {
    known = saved = undefined;
    droppedAt = clock.now();
    return removeAll(storage);
  }

  /** Reading first keeps another tab's newer data, and never writes over what was not read. */
  const change = (job: (storage: ScopedStorage) => Promise<unknown>) =>
    guarded(() => withLock(MANIFEST, (storage) => pull().then(() => job(storage))));

  function isBehind() {
    const state = current();
    if (!state || isKept) return false;
    if (savedFor !== accounts.owner) return true;
    return !isSameData(saved?.state, state) || saved?.state.usage?.held !== state.usage?.held;
  }

  /** A sweep dates the leases that a merge brought. Two tabs that saved that would never rest. */
  function isEcho() {
    const [old, state] = [saved?.state, current()!];
    if (!hasMerged || !old || savedFor !== accounts.owner) return false;
    const isSameUse = isEqual(old.usage?.held, state.usage?.held);
    return isSameUse && isSameData(old, { ...state, leases: old.leases });
  }

  return {
    pull: () => guarded(pull),
    isBehind,

    async save(isUrgent) {
      if (!isBehind() || (!isUrgent && (isResting() || isEcho()))) return;
      await change(async (storage) => {
        try {
          await push(storage, toSource(current()!, saved));
        } catch (error) {
          report(error);
          // The older copy would come back as fresh, without the writes that have settled since.
          await drop(storage);
        }
      });
    },

    async evict() {
      if (known || !isResting()) await change(drop);
    },

    async erase() {
      await withLock(MANIFEST, drop);
      isKept = false;
      droppedAt = -Infinity;
    },
  };
}
