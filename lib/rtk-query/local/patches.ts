import type { CacheState, Table } from '../../plugin';
import type { ApiContext } from '../api/context';
import { mutationsIn, takeOrder, trackingOf } from '../api/tracking';
import { joinCovers, type Covers, type Patch, type Patched } from '../requests/patchLog';
import type { Edit } from './edits';

/** RTK Query's undo is just another patch, so it is known by being the reverse of an earlier one. */
interface Undo {
  signature: number;
  edits: Edit[];
  /** Rows have been moved here since, so the indexes in the undo lead to others. */
  isShifted?: boolean;
}

export type LocalPatch = Patch & { undo?: Undo };

export interface Local extends Patched<LocalPatch> {
  /** The entry's `fulfilledTimeStamp`. One with another has come from elsewhere. */
  time: number | null;
}

export const entriesOf = (context: ApiContext, state?: CacheState) =>
  trackingOf(context, state).entries as Table<Local>;

/** Earlier patches are remembered as one, which has no undo. */
const MOST_PATCHES = 32;

/** If that has changed more entities, it counts as having changed them all. */
const MOST_ENTITIES = 500;

export function withPatch(tracked: Local, patch: LocalPatch): Local {
  const patches = [...tracked.patches, patch];
  if (patches.length <= MOST_PATCHES) return { ...tracked, patches };

  const [first, second] = patches.splice(0, 2) as [Patch, Patch];
  const joined =
    first.covers === true || second.covers === true || joinCovers(first.covers, second.covers);
  const covers = joined === true || Object.keys(joined).length > MOST_ENTITIES || joined;
  const isOpen = first.order === null || second.order === null;
  const order = isOpen ? null : Math.max(first.order!, second.order!);
  return { ...tracked, patches: [{ at: second.at, covers, order, by: second.by }, ...patches] };
}

/** A patch that the app makes now. */
export function newPatch(before: CacheState, covers: Covers | true) {
  const [at, state] = takeOrder(before);
  const mutations = mutationsIn(state);
  // A recipe runs as its mutation begins. The answers of earlier ones know nothing of its change.
  const isOwned = !!mutations.at(-1)?.hasRecipe;
  const by = mutations.slice(isOwned ? -1 : 0).map(({ order }) => order);
  const patch: Patch = { at, covers, order: by.length > 0 ? null : at, by };
  return { state, patch };
}

/** An answer replaces all that was patched, but an undo may still come. */
export const afterAnswer = (tracked: Local | undefined): LocalPatch[] =>
  tracked?.patches?.filter(({ undo }) => undo).map((patch) => ({ ...patch, covers: {} })) ?? [];
