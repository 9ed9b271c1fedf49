import type * as Ast from '@0no-co/graphql.web';
import type { SchemaField, SchemaReader } from '../schema/readSchema';
import { parseTypeRef } from '../schema/typeRef';
import { checkArguments } from './checkArguments';
import { documentError, isCondition, type Directive, type Operation } from './operation';

/** On a field the first two are ours. The others ask for an answer in parts, and ours come whole. */
const UNSENT = ['cached', 'live', 'defer', 'stream'];

export function compileDirectives(
  schema: SchemaReader,
  operation: Operation,
  nodes: readonly Ast.DirectiveNode[] | undefined,
  path: string,
  isOnOperation?: boolean,
): Directive[] {
  return (nodes ?? []).flatMap(({ name: { value: name }, arguments: args }) => {
    const inputs = schema.directive(name);
    if (UNSENT.includes(name) && !(isOnOperation && inputs)) return [];
    if (!inputs && !isCondition({ name }))
      throw documentError(operation, path, `the schema has no directive @${name}.`);
    return { name, args: checkArguments(schema, operation, args, inputs, `${path}@${name}`) };
  });
}

/** A `@cached` field need not be in the schema: the directive gives its type. */
export function cachedField(
  schema: SchemaReader,
  name: string,
  directive: Ast.DirectiveNode,
  fail: (problem: string) => Error,
): SchemaField {
  const given = directive.arguments?.find((it) => it.name.value === 'type')?.value;
  const type = parseTypeRef(given?.kind === 'StringValue' ? given.value.replace(/[\s!]/g, '') : '');
  if (schema.type(type.name)?.composite && !type.item?.item)
    return { name, type, args: new Map(), required: false, defaultValue: undefined };
  throw fail('@cached needs a type of the schema as text, such as type: "User" or type: "[User]".');
}
