import type { ValueNode } from '@0no-co/graphql.web';
import { isIncluded, placeOfNode, waits } from '../document/nodesInPlan';
import {
  fragmentOn,
  isCondition,
  isFragment,
  variableNode,
  type FieldNode,
  type Node,
} from '../document/operation';
import type { Plan } from '../document/plan';
import type { Outgoing } from '../document/printOperation';
import { possibleTypes } from '../model';
import { freeName } from '../values';
import type { Needs } from './findNeeds';
import type { Ranges } from './planPages';

export interface Pruned {
  /** Undefined when there is nothing to send. */
  outgoing: Outgoing | undefined;
  /** Each field that is asked for, by the way to it from the root. */
  paths: Set<string>;
}

export interface Cuts {
  needs: Needs;
  ranges: Ranges;
  isUnderWay?(path: string): boolean;
}

const isAdded = (node: Node): boolean =>
  isFragment(node) ? node.children.every(isAdded) : !!node.added;

/**
 * Cuts a query down to what must be sent. Taking nodes from a valid document leaves it valid. With no
 * cuts, `@skip` and `@include` are left to the server, so that the text does not depend on variables.
 */
export function prune(plan: Plan, cuts?: Cuts): Pruned {
  const { needs, ranges, isUnderWay } = cuts ?? {};
  const { operation, model } = plan;
  const variables = new Map(operation.variables);
  const values = { ...plan.variables };
  const paths = new Set<string>();

  /** Gives an argument another value, through its own variable if nothing else uses that. */
  function argument(node: FieldNode, word: string, value: unknown): Record<string, ValueNode> {
    const old = node.args[word];
    const own = old?.kind === 'Variable' && variables.get(old.name.value)!.uses === 1;
    const name = own ? old.name.value : freeName(word, (it) => !variables.has(it));
    if (!own) variables.set(name, { type: node.definition.args.get(word)!.type, uses: 1 });
    values[name] = value;
    return { [word]: variableNode(name) };
  }

  const restArguments = new Map<string, Record<string, ValueNode>>();
  function argumentsOf(node: FieldNode) {
    const range = ranges?.get(node);
    if (!range) return node.args;
    const { page, count, cursor } = range;
    const [countWord, cursorWord] = page.words;
    // Nodes that merge must have the very same arguments.
    const types = page.words.map((word) => node.definition.args.get(word)!.type.text);
    const id = JSON.stringify([page.key, types, count, cursor]);
    if (!restArguments.has(id))
      restArguments.set(id, {
        ...argument(node, countWord, count),
        ...(cursor !== page.cursor && argument(node, cursorWord, cursor)),
      });
    const args = { ...node.args };
    // Beside a cursor an offset can only be zero, and some servers refuse even that.
    const { offset } = model.words;
    if (cursor !== page.cursor && !node.definition.args.get(offset)?.required) delete args[offset];
    return { ...args, ...restArguments.get(id) };
  }

  function pathOf(node: FieldNode, parent: string): string {
    const { key, page } = placeOfNode(plan, node);
    const { count = '', cursor = '' } = ranges?.get(node) ?? page ?? {};
    return `${parent}/${key} ${count} ${cursor}`;
  }

  function pick(nodes: readonly Node[], parent: string, isWhole: boolean, isValue = false): Node[] {
    return nodes.flatMap((node): Node[] => {
      if (isAdded(node) || (cuts && !isIncluded(plan, node))) return [];
      const directives = node.directives.filter((it) => !cuts || !isCondition(it));
      if (isFragment(node)) {
        const children = pick(node.children, `${parent}|${node.on}`, isWhole, isValue);
        return fragmentOn(node.on, children, directives);
      }

      const isWanted = isWhole || needs!.whole.has(node);
      if (node.local || waits(plan, node) || !(isWanted || needs!.passed.has(node))) return [];
      const path = pathOf(node, parent);
      const holdsValue = possibleTypes(model, node.definition.type.name).some(
        (it) => !model.idFieldsOf(it),
      );
      let picked = pick(node.children ?? [], path, isWanted, isValue && holdsValue);
      // An object with no id comes in one answer: in that of another request, or all in this one.
      if (holdsValue && !isValue && picked.length > 0 && isUnderWay?.(path))
        picked = pick(node.children!, path, isWanted, true);
      if (picked.length === 0 && (!isWanted || (!isValue && isUnderWay?.(path)))) return [];

      const added = node.children?.filter(isAdded).concat((cuts && node.helpers) ?? []);
      paths.add(path);
      for (const it of added ?? []) if (!isFragment(it)) paths.add(pathOf(it, path));
      return [{ ...node, args: argumentsOf(node), directives, children: added?.concat(picked) }];
    });
  }

  const children = pick(operation.children, plan.suffix, !needs || needs.isAll);
  return {
    paths,
    outgoing: children.length > 0 ? { ...operation, variables, values, children } : undefined,
  };
}
