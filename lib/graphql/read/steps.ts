import { firstCount } from '../document/nodesInPlan';
import type { Arguments, FieldNode } from '../document/operation';
import type { Reading } from './reading';

export type Steps = ReturnType<typeof createSteps>;

/** Learns by how much callers raise their counts. A server may refuse any larger page. */
export function createSteps() {
  /** By the arguments of a paged field in a document: its highest count, and the most that this rose by. */
  const known = new WeakMap<Arguments, { reach: number; step: number }>();

  return {
    note({ plan, pages }: Reading, given: object = plan.variables) {
      for (const [{ nodes, page }, [window]] of pages) {
        const { count } = page!;
        const { reach, step } = known.get(nodes[0]!.args) ?? { reach: 0, step: 0 };
        if (count <= reach) continue;
        // The steps so far may have been taken by another query, or before a reload.
        const first = (reach === 0 && firstCount(plan, nodes[0]!, given)) || count;
        const { step: answered = first, items = [] } = window?.run ?? {};
        const rise = Math.min(
          count - reach,
          Math.max(answered, Math.min(first, count - items.length)),
        );
        known.set(nodes[0]!.args, { reach: count, step: Math.max(step, rise) });
      }
    },
    of: ({ args }: FieldNode): number => known.get(args)?.step ?? Infinity,
  };
}
