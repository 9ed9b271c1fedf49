import { isEqual } from '../../common/equality';
import { StrataError } from '../../common/errors';
import { findCache } from '../../entities/read/locate';
import type { CacheState } from '../../entities/records/state';
import { cacheAction, RESTORE } from '../../entities/write/actionTypes';
import { apply } from '../../transport/delivery/apply';
import { toRestore } from '../snapshot/toRestore';
import type { PersistContext } from '../storage/context';
import { FORMAT, isUnreadable } from '../storage/format';
import { exclusively } from '../storage/locks';
import {
  MANIFEST,
  parseManifest,
  readParts,
  removeAll,
  removeReplaced,
  writeParts,
  type Manifest,
} from './cacheItems';
import { changedParts, isSameData, partWriter } from './parts';

/** The cache's copy in storage. Call these in turn. Only `erase` rejects. */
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

const heldKeys = ({ usage, pending }: CacheState) => [
  ...new Set([...(usage?.held ?? []), ...pending.flatMap(({ reads }) => reads)]),
];

export function createSavedCache(context: PersistContext, version: string): SavedCache {
  const { definition, storage, locks, report } = context;
  const { clock } = context.network;
  const current = () => findCache(definition, context.getState());
  /** The manifest as this tab last read or wrote it. */
  let known: { text: string; manifest: Manifest } | undefined;
  /** The state that storage holds, if this tab wrote it. */
  let saved: CacheState | undefined;
  let isKept = false;
  let restUntil = -Infinity;

  const locked = (job: () => Promise<unknown>) => exclusively(locks, storage.keyOf(MANIFEST), job);

  async function guarded(job: () => Promise<unknown>) {
    try {
      if (!isKept) await locked(job);
    } catch (error) {
      isKept = isUnreadable(error);
      report(error);
    }
  }

  async function pull() {
    const text = await storage.get(MANIFEST);
    if (text === known?.text) return;
    known = saved = undefined;
    if (text === undefined) return;

    const manifest = parseManifest(storage, text);
    const snapshot = await readParts(storage, manifest);
    if (!snapshot) {
      const problem = `the parts of "${storage.keyOf(MANIFEST)}" are not from one save, so the cache starts empty.`;
      report(new StrataError('torn-cache', `${problem} Without Web Locks, use one tab at a time.`));
      return removeAll(storage);
    }
    if (manifest.version === version && !context.isReset()) {
      const payload = { ...toRestore(definition, snapshot), isPeer: true };
      apply(context, cacheAction(definition, RESTORE, payload));
    }
    known = { text, manifest };
  }

  async function push(state: CacheState) {
    const before = known?.manifest.parts ?? [];
    const textOf = partWriter(definition, state);
    const parts = await writeParts(storage, before, changedParts(saved, state), textOf);
    const held = heldKeys(state);
    const manifest: Manifest = { format: FORMAT, version, at: clock.now(), held, parts };

    if (!parts.some(Boolean)) {
      if (known) await storage.remove(MANIFEST);
      known = undefined;
    } else if (!isEqual({ ...known?.manifest, at: manifest.at }, manifest)) {
      const text = JSON.stringify(manifest);
      await storage.set(MANIFEST, text);
      known = { text, manifest };
    }
    saved = state;
    await removeReplaced(storage, before, parts);
  }

  function drop() {
    known = saved = undefined;
    restUntil = clock.now() + REST;
    return removeAll(storage);
  }

  function isBehind() {
    const state = current();
    if (!state || isKept) return false;
    return !isSameData(saved, state) || saved?.usage?.held !== state.usage?.held;
  }

  return {
    pull: () => guarded(pull),
    isBehind,

    async save(isUrgent) {
      if (!isBehind() || (clock.now() < restUntil && !isUrgent)) return;
      await guarded(async () => {
        // Reading first keeps another tab's newer data, and never writes over what was not read.
        await pull();
        try {
          await push(current()!);
        } catch (error) {
          report(error);
          // The older copy would come back as fresh, without the writes that have settled since.
          await drop();
        }
      });
    },

    evict: () =>
      guarded(async () => {
        await pull();
        await drop();
      }),

    async erase() {
      await locked(drop);
      isKept = false;
      restUntil = -Infinity;
    },
  };
}
