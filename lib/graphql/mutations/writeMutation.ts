import { StrataError, warn } from '../../common/errors';
import type { Fields } from '../../common/json';
import { possibleTypes, type Model } from '../model';
import { isNamespace, mayBeNamespace } from '../schema/isNamespace';
import type { SchemaField } from '../schema/readSchema';
import { createReadPrinter } from './createReadPrinter';
import type { ActiveQuery } from './hasGrown';

/**
 * Writes the document for a mutation that is called by name, from what the active queries read.
 * `invalidates` has the queries of which it leaves a list out.
 */
export function writeMutation(
  model: Model,
  name: string,
  given: Fields,
  queries: readonly ActiveQuery[],
) {
  const { schema, words } = model;
  const mutation = schema.field(schema.roots.mutation ?? '', name);
  if (!mutation) {
    const hint = schema.trimmed
      ? 'The schema is trimmed: name it in --mutations.'
      : 'Check its spelling.';
    throw new StrataError('bad-document', `the schema has no mutation "${name}". ${hint}`);
  }

  const printer = createReadPrinter(model, queries);
  const { declarations, variables, unserved } = printer;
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
  function printReturned(via: SchemaField, path: string, depth: number): string {
    const { name: type } = via.type;
    const texts = printer.printType(type, path);
    const isRead = texts.length > 0;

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

        const alias = printer.aliasOf(path, field);
        const head = alias === fieldName ? alias : `${alias}: ${fieldName}`;
        return isComposite(field)
          ? `${head} { ${printReturned(field, `${path}.${alias}`, depth + 1)} }`
          : head;
      });
      if (own.length > 0)
        texts.push(member === type ? own.join(' ') : `... on ${member} { ${own.join(' ')} }`);
    }
    return texts.join(' ') || '__typename';
  }

  const args = printer.printArguments(mutation.args, given);
  const selection = isComposite(mutation) ? ` { ${printReturned(mutation, '', 0)} }` : '';
  const declared = declarations.length > 0 ? `(${declarations.join(', ')})` : '';
  const query = `mutation ${name}${declared} { ${name}${args}${selection} }`;
  const invalidates = queries.flatMap(({ plan, key }) => (unserved.has(plan) ? { key } : []));
  return { query, variables, invalidates };
}
