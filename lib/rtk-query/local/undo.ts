import type { UnknownAction } from 'redux';
import { hasSameItems } from '../../common/equality';
import { isObject } from '../../common/json';
import { hashOf, type Slot } from '../../plugin';
import { patchesIn, type ImmerPatch, type PatchPayload } from '../api/context';
import { adapt, type Api } from '../api/definitions';
import { editsBetween, valueAt, type Edit } from './edits';
import type { Local, LocalPatch } from './patches';

function signatureOf(patches: ImmerPatch[]): number {
  const text = ({ path, value }: ImmerPatch) =>
    JSON.stringify([path, value], (_, it) => (typeof it === 'bigint' ? `${it}` : it));
  return patches.reduce((sum, patch) => sum + hashOf(text(patch)), 0);
}

export function undoOf(slot: Slot, before: unknown, after: unknown, patches: ImmerPatch[]) {
  const reverse = patches.map(({ path }) => ({ path, value: valueAt(before, path) }));
  return { signature: signatureOf(reverse), edits: editsBetween(slot, after, before).edits };
}

type Thunk = (dispatch: (action: Thunk | UnknownAction) => unknown, ...rest: unknown[]) => unknown;

/** Has `updateQueryData` say that its patch is a new one, though it may be the reverse of an earlier. */
export function markNewPatches(api: Api): void {
  const util = api.util as unknown as { updateQueryData(...args: unknown[]): Thunk };
  adapt(util, 'updateQueryData', (update) => (...args) => (dispatch, ...rest) => {
    let isNew = true;
    const marking: typeof dispatch = (action) => {
      if (typeof action === 'function') return dispatch((_, ...more) => action(marking, ...more));
      const isPatch = isNew && patchesIn(api.reducerPath, action);
      return dispatch(
        isPatch ? { ...action, meta: { ...Object(action.meta), isNewPatch: true } } : action,
      );
    };
    const outcome = update(...args)(marking, ...rest);
    // Its `undo` keeps this `dispatch`.
    isNew = false;
    return outcome;
  });
}

/** The earlier patch that an action undoes. */
export function undoneBy({ patches = [] }: Local, { payload, meta }: UnknownAction) {
  const due = Object(meta).isNewPatch ? [] : patches.filter(({ undo }) => undo).reverse();
  const signature = due.length > 0 && signatureOf((payload as PatchPayload).patches);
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
  const isGone = (path: Edit['path']) =>
    valueAt(data, path) == null && isObject(valueAt(left, path));
  if (!edits.some(({ moves, path }) => moves || isGone(path))) return tracked;
  const shift = (it: LocalPatch) =>
    it.undo ? { ...it, undo: { ...it.undo, isShifted: true } } : it;
  return { ...tracked, patches: tracked.patches.map(shift) };
}
