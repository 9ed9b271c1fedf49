import { describe, StrataError } from '../../common/errors';
import { isPlainObject, MAX_DEPTH, setOwn, type Fields } from '../../common/json';

/** A place in the input, for error messages. */
export interface Place {
  /** What is being written, as in `result "issues"`. */
  subject: string;
  path: (string | number)[];
}

export function inputError(
  code: string,
  place: Place,
  expected: string,
  value: unknown,
  fix: string,
) {
  return new StrataError(
    code,
    `${place.subject} expects ${expected} at ${formatPath(place.path)}, but got ${describe(value)}.\n${fix}`,
  );
}

function formatPath([first, ...rest]: Place['path']): string {
  return first + rest.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('');
}

/** Steps into a field or an item. Step out again with `place.path.pop()`. */
export function enter(place: Place, step: string | number): void {
  if (place.path.push(step) <= MAX_DEPTH) return;
  throw new StrataError(
    'too-deep',
    `${place.subject} nests more than ${MAX_DEPTH} levels, from ${formatPath(place.path.slice(0, 6))} on. ` +
      'Write long chains as a flat list of entities. Only links may form cycles, and not in a ' +
      'guess, which is kept as JSON: there, give a link as an id.',
  );
}

export function isJsonScalar(value: unknown): boolean {
  const kind = typeof value;
  return kind === 'string' || kind === 'boolean' || value === null || Number.isFinite(value);
}

/** Copies a value that no shape names, so that the state stays plain JSON and the caller's own. */
export function copyJson(value: unknown, place: Place): unknown {
  if (isJsonScalar(value)) return value;
  if (Array.isArray(value)) {
    return Array.from(value, (item: unknown, index) => copyAt(index, item ?? null, place));
  }
  if (!isPlainObject(value)) {
    const fix = 'Convert it first; a date can be kept as text or a number.';
    throw inputError('not-json', place, 'plain JSON', value, fix);
  }
  const copy: Fields = {};
  for (const field in value) {
    if (value[field] !== undefined) setOwn(copy, field, copyAt(field, value[field], place));
  }
  return copy;
}

export function copyAt(step: string | number, value: unknown, place: Place): unknown {
  enter(place, step);
  const copy = copyJson(value, place);
  place.path.pop();
  return copy;
}
