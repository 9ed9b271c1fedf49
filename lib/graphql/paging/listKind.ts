import { possibleTypes, type Model } from '../model';
import type { SchemaField } from '../schema/readSchema';
import type { TypeRef } from '../schema/typeRef';

/** A connection with a cursor on each edge or only on each page, or a plain list by cursor or offset. */
export type ListKind = 'edges' | 'nodes' | 'list' | 'offset';

/** The type of the nodes, if the named type is a connection. */
export function nodeTypeOf({ schema }: Model, name: string): TypeRef | undefined {
  const isObject = (it: string) => schema.type(it)?.kind === 'object';
  if (!isObject(name) || !schema.field(name, 'pageInfo')) return undefined;
  const edge = schema.field(name, 'edges')?.type.item?.name;
  if (!edge) return schema.field(name, 'nodes')?.type.item;
  return isObject(edge) ? schema.field(edge, 'node')?.type : undefined;
}

/** The object types that a field holds, a connection's nodes included. */
export const typesHeld = (model: Model, name: string): string[] =>
  [name, nodeTypeOf(model, name)?.name ?? ''].flatMap((it) => possibleTypes(model, it));

/** Tells a field whose pages can be joined. That takes a cursor or an id on each item. */
export function listKindOf(model: Model, { type, args }: SchemaField): ListKind | undefined {
  const { schema, words } = model;
  const takesCursor = args.has(words.after) || args.has(words.before);
  if (!takesCursor && !args.has(words.offset)) return undefined;

  const item = type.item ?? nodeTypeOf(model, type.name);
  const members = item && !item.item ? possibleTypes(model, item.name) : [];
  const all = (test: (member: string) => unknown) => members.length > 0 && members.every(test);
  if (type.item) {
    if (takesCursor && all((it) => schema.field(it, 'cursor'))) return 'list';
    return args.has(words.offset) && all(model.idFieldsOf) ? 'offset' : undefined;
  }
  const has = (field: string) =>
    schema.field(schema.field(type.name, 'pageInfo')!.type.name, field);
  if (!item || !takesCursor || !(has('hasNextPage') || has('hasPreviousPage'))) return undefined;
  if (schema.field(schema.field(type.name, 'edges')?.type.name ?? '', 'cursor')) return 'edges';
  return has('endCursor') && all(model.idFieldsOf) ? 'nodes' : undefined;
}
