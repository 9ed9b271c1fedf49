import { typeOfKey } from '../../entities/records/keys';
import { stampOf } from '../../entities/records/stamps';
import { forEachChange, visible, type CacheState, type Entry } from '../../entities/records/state';
import { timeOf } from '../../ttl/age/freshness';
import type { Selection } from '../document/plan';
import type { Reading } from './reading';

/** Tells whether a reading is also true of `state`, and if so moves it there. */
export type StillHolds = (reading: Reading, state: CacheState) => boolean;

/** Mounted readers all go from one state to the next, so they share one comparison of the two. */
export function createChangeTracker(): StillHolds {
  let before: CacheState | undefined;
  let latest: CacheState | undefined;
  let changed: string[] | undefined;

  function changesSince(old: CacheState, state: CacheState): string[] | undefined {
    if (state !== latest) [before, latest, changed] = [latest, state, undefined];
    if (old !== before) return undefined;
    if (!changed) {
      const keys: string[] = (changed = []);
      forEachChange(old, state, (key) => keys.push(key));
    }
    return changed;
  }

  return (reading, state) => {
    const { tables, state: old } = reading;
    if (old === state) return true;
    const keys = changesSince(old, state);
    if (old.marks !== state.marks || old.aliases !== state.aliases) return false;
    if (tables.size > 0 && keys?.some((key) => tables.has(typeOfKey(key))) !== false) return false;

    if (!isUntouched(reading, keys) && !recordsHold(reading, state, keys)) return false;
    if (reading.isRenewed && reading.deadline <= timeOf(state)) return false;
    reading.state = state;
    return true;
  };
}

const isUntouched = ({ keys }: Reading, changed: string[] | undefined) =>
  !!keys && !!changed && changed.length <= keys.size && !changed.some((key) => keys.has(key));

function recordsHold(reading: Reading, state: CacheState, changed: string[] | undefined): boolean {
  const { parts, records } = reading;
  const holds =
    holdsFor(records, reading, state, changed) &&
    parts.every((it) => !it || holdsFor(it.values, reading, state, changed, it.selection));
  if (holds && !reading.keys) {
    const keys = (reading.keys = new Set(records));
    for (const part of parts) part?.values.forEach((_, key) => keys.add(key));
  }
  return holds;
}

/** Compares the records that were `read`, or else those that have `changed` if they are fewer. */
function holdsFor(
  read: ReadonlySet<string> | ReadonlyMap<string, unknown>,
  reading: Reading,
  state: CacheState,
  changed: string[] | undefined,
  selection?: Selection,
): boolean {
  const isFewer = changed && changed.length <= read.size;
  for (const key of isFewer ? changed : [...read.keys()]) {
    if (isFewer && !read.has(key)) continue;
    const before = visible(reading.state, key);
    const after = visible(state, key);
    if (before !== after && !showsTheSame(reading, before, after, selection)) return false;
  }
  return true;
}

function showsTheSame(
  reading: Reading,
  before?: Entry,
  after?: Entry,
  selection?: Selection,
): boolean {
  if (!before?.row || !after?.row) return before?.row === after?.row;
  const isSameRow = before.row === after.row;
  if (!selection) return isSameRow && before.stamp === after.stamp;

  for (const key of selection.keys) {
    if (!isSameRow && before.row[key] !== after.row[key]) return false;
    const old = stampOf(before, key);
    const now = stampOf(after, key);
    if (old === now) continue;
    // A newer stamp only puts the deadline off, which can wait until that deadline comes.
    if (now.order < old.order || (now.at ?? Infinity) < (old.at ?? Infinity)) return false;
    reading.isRenewed = true;
  }
  return true;
}
