import { toJson } from '../values';
import type { Source } from './compileOperation';
import { isCondition } from './operation';
import type { Field, Plan } from './plan';
import { printOperation } from './printOperation';

/** The subscription that feeds a `@live` field, with that field's own arguments and selection. */
export function liveSource({ operation, variables }: Plan, field: Field, name?: string): Source {
  const children = field.nodes.map((node) => ({
    ...node,
    local: undefined,
    directives: node.directives.filter((it) => !isCondition(it)),
  }));
  const values = toJson(variables);
  return printOperation({
    ...operation,
    kind: 'subscription',
    name,
    directives: [],
    children,
    values,
  });
}
