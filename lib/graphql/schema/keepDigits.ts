import type { ValueNode } from '@0no-co/graphql.web';
import type { SchemaReader } from './readSchema';

/**
 * Has a number that JavaScript would change, such as a 64-bit id, read as text, unless its type is
 * `Int` or `Float`. It becomes an enum value, which prints as it was written.
 */
export function keepDigits(node: ValueNode, schema?: SchemaReader, type = ''): ValueNode {
  if (node.kind === 'ListValue')
    return { ...node, values: node.values.map((it) => keepDigits(it, schema, type)) };
  if (node.kind === 'ObjectValue') {
    const fields = node.fields.map((it) => ({
      ...it,
      value: keepDigits(it.value, schema, schema?.field(type, it.name.value)?.type.name),
    }));
    return { ...node, fields };
  }
  if (node.kind !== 'IntValue' && node.kind !== 'FloatValue') return node;
  const number = Number(node.value);
  const mayRound = node.kind === 'FloatValue' || type === 'Int' || type === 'Float';
  const survives = mayRound
    ? Number.isFinite(number)
    : Number.isSafeInteger(number) && node.value !== '-0';
  return survives ? node : ({ kind: 'EnumValue', value: node.value } as ValueNode);
}
