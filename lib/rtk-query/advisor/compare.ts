import { isPlainObject, kindOf, type Fields } from '../../common/json';
import { isShortened } from '../isShortened';
import { ID_FIELDS, idIn, isMap } from './ids';
import { UNREAD } from './snapshot';

/** How one value stands to another. `unknown` also covers another form, such as an id for an object. */
export type Verdict = 'same' | 'differs' | 'shorter' | 'longer' | 'unknown';

/** Compares two snapshots of a field. Objects with ids go by those, as they are compared apart. */
export function compare(a: unknown, b: unknown): Verdict {
  if (a === UNREAD || b === UNREAD || a === undefined || b === undefined) return 'unknown';
  if (a === b || Object.is(a, b)) return 'same';
  if (a === null || b === null) return 'differs';
  if (kindOf(a) !== kindOf(b)) return 'unknown';
  if (a instanceof Date) return Object.is(+a, Number(b)) ? 'same' : 'differs';
  if (Array.isArray(a)) return compareLists(a, b as unknown[]);
  if (isPlainObject(a)) return compareObjects(a, b as Fields);
  return isShortened(a, b) ? 'shorter' : isShortened(b, a) ? 'longer' : 'differs';
}

function compareLists(a: unknown[], b: unknown[]): Verdict {
  const verdicts = a.slice(0, b.length).map((item, at) => compare(item, b[at]));
  if (verdicts.some(isDifference)) return 'differs';
  if (a.length !== b.length) return a.length < b.length ? 'shorter' : 'longer';
  return verdicts.includes('unknown') ? 'unknown' : 'same';
}

function compareObjects(a: Fields, b: Fields): Verdict {
  const id = ID_FIELDS.find((field) => idIn(a, field) && idIn(b, field));
  if (id) return idIn(a, id) === idIn(b, id) ? 'same' : 'differs';
  const shared = sharedFields(a, b);
  const hasSameKeys = [a, b].every((it) => Object.keys(it).length === shared.length);
  if (!hasSameKeys && isMap(a) && isMap(b)) return 'differs';

  const verdicts = shared.map((field) => compare(a[field], b[field]));
  const [difference, ...others] = new Set(verdicts.filter(isDifference));
  if (difference) return others.length > 0 ? 'differs' : difference;
  return hasSameKeys && !verdicts.includes('unknown') ? 'same' : 'unknown';
}

export const isDifference = (verdict: Verdict): boolean =>
  verdict !== 'same' && verdict !== 'unknown';

export const sharedFields = (a: Fields, b: Fields): string[] =>
  Object.keys(a).filter((field) => Object.hasOwn(b, field));

export const lengthOf = (value: unknown): number =>
  typeof value === 'string' || Array.isArray(value) ? value.length : 0;
