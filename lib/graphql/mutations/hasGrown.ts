import { placeOfNode } from '../document/nodesInPlan';
import type { FieldNode } from '../document/operation';
import type { Plan } from '../document/plan';

/** A query in use. */
export interface ActiveQuery {
  plan: Plan;
  /** The name of its result. */
  key: string;
  /** The variables as its caller gave them, before any `setVariables`. */
  given: object | undefined;
}

/** Whether a list was paged up to its count, which may then be more than the server allows at once. */
export function hasGrown(queries: readonly ActiveQuery[], plan: Plan, node: FieldNode): boolean {
  const countIn = (it: Plan) => placeOfNode(it, node).page?.count ?? Infinity;
  const count = countIn(plan);
  return (
    count < Infinity &&
    queries.some(({ plan: other, given = {} }) => {
      if (other.operation !== plan.operation) return false;
      const numbers = Object.entries(given).filter(([, value]) => typeof value === 'number');
      const variables = { ...other.variables, ...Object.fromEntries(numbers) };
      return Math.min(countIn(other), countIn({ ...other, variables })) < count;
    })
  );
}
