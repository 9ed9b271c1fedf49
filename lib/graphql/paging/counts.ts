import { possibleTypes, type Model } from '../model';
import type { ClientSchema } from '../schema/clientSchema';
import { parseTypeRef } from '../schema/typeRef';
import { nodeTypeOf, typesHeld } from './listKind';

// A count is any field of a connection, or of its `pageInfo`, that describes the whole list, such as
// `totalCount`. Only the server can tell what becomes of it when the client adds or takes out a node.

const PAGING = /^(__typename|id|edges|nodes|pageInfo|has(Next|Previous)Page|(start|end)Cursor)$/;

export const isCount = (model: Model, name: string): boolean =>
  !PAGING.test(name) && name !== model.ttlFieldName;

/** The key of the mark that makes stale the counts of one type of node. This is a stored format. */
export const countMark = (nodeType: string): string => `#${nodeType}`;

/** The marks that concern the counts of a type. There are none unless it is a connection. */
export const countMarksOf = (model: Model, type: string): string[] =>
  possibleTypes(model, nodeTypeOf(model, type)?.name ?? '').map(countMark);

/** The marks of the connections that have a count. */
export function usefulMarks(model: Model, { objects }: ClientSchema): Set<string> {
  const { schema } = model;
  const hasCount = (name: string) =>
    [...schema.type(name)!.fields.keys()].some((field) => isCount(model, field));
  const names = Object.keys(objects).filter((name) => objects[name]!.pageInfo);
  const counting = names.filter(
    (it) => hasCount(it) || hasCount(schema.field(it, 'pageInfo')!.type.name),
  );
  return new Set(counting.flatMap((it) => countMarksOf(model, it)));
}

/** The marks of the types that come in pages. */
export function pagedMarks(model: Model, { objects }: ClientSchema): Set<string> {
  const { after, before, offset } = model.words;
  const types = Object.values(objects)
    .flatMap((fields) => Object.values(fields))
    .flatMap((field) =>
      typeof field !== 'string' && [after, before, offset].some((it) => it in field.args)
        ? typesHeld(model, parseTypeRef(field.type).name)
        : [],
    );
  return new Set(types.map(countMark));
}
