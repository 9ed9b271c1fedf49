import type { ExecutableDefinitionNode } from 'graphql';
import { StrataError } from '../../common/errors';
import type { ClientSchema } from '../../graphql/schema/clientSchema';
import { mayBeNamespace } from '../../graphql/schema/isNamespace';
import { readSchema, type SchemaReader } from '../../graphql/schema/readSchema';
import { createKeeper, needsNoArguments, type Keeper } from './createKeeper';
import { findUses } from './findUses';

const BUILT_IN_SCALARS = ['Boolean', 'Float', 'ID', 'Int', 'String'];

/** Keeps what the documents need, and what the client needs to write the named mutations. */
export function trimSchema(
  whole: ClientSchema,
  definitions: ExecutableDefinitionNode[],
  mutations?: readonly string[],
): ClientSchema {
  const schema = readSchema(whole);
  const keeper = createKeeper(schema);
  const { mutation = '', subscription = '' } = schema.roots;
  const fieldNames = (type: string) => schema.type(type)?.fields.keys() ?? [];

  for (const name of [...Object.values(schema.roots), ...BUILT_IN_SCALARS]) keeper.name(name);
  for (const directive of Object.keys(whole.directives)) {
    for (const arg of schema.directive(directive)!.values()) keeper.name(arg.type.name);
  }
  findUses(schema, definitions, keeper);
  // No document shows these: a mutation can be called, and a channel opened, by name alone.
  for (const name of mutations ?? fieldNames(mutation)) keepMutation(schema, keeper, name);
  for (const name of fieldNames(subscription)) keeper.field(subscription, name);

  const isKept = (name: string) => keeper.kept.has(name);
  const keptFields = <T>(fields: Record<string, T>, type: string) =>
    pick(fields, (name) => keeper.kept.get(type)!.has(name));
  return {
    ...whole,
    objects: pick(whole.objects, isKept, keptFields),
    interfaces: pick(whole.interfaces, isKept, keptFields),
    possibleTypes: pick(whole.possibleTypes, isKept, (names) => names.filter(isKept)),
    inputs: pick(whole.inputs, isKept),
    oneOf: whole.oneOf.filter(isKept),
    enums: pick(whole.enums, isKept),
    scalars: whole.scalars.filter(isKept),
    trimmed: true,
  };
}

function keepMutation(schema: SchemaReader, keeper: Keeper, name: string): void {
  const root = schema.roots.mutation ?? '';
  const field = schema.field(root, name);
  if (!field) {
    throw new StrataError('usage', `the schema has no mutation "${name}". Check its spelling.`);
  }
  keeper.field(root, name);
  // The returned type may be a payload, in which case the entities are one level down.
  for (const payload of schema.type(field.type.name)?.possibleTypes ?? []) {
    // By its other fields the client tells that it is no payload, and must not be selected whole.
    const keepsAll = mayBeNamespace(schema, payload, field);
    for (const part of schema.type(payload)!.fields.values()) {
      if (keepsAll || needsNoArguments(part)) keeper.field(payload, part.name);
    }
  }
}

function pick<T>(
  table: Record<string, T>,
  test: (name: string) => boolean,
  change: (value: T, name: string) => T = (value) => value,
): Record<string, T> {
  const entries = Object.entries(table).filter(([name]) => test(name));
  return Object.fromEntries(entries.map(([name, value]) => [name, change(value, name)]));
}
