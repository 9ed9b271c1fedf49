import { INITIAL, type CacheState } from '../../../plugin';
import type { ImmerPatch } from '../../api/context';
import { forEachEntity, type VisitEntity } from '../../api/data';
import { apisIn, trackingOf } from '../../api/tracking';
import type { Covers } from '../../requests/patchLog';
import { versionsOf, type Versions } from '../entry';
import { newPatch, undoneBy, undoOf, valueIn, withPatch, type LocalPatch } from '../patches';
import { copiesIn, store, storeLinks } from './store';
import { carryOver, payloadOf, slotOf, trackAnew, type Subject, type Taken } from './subject';

// What the app has put into an entry: by a patch or its undo, by an upsert, or from a saved state.

/** Without `patches`, something other than `updateQueryData` has changed the data. */
export function takePatch(subject: Subject, before: CacheState, patches?: ImmerPatch[]): Taken {
  const { entry, old } = subject;
  const known = subject.known!;
  const undone = patches && undoneBy(before, known, patches);
  const { isShifted, edits } = undone?.undo ?? {};
  const { covers, ...versions } = isShifted
    ? carryOver(subject, [edits!, (path) => valueIn(patches!, path)])
    : carryOver(subject);

  if (undone?.ending?.hasFailed) {
    const tracked = { ...known, patches: known.patches.filter((it) => it !== undone) };
    const keys = new Set(Object.keys({ ...(undone.covers as Covers), ...covers }));
    return { state: before, tracked, ...versions, keys, isUndone: true };
  }

  const { state, patch, isOwned } = newPatch(before, covers);
  const undo = patches && !isShifted && undoOf(slotOf(subject), old!.data, entry.data, patches);
  const others = known.patches.map((it) => (it === undone ? withoutUndo(it) : it));
  const added = undo ? { ...patch, undo: { ...undo, isOwned } } : patch;
  return { state, tracked: withPatch({ ...known, patches: others }, added), ...versions };
}

const withoutUndo = ({ undo, ...patch }: LocalPatch): LocalPatch => patch;

export function takeUpsert(subject: Subject, before: CacheState): Taken {
  const { data } = subject.entry;
  const { state, patch } = newPatch(before, true);
  const taken = takeData(subject, state, { confirmed: data, answered: data }, INITIAL, patch.at);
  return { ...taken, tracked: withPatch(taken.tracked, patch) };
}

/**
 * Takes an entry from a server or from storage. Only its time can tell whether it is newer than this
 * store's requests. Those that come together share the order `now`: each may have patches, so none wins.
 */
export function takeSaved(subject: Subject, before: CacheState, now: number): Taken {
  const began = subject.entry.startedTimeStamp ?? 0;
  const times = apisIn(before).flatMap((api) => {
    const { firstAt, heardAt } = trackingOf(api, before);
    return heardAt === null ? [] : [firstAt ?? 0, heardAt];
  });
  const stored = times.length > 0 && began > Math.max(...times) ? now : INITIAL;
  const own = times.length > 0 && began <= Math.min(...times) ? INITIAL : now;
  const state = { ...before, tick: Math.max(before.tick, now + 1) };
  return { ...takeData(subject, state, versionsOf(subject.entry), stored, own), keys: true };
}

/** The cache gets the data at the order `stored`, and the entry follows what is later than `own`. */
function takeData(
  subject: Subject,
  before: CacheState,
  versions: Versions,
  stored: number,
  own: number,
): Taken {
  const { context } = subject;
  const inData = (visit: VisitEntity) => forEachEntity(slotOf(subject), versions.confirmed, visit);
  const payload = payloadOf(subject, versions);
  const state = storeLinks(context, store(context, before, stored, copiesIn(inData)), payload);
  return { state, tracked: trackAnew(subject, payload.key, own), ...versions, result: 'entry' };
}
