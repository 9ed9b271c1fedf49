import { getOwn, type Fields } from '../../common/json';
import { valuesOf } from '../document/inputs';
import { isIncluded, placeOfNode, waits } from '../document/nodesInPlan';
import { isCondition, isFragment, type FieldNode, type Node } from '../document/operation';
import type { Plan } from '../document/plan';
import { possibleTypes, type Model } from '../model';
import type { SchemaField } from '../schema/readSchema';
import { canonical, claimAlias, freeName } from '../values';
import { hasGrown, type ActiveQuery } from './hasGrown';

/** A node of an active query, with the plan that gives its variables their values. */
interface Read<N extends Node = Node> {
  node: N;
  plan: Plan;
}

/** Prints what the active queries read, for one document. It gathers that document's variables. */
export function createReadPrinter(model: Model, queries: readonly ActiveQuery[]) {
  const { schema } = model;
  const declarations: string[] = [];
  const variables: Fields = {};
  /** What each path in the answer stands for. */
  const meanings = new Map<string, string>();
  /** The queries of which a list was left out. */
  const unserved = new Set<Plan>();
  const selections = queries.flatMap(({ plan }) => selectionsIn(plan, plan.operation.children));

  const aliasOf = (path: string, name: string, signature: string, { type }: SchemaField) =>
    claimAlias(meanings, path, name, `${signature} ${type.text}`);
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
    const alias = aliasOf(path, node.alias, signature, definition);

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

  return {
    declarations,
    variables,
    unserved,
    printArguments,
    /** All that is read of a type, anywhere. */
    printType: (type: string, path: string) => printReads(type, selections, path),
    /** The alias of a field that is selected with no arguments. */
    aliasOf: (path: string, field: SchemaField) =>
      aliasOf(path, field.name, canonical([field.name, undefined]), field),
  };
}

const childrenOf = ({ node, plan }: Read): Read[] =>
  (node.children ?? []).map((child) => ({ node: child, plan }));

/** Every selection of a query, at any depth, as a fragment on its type. */
function selectionsIn(plan: Plan, nodes: readonly Node[]): Read[] {
  return nodes.flatMap((node) => {
    const { children } = node;
    if (!children || !isIncluded(plan, node)) return [];
    const inner = selectionsIn(plan, children);
    if (isFragment(node)) return inner;
    const fragment = { on: node.definition.type.name, directives: [], children };
    return node.added ? [] : [{ node: fragment, plan }, ...inner];
  });
}
