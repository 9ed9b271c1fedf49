import { hasSameItems } from '../../common/equality';
import { hashOf, type CacheState, type Slot, type Table } from '../../plugin';
import type { ApiContext, ImmerPatch } from '../api/context';
import { mutationsIn, takeOrder, trackingOf } from '../api/tracking';
import { joinCovers, type Covers, type Patch, type Patched } from '../requests/patchLog';
import { editsBetween, valueAt, type Edit } from './edits';

/** RTK Query's undo is just another patch, so it is known by being the reverse of an earlier one. */
interface Undo {
  signature: number;
  edits: Edit[];
  /** A mutation's recipe made the patch. */
  isOwned: boolean;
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

/** A patch that the app makes now. `isOwned` says that it seems to come from a mutation's recipe. */
export function newPatch(before: CacheState, covers: Covers | true) {
  const [at, state] = takeOrder(before);
  const mutations = mutationsIn(state);
  // A recipe runs as its mutation begins. The answers of earlier ones know nothing of its change.
  const isOwned = !!mutations.at(-1)?.hasRecipe;
  const by = mutations.slice(isOwned ? -1 : 0).map(({ order }) => order);
  const patch: Patch = { at, covers, order: by.length > 0 ? null : at, by };
  return { state, patch, isOwned };
}

/** An answer replaces all that was patched, but an undo may still come. */
export const afterAnswer = (tracked: Local | undefined): LocalPatch[] =>
  tracked?.patches?.filter(({ undo }) => undo).map((patch) => ({ ...patch, covers: {} })) ?? [];

function signatureOf(patches: ImmerPatch[]): number {
  const text = ({ path, value }: ImmerPatch) =>
    JSON.stringify([path, value], (_, it) => (typeof it === 'bigint' ? `${it}` : it));
  return patches.reduce((sum, patch) => sum + hashOf(text(patch)), 0);
}

export function undoOf(slot: Slot, before: unknown, after: unknown, patches: ImmerPatch[]) {
  const reverse = patches.map(({ path }) => ({ path, value: valueAt(before, path) }));
  return { signature: signatureOf(reverse), edits: editsBetween(slot, after, before).edits };
}

/** The earlier patch that `patches` seem to undo. */
export function undoneBy(state: CacheState, tracked: Local | undefined, patches: ImmerPatch[]) {
  // A recipe undoes its patch as its mutation ends. At any other time the reverse is the next recipe's.
  const isDue = ({ undo, ending }: LocalPatch) =>
    undo && (!undo.isOwned || (ending && ending.order > (mutationsIn(state).at(-1)?.order ?? 0)));
  const due = tracked?.patches?.filter(isDue).reverse() ?? [];
  const signature = due.length > 0 && signatureOf(patches);
  return due.find(({ undo }) => undo!.signature === signature);
}

/** The value that `patches` put at a path. */
export function valueIn(patches: ImmerPatch[], path: ImmerPatch['path']): unknown {
  const patch = patches.find((it) => hasSameItems(it.path, path.slice(0, it.path.length)));
  return patch && valueAt(patch.value, path.slice(patch.path.length));
}

/** Notes that the cache has turned the data that RTK Query left into `data`. */
export function afterShowing(tracked: Local, slot: Slot, left: unknown, data: unknown): Local {
  const isExact = ({ undo }: LocalPatch) => undo && !undo.isShifted;
  if (left === data || !tracked.patches.some(isExact)) return tracked;
  const { edits } = editsBetween(slot, left, data);
  if (!edits.some(({ moves, path }) => moves || valueAt(data, path) == null)) return tracked;
  const shift = (it: LocalPatch) =>
    it.undo ? { ...it, undo: { ...it.undo, isShifted: true } } : it;
  return { ...tracked, patches: tracked.patches.map(shift) };
}
