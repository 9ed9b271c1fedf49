import type { UnknownAction } from 'redux';
import { INITIAL, itemsOf, type CacheState } from '../../../plugin';
import { patchesIn } from '../../api/context';
import { forEachEntity, type VisitEntity } from '../../api/data';
import { apisIn, trackingOf } from '../../api/tracking';
import { joinCovers, type Covers } from '../../requests/patchLog';
import { versionsOf, type Versions } from '../entry';
import { newPatch, withPatch, type LocalPatch } from '../patches';
import { undoneBy, undoOf, valueIn } from '../undo';
import { copiesIn, store, storeLinks } from './store';
import { carryOver, payloadOf, slotOf, trackAnew, type Subject, type Taken } from './subject';

// What the app has put into an entry: by a patch or its undo, by an upsert, or from a saved state.

/** Without an `action`, something other than a patch has changed the data. */
export function takePatch(subject: Subject, before: CacheState, action?: UnknownAction): Taken {
  const { context, entry, old } = subject;
  const known = subject.known!;
  const patches = action && patchesIn(context.path, action)!.patches;
  const reversed = action && undoneBy(known, action);
  const { isShifted, edits } = reversed?.undo ?? {};
  const { covers, ...versions } = isShifted
    ? carryOver(subject, [edits!, (path) => valueIn(patches!, path)])
    : carryOver(subject);

  if (reversed?.ending?.hasFailed) {
    const tracked = { ...known, patches: known.patches.filter((it) => it !== reversed) };
    const undone = joinCovers(reversed.covers as Covers, covers);
    return { state: before, tracked, ...versions, keys: new Set(Object.keys(undone)), undone };
  }

  const { state, patch } = newPatch(before, covers);
  const undo = patches && !isShifted && undoOf(slotOf(subject), old!.data, entry.data, patches);
  const others = known.patches.map((it) => (it === reversed ? withoutUndo(it) : it));
  const tracked = withPatch({ ...known, patches: others }, undo ? { ...patch, undo } : patch);
  return { state, tracked, ...versions, keys: guessedIn(state, covers) };
}

/** The app may have copied a guess along with the rows that it wrote. */
const guessedIn = ({ guessed }: CacheState, covers: Covers | true) =>
  new Set(itemsOf(guessed).flatMap(({ key }) => (covers === true || covers[key] ? key : [])));

const withoutUndo = ({ undo, ...patch }: LocalPatch): LocalPatch => patch;

export function takeUpsert(subject: Subject, before: CacheState): Taken {
  const { data } = subject.entry;
  const { state, patch } = newPatch(before, true);
  const taken = takeData(subject, state, { confirmed: data, answered: data }, INITIAL, patch.at);
  return { ...taken, tracked: withPatch(taken.tracked, patch), keys: guessedIn(state, true) };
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
