import { describe, StrataError } from '../../common/errors';
import { isPlainObject, MAX_DEPTH, setOwn, type Fields } from '../../common/json';
import type { EntityType, Slot } from '../definition/layout';
import { isId } from '../records/keys';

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
  const [path, got] = [formatPath(place.path), describe(value)];
  return new StrataError(
    code,
    process.env.NODE_ENV !== 'production'
      ? `${place.subject} expects ${expected} at ${path}, but got ${got}.\n${fix}`
      : [place.subject, expected, path, got].join('; '),
  );
}

export function mismatch(place: Place, slot: Slot, value: unknown) {
  if (slot.only && typeof value === 'number' && !isId(value)) return badId(place, slot.only, value);
  const fix = process.env.NODE_ENV !== 'production' ? adviceOn(slot, value) : '';
  return inputError('shape-mismatch', place, slot.label, value, fix);
}

function adviceOn(slot: Slot, value: unknown): string {
  if (slot.item?.only && isPlainObject(value)) {
    const { label } = slot.item;
    return `Use the shape '${label}' for a single entity, { field: ['${label}'] } for a list inside an object, or { '[id]': '${label}' } for a map.`;
  }
  if (slot.only && Array.isArray(value)) return `Use the shape ['${slot.label}'] for a list.`;
  if (slot.types && !slot.only && isId(value))
    return 'An id does not say which type it is. Give an object with the id and the type.';
  return 'Check what the server sent, or correct the shape.';
}

export function badId(place: Place, { name }: EntityType, id: unknown) {
  const fix = Number.isFinite(id)
    ? 'A number past 2^53 has lost digits, and may stand for several ids. Have the server send it as text.'
    : `Set types.${name}.id to the field or function that gives one.`;
  return inputError('bad-id', place, `a string or an exact number as the id of ${name}`, id, fix);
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
      'Write long chains as a flat list of entities. Only links may form cycles.',
  );
}

export function isJsonScalar(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value);
  return typeof value === 'string' || typeof value === 'boolean' || value === null;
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
