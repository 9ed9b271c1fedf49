import { StrataError, warn } from '../../common/errors';
import { getOwn, type Fields } from '../../common/json';
import { isIncluded, placeOfNode, waits } from '../document/nodesInPlan';
import { valuesOf } from '../document/inputs';
import { isCondition, isFragment, type FieldNode, type Node } from '../document/operation';
import type { Plan } from '../document/plan';
import { possibleTypes, type Model } from '../model';
import { isNamespace, mayBeNamespace } from '../schema/isNamespace';
import type { SchemaField } from '../schema/readSchema';
import { canonical, freeName } from '../values';
import { hasGrown, type ActiveQuery } from './hasGrown';

/** A node of an active query, with the plan that gives its variables their values. */
interface Read<N extends Node = Node> {
  node: N;
  plan: Plan;
}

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

  const declarations: string[] = [];
  const variables: Fields = {};
  /** What each path in the answer stands for. */
  const meanings = new Map<string, string>();
  const unserved = new Set<Plan>();
  const fields = queries.flatMap(({ plan }) => fieldsIn(plan, plan.operation.children));
  const isComposite = ({ type }: SchemaField) => !!schema.type(type.name)?.composite;
  const overlap = (a: string, b: string) =>
    possibleTypes(model, a).some((it) => schema.type(b)!.possibleTypes.has(it));

  function printArguments(inputs: SchemaField['args'], values: Fields, prefix = ''): string {
    const texts = [...inputs.values()].flatMap(({ name: input, type, required }) => {
      const value = getOwn(values, input);
      if (value === undefined && !required) return [];
      const variable = freeName(prefix + input, (it) => !Object.hasOwn(variables, it));
      declarations.push(`$${variable}: ${type.text}`);
      variables[variable] = value;
      return `${input}: $${variable}`;
    });
    return texts.length > 0 ? `(${texts.join(', ')})` : '';
  }

  /** The printed arguments of each distinct field. Fields that merge must share their variables. */
  const suffixes = new Map<string, string>();

  function printField(
    type: string,
    group: Read<FieldNode>[],
    signature: string,
    path: string,
  ): string {
    const { node, plan } = group[0]!;
    const definition = schema.field(type, node.definition.name) ?? node.definition;
    const meaning = `${signature} ${definition.type.text}`;
    const alias = freeName(
      node.alias,
      (it) => (meanings.get(`${path}.${it}`) ?? meaning) === meaning,
    );
    meanings.set(`${path}.${alias}`, meaning);

    if (!suffixes.has(`${path}.${alias}`)) {
      const print = (inputs: SchemaField['args'], { args }: Pick<FieldNode, 'args'>) =>
        printArguments(inputs, valuesOf(args, plan.variables), `${alias}_`);
      const directives = node.directives.filter((it) => !isCondition(it));
      const texts = directives.map((it) => ` @${it.name}${print(schema.directive(it.name)!, it)}`);
      suffixes.set(`${path}.${alias}`, print(definition.args, node) + texts.join(''));
    }
    const head =
      (alias === definition.name ? '' : `${alias}: `) +
      definition.name +
      suffixes.get(`${path}.${alias}`);
    if (!node.children) return head;
    const inner = printReads(definition.type.name, group.flatMap(childrenOf), `${path}.${alias}`);
    return `${head} { ${inner.join(' ') || '__typename'} }`;
  }

  /** Prints what `reads` select of a type. Fields that differ in arguments are aliased apart. */
  function printReads(type: string, reads: Read[], path: string): string[] {
    const groups = new Map<string, Read<FieldNode>[]>();
    const fragments = new Map<string, Read[]>();
    const queue = [...reads];
    for (const { node, plan } of queue) {
      if (!isIncluded(plan, node)) continue;
      if (!isFragment(node)) {
        if (node.added || node.local || waits(plan, node)) continue;
        if (hasGrown(queries, plan, node)) {
          unserved.add(plan);
          continue;
        }
        const { key, page } = placeOfNode(plan, node, schema.field(type, node.definition.name));
        const signature = canonical([key, page?.count]);
        groups.set(signature, [...(groups.get(signature) ?? []), { node, plan }]);
      } else if (overlap(type, node.on)) {
        const children = childrenOf({ node, plan });
        if (node.on === type || schema.type(type)!.kind === 'object') queue.push(...children);
        else fragments.set(node.on, [...(fragments.get(node.on) ?? []), ...children]);
      }
    }
    const texts = [...groups].map(([signature, group]) => printField(type, group, signature, path));
    for (const [on, children] of fragments) {
      const inner = printReads(on, children, path);
      if (inner.length > 0) texts.push(`... on ${on} { ${inner.join(' ')} }`);
    }
    return texts;
  }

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
    const reads = fields.map(({ node, plan }): Read => {
      return {
        node: { on: node.definition.type.name, directives: [], children: node.children! },
        plan,
      };
    });
    const texts = printReads(type, reads, path);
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

        const meaning = `${canonical([fieldName, undefined])} ${field.type.text}`;
        const alias = freeName(
          fieldName,
          (it) => (meanings.get(`${path}.${it}`) ?? meaning) === meaning,
        );
        meanings.set(`${path}.${alias}`, meaning);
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

  const args = printArguments(mutation.args, given);
  const selection = isComposite(mutation) ? ` { ${printReturned(mutation, '', 0)} }` : '';
  const declared = declarations.length > 0 ? `(${declarations.join(', ')})` : '';
  const query = `mutation ${name}${declared} { ${name}${args}${selection} }`;
  const invalidates = queries.flatMap(({ plan, key }) => (unserved.has(plan) ? { key } : []));
  return { query, variables, invalidates };
}

const childrenOf = ({ node, plan }: Read): Read[] =>
  (node.children ?? []).map((child) => ({ node: child, plan }));

/** Every field of a query that has a selection, at any depth. */
function fieldsIn(plan: Plan, nodes: readonly Node[]): Read<FieldNode>[] {
  return nodes.flatMap((node) => {
    if (!node.children || !isIncluded(plan, node)) return [];
    const inner = fieldsIn(plan, node.children);
    return isFragment(node) ? inner : node.added ? [] : [{ node, plan }, ...inner];
  });
}
