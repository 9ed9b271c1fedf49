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

export interface Patch {
  at: number;
  /** What it changed. True for the whole entry. */
  covers: Covers | true;
  /** A request that began after this replaces it. Null while mutations from before it are under way. */
  order: number | null;
  /** The orders of the mutations whose answers replace it. */
  by: number[];
  /** What those answers have replaced. */
  freed?: Covers;
  /** When one of those mutations ended, and whether it failed. */
  ending?: { order: number; hasFailed: boolean };
}

export interface Patched<Kind extends Patch = Patch> extends Tracked {
  /** The order of its answer. */
  order: number;
  patches: Kind[];
}

/** An empty `field` stands for the entity's being there. */
function includes(covers: Covers | true | undefined, key: string, field: string): boolean {
  const fields = covers === true || covers?.[key];
  return fields === true || !!fields?.includes(field);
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

/** Whether a field that the cache has with `stamp` is newer than an entry's. */
export function isNewer({ order, patches }: Patched, key: string, field: string, stamp: Stamp) {
  for (let at = patches.length - 1; at >= 0; at--) {
    const patch = patches[at]!;
    if (!includes(patch.covers, key, field)) continue;
    if (includes(patch.freed, key, field)) return true;
    if (stamp.order <= (isCommitted(stamp) ? patch.at : (patch.order ?? Infinity))) return false;
  }
  return stamp.order > order;
}

/** Tells the patches of every api that a mutation has ended. `answered` is what its answer had, if it succeeded. */
export function endMutation(before: CacheState, mutation: number, answered?: () => Covers) {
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
    return { ...ended, ending, freed: joinCovers(patch.freed, within(patch.covers, stated)) };
  }

  return open.reduce<CacheState>(
    (state, { api, entry }) =>
      changeEntries(api, state, [put({ ...entry, patches: entry.patches.map(end) })]),
    ticked,
  );
}

const within = (covers: Covers | true, stated: Covers = {}): Covers =>
  Object.fromEntries(Object.entries(stated).filter(([key]) => covers === true || covers[key]));
