import { describe, StrataError } from '../../common/errors';
import { isObject, type Fields } from '../../common/json';

// Each value carries the format in which its kind last changed. Later versions must read them all.
// The stored items, each after the app's key:
//
//   :cache               the manifest: `version`, `account`, the time, each part's checksum and cells
//   :cache:<cell>        a part of some 50 records, or a piece of a large one:
//                        `records`, `leases`, `marks`, id `aliases` and `links`
//   :cells               how many cells the cache may have used
//   :queues              the index of queues: each queue's id, its `account` and the tab that sends it
//   :queue:<id>          how many cells that queue has
//   :queue:<id>:<cell>   one `write` with its `rank`, or a piece of a large one
//   :reset               the note that storage is yet to be emptied, and of which accounts' writes
//
// A snapshot has the fields of a part, for the whole cache, with its time in place of `leases`.

/** Of snapshots, the cache's parts and the index of queues. */
export const FORMAT = 1;

/** Of the items that say what lies in which cell. */
export const CELL_FORMAT = 2;

const KEPT = 'It is left as it is; reset() removes it.';

/** Checks the version of a value, and then the rest with `isValid`. */
export function checkFormat<T>(
  value: unknown,
  subject: string,
  isValid: (value: Fields) => boolean,
  fix: string,
  newest: number = FORMAT,
): T {
  if (isObject(value) && typeof value.format === 'number' && value.format > newest) {
    throw new StrataError(
      'unknown-format',
      `${subject} has format ${value.format}, but this version reads format ${newest}. Upgrade redux-strata.`,
    );
  }
  if (isObject(value) && [FORMAT, newest].includes(value.format as number) && isValid(value))
    return value as T;
  throw new StrataError(
    'corrupt-data',
    `${subject} must be data that redux-strata wrote, but is ${describe(value)} that is not. ${fix}`,
  );
}

export function parseStored<T>(
  text: string,
  key: string,
  isValid: (value: Fields) => boolean,
  newest?: number,
): T {
  let value: unknown = text;
  try {
    value = JSON.parse(text);
  } catch {
    // The check below reports it.
  }
  return checkFormat(value, `the stored item "${key}"`, isValid, KEPT, newest);
}

/** Format 1 set no limit to an item, and AsyncStorage on Android takes more than it can read back. */
export const isTooBig = (error: unknown): boolean => /row too big/i.test(`${error}`);

/** An item of a newer format is not damaged. */
export const isDamaged = (error: unknown): boolean =>
  error instanceof StrataError && error.code === 'corrupt-data';

/** True for the errors that reading again will not cure. */
export const isUnreadable = (error: unknown): boolean =>
  error instanceof StrataError &&
  (['unknown-format', 'corrupt-data'].includes(error.code) || isTooBig(error));

export const isListOf = (value: unknown, isValid: (item: Fields) => boolean): boolean =>
  Array.isArray(value) && value.every((item) => isObject(item) && isValid(item));
