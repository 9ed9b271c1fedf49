import { weakMemo } from '../../plugin';
import { rootOf } from '../document/createPlan';
import { isFragment, type Node } from '../document/operation';
import type { Field, Plan, Selection } from '../document/plan';
import { possibleTypes } from '../model';

/** The paged fields that have a `lookup`. A read meets only those whose parents are cached. */
export function pagesUnderLists(plan: Plan): Field[] {
  if (plan.model.lookups.size === 0 || plan.operation.kind !== 'query') return [];
  const known = weakMemo<Plan, Field[]>(plan.model.definition, 'pagesUnderLists');
  if (!known.has(plan)) known.set(plan, search(plan));
  return known.get(plan)!;
}

function search(plan: Plan): Field[] {
  const { model } = plan;
  const { first, last, limit } = model.words;
  const seen = new Set<Node>();

  const mayPage = (node: Node): boolean =>
    (!isFragment(node) && [first, last, limit].some((word) => node.definition.args.has(word))) ||
    !!node.children?.some(mayPage);

  function within({ fields }: Selection): Field[] {
    return fields.flatMap((field) => {
      // The members of an interface share their nodes, and one of them stands for all.
      const nodes = field.nodes.filter((node) => seen.size < seen.add(node).size);
      const isWay = nodes.some(({ children }) => children?.some(mayPage));
      const members = isWay ? possibleTypes(model, field.type.name) : [];
      return [
        ...(field.lookup ? [field] : []),
        ...members.flatMap((it) => within(field.select(it))),
      ];
    });
  }

  return within(rootOf(plan));
}
