import { valueFromASTUntyped } from '@0no-co/graphql.web';
import type { Fields } from '../../common/json';
import { placeOf, withArguments, type FieldPlace } from './fieldKey';
import { valuesOf } from './inputs';
import { isCondition, type Directive, type FieldNode, type Node } from './operation';
import type { Plan } from './plan';

// What the nodes of an operation mean once its variables have values.

/** Applies `@skip` and `@include`. A condition that is still unknown lets the node stay. */
export function isIncluded({ variables }: Plan, { directives }: Node): boolean {
  return directives.every(
    (it) => !isCondition(it) || valuesOf(it.args, variables).if !== (it.name === 'skip'),
  );
}

/** A variable that holds a temporary id waits too, but only the server cannot use it. */
export const waits = (plan: Plan, { variables, local }: FieldNode): boolean =>
  variables.some((name) => plan.waiting.includes(name) && !(local && name in plan.variables));

export const suffixOf = (directives: readonly Directive[], variables: Fields) =>
  directives
    .filter((directive) => !isCondition(directive))
    .map(({ name, args }) => `@${withArguments(name, valuesOf(args, variables))}`)
    .join('');

/** A paged field's count by the variables that its caller has `given`, before any `setVariables`. */
export function firstCount(plan: Plan, node: FieldNode, given: object = {}): number {
  const defaults = [...plan.operation.variables].map(([name, { defaultValue }]) => [
    name,
    defaultValue && valueFromASTUntyped(defaultValue),
  ]);
  const numbers = [...defaults, ...Object.entries(given)].filter(
    ([, it]) => typeof it === 'number',
  );
  const variables = { ...plan.variables, ...Object.fromEntries(numbers) };
  return placeOfNode({ ...plan, variables }, node).page?.count ?? Infinity;
}

/** Where a node's value is stored. */
export function placeOfNode(
  { model, variables }: Plan,
  node: FieldNode,
  definition = node.definition,
  suffix = '',
): FieldPlace {
  const args = valuesOf(node.args, variables);
  return placeOf(model, definition, args, suffixOf(node.directives, variables) + suffix);
}
