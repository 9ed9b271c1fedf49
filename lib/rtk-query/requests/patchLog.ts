import type { Fields } from '../../common/json';
import { itemsOf, put, type CacheState, type Stamp } from '../../plugin';
import {
  apisIn,
  changeEntries,
  mutationsIn,
  takeOrder,
  trackingOf,
  type Tracked,
} from '../api/tracking';

// With `edits: 'local'`, an entry remembers what the app has changed in it, and so which of the
// cache's values are newer than its own.

/** By entity, some of its fields or all of it. */
export type Covers = Record<string, string[] | true>;

/** By entity, the fields that an answer had. */
export type Stated = Record<string, Fields>;

export interface Patch {
  at: number;
  /** What it changed. True for the whole entry. */
  covers: Covers | true;
  /** A request that began after this replaces it. Null while mutations from before it are under way. */
  order: number | null;
  /** The orders of the mutations whose answers replace it. */
  by: number[];
  /** What the answers that replace it had for the entities that it changed. */
  answered?: Stated;
  /** When one of those mutations ended, and whether it failed. */
  ending?: { order: number; hasFailed: boolean };
}

export interface Patched<Kind extends Patch = Patch> extends Tracked {
  /** The order of its answer. */
  order: number;
  /** Whether the cache got all of that answer. It does not get an upsert, or every saved entry. */
  isAnswered?: true;
  patches: Kind[];
}

export function addCover(covers: Covers, key: string, fields: string[] | true): void {
  const known = covers[key] ?? [];
  covers[key] = known === true || fields === true || [...new Set([...known, ...fields])];
}

export function joinCovers(a: Covers | undefined, b: Covers): Covers {
  const joined = { ...a };
  for (const [key, fields] of Object.entries(b)) addCover(joined, key, fields);
  return joined;
}

/** A committed guess is dated from its commit, and an answer from its request. */
export const isCommitted = ({ order, sent = order }: Stamp): boolean => sent < order;

/** Changes some of the patches of every api. */
function changePatches(
  before: CacheState,
  isDue: (patch: Patch) => boolean,
  change: (patch: Patch) => Patch,
) {
  return apisIn(before).reduce((state, api) => {
    const changes = (itemsOf(trackingOf(api, state).entries) as Patched[])
      .filter(({ patches }) => patches?.some(isDue))
      .map((entry) =>
        put({ ...entry, patches: entry.patches.map((it) => (isDue(it) ? change(it) : it)) }),
      );
    return changeEntries(api, state, changes);
  }, before);
}

/** Of two answers for one field, `first` is kept. */
function joinStated({ covers }: Patch, first: Stated = {}, second: Stated = {}): Stated {
  const keys = Object.keys({ ...first, ...second }).filter((key) => covers === true || covers[key]);
  return Object.fromEntries(keys.map((key) => [key, { ...second[key], ...first[key] }]));
}

/** Tells the patches that a mutation has ended. `answered` gives what its answer had, if it succeeded. */
export function endMutation(before: CacheState, mutation: number, answered?: () => Stated) {
  const [now, ticked] = takeOrder(before);
  const earliest = mutationsIn(before)[0]?.order ?? Infinity;
  let stated: Stated | undefined;

  function end(patch: Patch): Patch {
    const ended = { ...patch, order: patch.at < earliest ? now : null };
    if (!patch.by.includes(mutation)) return ended;
    stated ??= answered?.();
    const ending = { order: now, hasFailed: !answered };
    return { ...ended, ending, answered: joinStated(patch, patch.answered, stated) };
  }
  const state = changePatches(ticked, ({ order }) => order === null, end);
  return state === ticked ? before : state;
}

/** Tells the patches that a query replaces what its answer had, where the cache does not date that from the query. */
export function noteAnswer(state: CacheState, query: number, stated: Stated): CacheState {
  const isReplaced = ({ order, covers }: Patch) =>
    order !== null &&
    order < query &&
    (covers === true || Object.keys(covers).some((it) => stated[it]));
  return changePatches(state, isReplaced, (it) => ({
    ...it,
    answered: joinStated(it, stated, it.answered),
  }));
}
