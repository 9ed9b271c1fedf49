import { isEqual } from '../../common/equality';
import { idOfKey, typeOfKey } from '../../kernel/records/keys';
import type { CacheState, Entry } from '../../kernel/records/state';
import { lookup } from '../../kernel/records/table';
import type { Change } from './effect';
import type { List } from './list';

// A push or a load may bring a new row before the answer to its create says that it is the guessed one.

type Doubles = CacheState['doubles'];

/** Adds each of the `strangers`, rows that are new to the cache, that has all the values of a guessed row. */
export function findDoubles(state: CacheState, guesses: Change[], strangers: Entry[]): Doubles {
  const doubles: Doubles = {};
  const free = new Set(strangers);
  for (const { key, before, after } of guesses) {
    if (before !== null) continue;
    const row = lookup(state.guessed, key)!.created ?? after;
    const isSame = (other: Entry) =>
      typeOfKey(other.key) === typeOfKey(key) &&
      Object.entries(row!).every(
        ([field, value]) => value === idOfKey(key) || isEqual(value, other.row![field]),
      );
    const match = row && !state.doubles?.[key] && [...free].find(isSame);
    if (match) free.delete(match);
    const double = match ? match.key : state.doubles?.[key];
    if (double) doubles[key] = double;
  }
  return Object.keys(doubles).length > 0 ? doubles : undefined;
}

/** Has each guessed row take the place of its double, so that it keeps its key and later guesses. */
export function withoutDoubles(list: List, guesses: Change[], doubles: Doubles): Change[] {
  if (!doubles) return guesses;
  return guesses.flatMap((guess) => {
    const double = list.keys.includes(doubles[guess.key]!) && list.rowOf(doubles[guess.key]);
    return double ? [guess, { ...guess, key: double.key, before: double.row, after: null }] : guess;
  });
}
