import type { ValueNode } from '@0no-co/graphql.web';
import { createPlan } from '../document/createPlan';
import { fieldNode, fragmentOn, type FieldNode, type Node } from '../document/operation';
import type { Field, Plan } from '../document/plan';
import type { Reading } from '../read/reading';
import { findNeeds } from './findNeeds';

/** More would not fit in one request, and would only cost time to plan. */
const MOST_PARENTS = 1000;

/**
 * One field can take only one cursor. So where it is short under several parents, this gives a query
 * that looks each of them up by its id, and has a copy of the field under each.
 */
export function planParentLookup(reading: Reading): Plan | undefined {
  const { model, operation, variables, waiting } = reading.plan;
  const children: Node[] = [];
  for (const field of findNeeds(reading, false).short)
    for (const window of (field.lookup && reading.pages.get(field)) ?? []) {
      // An edge stays in its page, even if its type has an id.
      const id = window?.rest && field.owner.id && window.parent[field.owner.id.key];
      if (id != null && children.length < MOST_PARENTS)
        children.push(lookUp(field, id, `parent${children.length}`));
    }
  if (children.length === 0) return undefined;

  // The copies share each variable, so none may give it a value of its own.
  const shared = new Map([...operation.variables].map(([name, it]) => [name, { ...it, uses: 2 }]));
  return createPlan(model, { ...operation, variables: shared, children }, variables, waiting);
}

function lookUp({ lookup, owner, nodes }: Field, id: unknown, alias: string): FieldNode {
  const { definition, argument } = lookup!;
  const { name } = definition.args.get(argument)!.type;
  const isNumber = name === 'Int' || (typeof id === 'number' && name !== 'String');
  const value = isNumber
    ? { kind: 'IntValue', value: `${Number(id)}` }
    : { kind: 'StringValue', value: `${id}` };
  const identity = owner.fields.flatMap((it) => it.nodes.filter(({ added }) => added));
  const copies = nodes.map((node) => ({ ...node }));
  const children = [identity, copies].flatMap((it) => fragmentOn(owner.type.name, it));
  return { ...fieldNode(definition, alias, children), args: { [argument]: value as ValueNode } };
}
