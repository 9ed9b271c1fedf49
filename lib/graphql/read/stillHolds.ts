import {
  forEachChange,
  hashOf,
  knownAsOf,
  stampOf,
  timeOf,
  typeOfKey,
  visible,
  type CacheState,
  type Entry,
} from '../../plugin';
import type { Selection } from '../document/plan';
import { allDependencies, bucketOf, Dependency } from './dependencies';
import type { Reading } from './reading';

/** Tells whether a reading is also true of `state`, and if so moves it there. */
export type StillHolds = (reading: Reading, state: CacheState) => boolean;

type Hashed = Pick<Dependency, 'key' | 'hash'>;

/** Mounted readers all go from one state to the next, so they share one comparison of the two. */
export function createChangeTracker(): StillHolds {
  let before: CacheState | undefined;
  let latest: CacheState | undefined;
  let changed: Hashed[] | undefined;

  function changesSince(old: CacheState, state: CacheState) {
    if (state !== latest) [before, latest, changed] = [latest, state, undefined];
    if (old !== before) return undefined;
    if (!changed) {
      const changes: Hashed[] = (changed = []);
      forEachChange(old, state, (key) => changes.push({ key, hash: hashOf(key) }));
    }
    return changed;
  }

  return (reading, state) => {
    const { dependencies, tables, state: old } = reading;
    if (old === state) return true;
    const changes = changesSince(old, state);
    if (old.marks !== state.marks || old.aliases !== state.aliases) return false;
    if (tables.size > 0 && changes?.some(({ key }) => tables.has(typeOfKey(key))) !== false)
      return false;

    if (changes && changes.length <= dependencies.size) {
      for (const { hash } of changes)
        for (
          let dependency = bucketOf(dependencies, hash);
          dependency;
          dependency = dependency.next
        )
          if (dependency.hash === hash && !holds(reading, dependency, state)) return false;
    } else if (
      !allDependencies(dependencies).every((dependency) => holds(reading, dependency, state))
    )
      return false;
    if (reading.isRenewed && reading.deadline <= timeOf(state)) return false;
    reading.state = state;
    return true;
  };
}

function holds(reading: Reading, { key, hash, selection }: Dependency, state: CacheState): boolean {
  const before = visible(reading.state, key, hash);
  const after = visible(state, key, hash);
  return before === after || showsTheSame(reading, before, after, selection);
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
    if (knownAsOf(now) < knownAsOf(old) || (now.at ?? Infinity) < (old.at ?? Infinity))
      return false;
    reading.isRenewed = true;
  }
  return true;
}
