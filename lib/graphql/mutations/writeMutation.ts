import { StrataError, warn } from '../../common/errors';
import type { Fields } from '../../common/json';
import { nameOfResult } from '../../plugin';
import type { ClientContext } from '../context';
import { fieldNode, fragmentOn, type Node } from '../document/operation';
import { printOperation } from '../document/printOperation';
import { possibleTypes } from '../model';
import type { Watcher } from '../queries/watcher';
import { isNamespace, mayBeNamespace } from '../schema/isNamespace';
import type { SchemaField } from '../schema/readSchema';
import { gatherReads } from './gatherReads';

/**
 * Writes the document for a mutation that is called by name, from what the active queries read.
 * `invalidates` has the queries of which it leaves a list out. With `isBare`, an entity gives only its id.
 */
export function writeMutation(
  context: ClientContext,
  name: string,
  given: Fields,
  watchers: readonly Watcher[],
  isBare = false,
) {
  const { model } = context;
  const { schema, words } = model;
  const mutation = schema.field(schema.roots.mutation ?? '', name);
  if (!mutation) {
    const hint = schema.trimmed
      ? 'The schema is trimmed: name it in --mutations.'
      : 'Check its spelling.';
    throw new StrataError('bad-document', `the schema has no mutation "${name}". ${hint}`);
  }

  const { variables, values, unserved, declare, aliasOf, readOf } = gatherReads(context, watchers);
  const isComposite = ({ type }: SchemaField) => !!schema.type(type.name)?.composite;

  /** Only a type that is named like a group is refused. Any other may be a payload, so it is sent. */
  function objectTo(type: string) {
    if (isNamespace(schema, type)) {
      throw new StrataError(
        'bad-document',
        `"${name}" gives ${type}, whose fields seem to be mutations, and to select them would run them all. Pass a document that names the one you mean.`,
      );
    }
    if (process.env.NODE_ENV !== 'production')
      warn(
        'bad-document',
        `"${name}" gives ${type}, whose fields may be mutations, so none is selected. Pass a document that names those you want.`,
      );
  }

  /** Selects a returned type: what is read of it, or else its scalars. A payload's fields follow. */
  function selectReturned(via: SchemaField, path: string, depth: number): Node[] | undefined {
    if (!isComposite(via)) return undefined;
    const { name: type } = via.type;
    const nodes = readOf(type, path);
    const isRead = isBare || nodes.length > 0;

    for (const member of possibleTypes(model, type)) {
      if (mayBeNamespace(schema, member, via)) {
        if (depth === 0) objectTo(member);
        continue;
      }
      const idFields = model.idFieldsOf(member);
      const own = [...schema.type(member)!.fields.values()].flatMap((field) => {
        const { args, name: fieldName } = field;
        const needsArguments =
          args.has(words.first) ||
          args.has(words.last) ||
          [...args.values()].some((it) => it.required);
        const isPart = !idFields && depth < 2 && field.type.name !== schema.roots.query;
        const isWanted = isComposite(field)
          ? isPart
          : !isRead || !idFields || idFields.includes(fieldName);
        if (needsArguments || !isWanted) return [];

        const alias = aliasOf(path, fieldName, field, fieldName);
        return fieldNode(field, alias, selectReturned(field, `${path}.${alias}`, depth + 1));
      });
      nodes.push(...(member === type ? own : fragmentOn(member, own)));
    }
    return nodes;
  }

  const args = declare(mutation.args, given);
  const children = [{ ...fieldNode(mutation, name, selectReturned(mutation, '', 0)), args }];
  return {
    ...printOperation({ kind: 'mutation', name, variables, values, directives: [], children }),
    children,
    invalidates: watchers.flatMap(({ target }) =>
      unserved.has(target!.plan) ? { key: nameOfResult(target!.key) } : [],
    ),
  };
}
