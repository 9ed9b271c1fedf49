import { firstCount, placeOfNode } from '../document/nodesInPlan';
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
  const { page } = placeOfNode(plan, node);
  return (
    !!page &&
    queries.some(
      (it) =>
        it.plan.operation === plan.operation && firstCount(it.plan, node, it.given) < page.count,
    )
  );
}
