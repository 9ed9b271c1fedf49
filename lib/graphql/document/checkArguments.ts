import type { ArgumentNode, ValueNode } from '@0no-co/graphql.web';
import { keepDigits } from '../schema/keepDigits';
import type { SchemaField, SchemaReader } from '../schema/readSchema';
import type { TypeRef } from '../schema/typeRef';
import { coerceFields, valuesOf, type InputContext } from './inputs';
import { documentError, type Arguments, type Operation } from './operation';

function variablesIn(value: ValueNode): string[] {
  if (value.kind === 'Variable') return [value.name.value];
  if (value.kind === 'ListValue') return value.values.flatMap(variablesIn);
  return value.kind === 'ObjectValue' ? value.fields.flatMap((it) => variablesIn(it.value)) : [];
}

export const variablesOf = (parts: readonly { args: Arguments }[]): string[] =>
  parts.flatMap(({ args }) => Object.values(args).flatMap(variablesIn));

/** Checks the arguments of a field or a directive. With no `inputs`, any will do. */
export function checkArguments(
  schema: SchemaReader,
  operation: Operation,
  nodes: readonly ArgumentNode[] | undefined,
  inputs: ReadonlyMap<string, SchemaField> | undefined,
  place: string,
): Arguments {
  const args = Object.fromEntries(
    (nodes ?? []).map(({ name: { value: name }, value }) => [
      name,
      keepDigits(value, schema, inputs?.get(name)?.type.name),
    ]),
  );
  const symbols: Record<string, symbol> = Object.create(null);
  const fail = (at: string, problem: string): never => {
    throw documentError(operation, at, problem);
  };

  for (const name of variablesOf([{ args }])) {
    const variable = operation.variables.get(name);
    if (variable) variable.uses++;
    // A fragment read by itself has nowhere to declare its variables.
    else if (operation.kind !== 'fragment')
      fail(place, `$${name} is not declared. Add it to the operation.`);
    symbols[name] = Symbol(name);
  }

  const checkVariable: InputContext['checkVariable'] = (name, expected, at) => {
    const { type, defaultValue } = operation.variables.get(name) ?? {};
    if (type && !fits(defaultValue ? { ...type, nonNull: true } : type, expected))
      fail(at, `expected ${expected.text}, but $${name} is declared as ${type.text}.`);
  };
  if (inputs) coerceFields({ schema, fail, checkVariable }, inputs, valuesOf(args, symbols), place);
  return args;
}

function fits(given: TypeRef, expected: TypeRef): boolean {
  if (expected.nonNull && !given.nonNull) return false;
  if (given.item && expected.item) return fits(given.item, expected.item);
  return !given.item && !expected.item && given.name === expected.name;
}
