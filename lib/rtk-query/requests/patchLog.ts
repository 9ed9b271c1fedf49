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
  /** What those answers had for the entities that it changed. */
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

/** Tells the patches of every api that a mutation has ended. `answered` is what its answer had, if it succeeded. */
export function endMutation(before: CacheState, mutation: number, answered?: () => Stated) {
  const open = apisIn(before).flatMap((api) =>
    (itemsOf(trackingOf(api, before).entries) as Patched[])
      .filter(({ patches }) => patches?.some(({ order }) => order === null))
      .map((entry) => ({ api, entry })),
  );
  if (open.length === 0) return before;

  const [now, ticked] = takeOrder(before);
  const earliest = mutationsIn(before)[0]?.order ?? Infinity;
  const stated = answered?.();

  function end(patch: Patch): Patch {
    if (patch.order !== null) return patch;
    const ended = { ...patch, order: patch.at < earliest ? now : null };
    if (!patch.by.includes(mutation)) return ended;
    const ending = { order: now, hasFailed: !answered };
    return { ...ended, ending, answered: withStated(patch, stated) };
  }

  return open.reduce<CacheState>(
    (state, { api, entry }) =>
      changeEntries(api, state, [put({ ...entry, patches: entry.patches.map(end) })]),
    ticked,
  );
}

function withStated({ covers, answered }: Patch, stated: Stated = {}): Stated {
  const all = { ...answered };
  for (const key in stated)
    if (covers === true || covers[key]) all[key] = { ...stated[key], ...all[key] };
  return all;
}
