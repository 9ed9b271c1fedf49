import { inputError, isId, isTempId, type Place } from '../../plugin';
import type { Model } from '../model';
import type { TypeRef } from '../schema/typeRef';
import type { GraphQLAnswerError } from '../transports/transport';

/** The paths at which a null stands for an error, and says nothing about the data. */
export function failuresOf(errors: readonly GraphQLAnswerError[]): Set<string> {
  return new Set(
    errors.flatMap(({ path }) =>
      Array.isArray(path) ? path.map((_, end) => ['data', ...path.slice(0, end + 1)].join()) : [],
    ),
  );
}

export function fitsScalar({ schema }: Model, { name }: TypeRef, value: unknown): boolean {
  // A temporary id is text, even where the real one will be a number.
  if (name === 'ID' || (name === 'Int' && isTempId(value))) return isId(value);
  if (name === 'Int' || name === 'Float') return typeof value === 'number';
  if (name === 'Boolean') return typeof value === 'boolean';
  const isText = name === 'String' || schema.type(name)?.kind === 'enum';
  return isText ? typeof value === 'string' : value !== undefined;
}

export function mismatch(place: Place, expected: string, value: unknown) {
  const fix = "Check what was sent, and that the client's schema is the server's.";
  return inputError('answer-mismatch', place, expected, value, fix);
}
