import { valueFromASTUntyped } from '@0no-co/graphql.web';
import { isEqual } from '../../common/equality';
import { describe } from '../../common/errors';
import { getOwn, isObject, toList, type Fields } from '../../common/json';
import { isTempId } from '../../plugin';
import type { SchemaField, SchemaReader } from '../schema/readSchema';
import type { TypeRef } from '../schema/typeRef';
import type { Arguments } from './operation';

export interface InputContext {
  schema: SchemaReader;
  /** Throws. Without it, what does not fit passes as it is. */
  fail?(place: string, problem: string): never;
  /** While a document is checked, each variable is a symbol that bears its name. */
  checkVariable?(name: string, type: TypeRef, place: string): void;
}

const BUILT_IN: Record<string, (value: unknown) => boolean> = {
  Int: Number.isInteger,
  Float: Number.isFinite,
  String: (value) => typeof value === 'string',
  Boolean: (value) => typeof value === 'boolean',
  ID: (value) => typeof value === 'string' || Number.isInteger(value),
};

export function valuesOf(args: Arguments, variables: Fields): Fields {
  const values: Fields = Object.create(null);
  for (const name in args) values[name] = valueFromASTUntyped(args[name]!, variables);
  return values;
}

/** Checks a value, and gives one form to all the values that a server would take as equal. */
export function coerceInput(
  context: InputContext,
  type: TypeRef,
  value: unknown,
  place: string,
): unknown {
  const refuse = (fix = '') =>
    context.fail?.(place, `expected ${type.text}, but got ${describe(value)}.${fix}`) ?? value;

  if (typeof value === 'symbol' && context.checkVariable)
    return context.checkVariable(value.description!, type, place);
  if (value == null) return type.nonNull ? refuse() : null;
  if (type.item) {
    return toList(value).map((item, index) =>
      coerceInput(context, type.item!, item, `${place}[${index}]`),
    );
  }

  const named = context.schema.type(type.name);
  if (named?.kind === 'input') {
    if (!isObject(value)) return refuse();
    const given = Object.values(value).filter((inner) => inner !== undefined);
    if (named.oneOf && (given.length !== 1 || given[0] === null))
      return refuse(' Give exactly one of its fields.');
    return coerceFields(context, named.fields, value, place, `${type.name} has no field`);
  }
  if (named?.kind === 'enum') {
    const { enumValues } = named;
    // A document was written against this schema, but a variable may hold what a newer server gave.
    const fits = context.checkVariable
      ? enumValues.has(value as string)
      : typeof value === 'string';
    return fits ? value : refuse(` Use ${[...enumValues].join(', ')}.`);
  }
  // A temporary id is text, even where the real one will be a number.
  if (getOwn(BUILT_IN, type.name)?.(value) === false && !(type.name === 'Int' && isTempId(value)))
    return refuse();
  return type.name === 'ID' ? String(value) : value;
}

/** Coerces arguments or the fields of an input object, and leaves out those at their default. */
export function coerceFields(
  context: InputContext,
  inputs: ReadonlyMap<string, SchemaField>,
  values: Fields,
  place: string,
  lacks = 'there is no argument',
): Fields {
  for (const name in values) {
    if (!inputs.has(name) && values[name] !== undefined)
      context.fail?.(place, `${lacks} "${name}".`);
  }
  const coerced: Fields = {};
  for (const { name, type, required, defaultValue } of inputs.values()) {
    const given = getOwn(values, name);
    if (given === undefined && !required) continue;
    // A default lets a nullable variable stand where null is not allowed.
    const expected = typeof given === 'symbol' && !required ? { ...type, nonNull: false } : type;
    const value = coerceInput(context, expected, given, `${place}.${name}`);
    if (!isDefault(context.schema, type, value, defaultValue)) coerced[name] = value;
  }
  return coerced;
}

function isDefault(schema: SchemaReader, type: TypeRef, value: unknown, fallback: unknown) {
  if (fallback === undefined) return false;
  // An input object's default may name that type again, so it is not followed further.
  const isInput = schema.type(type.name)?.kind === 'input';
  return !isInput && isEqual(value, coerceInput({ schema }, type, fallback, ''));
}
