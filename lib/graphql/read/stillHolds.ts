import { typeOfKey } from '../../entities/records/keys';
import { stampOf } from '../../entities/records/stamps';
import { forEachChange, visible, type CacheState, type Entry } from '../../entities/records/state';
import { timeOf } from '../../ttl/freshness';
import type { Reading, Use } from './reading';

/** Tells whether a reading is also true of `state`, and if so moves it there. */
export type StillHolds = (reading: Reading, state: CacheState) => boolean;

/** Up to this many changed keys, searching them is quicker than looking a record up again. */
const FEW = 8;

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
    const { uses, tables, state: old } = reading;
    if (old === state) return true;
    const keys = changesSince(old, state);
    if (old.marks !== state.marks || old.aliases !== state.aliases) return false;
    if (tables.size > 0 && keys?.some((key) => tables.has(typeOfKey(key))) !== false) return false;

    for (const key of keys && keys.length < uses.size ? keys : uses.keys()) {
      const first = uses.get(key);
      if (!first) continue;
      const entry = visible(state, key);
      for (let use: Use | undefined = first; use; use = use.next) {
        if (use.entry === entry || showsTheSame(reading, use, entry)) continue;
        reading.changes = keys && keys.length < FEW ? { state, keys } : undefined;
        return false;
      }
    }
    if (reading.isRenewed && reading.deadline <= timeOf(state)) return false;
    reading.state = state;
    return true;
  };
}

function showsTheSame(reading: Reading, use: Use, after: Entry | undefined): boolean {
  const { selection, entry: before } = use;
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
  use.entry = after;
  return true;
}
