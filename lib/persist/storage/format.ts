import { describe, StrataError } from '../../common/errors';
import { isObject, type Fields } from '../../common/json';

/** The version of every stored value and of snapshots. Later versions must still read this one. */
export const FORMAT = 1;

const KEPT = 'It is left as it is; reset() removes it.';

/** Checks the version of a value, and then the rest with `isValid`. */
export function checkFormat<T>(
  value: unknown,
  subject: string,
  isValid: (value: Fields) => boolean,
  fix: string,
): T {
  if (isObject(value) && typeof value.format === 'number' && value.format > FORMAT) {
    throw new StrataError(
      'unknown-format',
      `${subject} has format ${value.format}, but this version reads format ${FORMAT}. Upgrade redux-strata.`,
    );
  }
  if (isObject(value) && value.format === FORMAT && isValid(value)) return value as T;
  throw new StrataError(
    'corrupt-data',
    `${subject} must be data that redux-strata wrote, but is ${describe(value)} that is not. ${fix}`,
  );
}

export function parseStored<T>(text: string, key: string, isValid: (value: Fields) => boolean): T {
  let value: unknown = text;
  try {
    value = JSON.parse(text);
  } catch {
    // The check below reports it.
  }
  return checkFormat(value, `the stored item "${key}"`, isValid, KEPT);
}

/** True for the errors above, which reading again will not cure. */
export const isUnreadable = (error: unknown): boolean =>
  error instanceof StrataError && ['unknown-format', 'corrupt-data'].includes(error.code);

export const isListOf = (value: unknown, isValid: (item: Fields) => boolean): boolean =>
  Array.isArray(value) && value.every((item) => isObject(item) && isValid(item));
