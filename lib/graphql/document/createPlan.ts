import { valueFromASTUntyped } from '@0no-co/graphql.web';
import { getOwn, type Fields } from '../../common/json';
import { possibleTypes, type Model } from '../model';
import { keysOfPage } from '../paging/page';
import { placeOf, withArguments, type FieldPlace } from './fieldKey';
import { valuesOf } from './inputs';
import { isCondition, isFragment, type FieldNode, type Node, type Operation } from './operation';
import { isConnection, type Field, type Plan, type Selection } from './plan';

const TYPE_OF: Record<string, string> = {
  ID: 'string',
  String: 'string',
  Int: 'number',
  Float: 'number',
  Boolean: 'boolean',
};

/** Binds an operation to its variables, which must have been checked. */
export function createPlan(
  model: Model,
  operation: Operation,
  given: Fields = {},
  unknown: readonly string[] = [],
): Plan {
  const variables: Fields = Object.assign(Object.create(null), given);
  const waiting = [...unknown];
  for (const [name, { type, defaultValue }] of operation.variables) {
    if (variables[name] !== undefined || waiting.includes(name)) continue;
    if (defaultValue) variables[name] = valueFromASTUntyped(defaultValue);
    else if (type.nonNull) waiting.push(name);
  }
  const select = byType((type) => createSelection(plan, type, operation.children, undefined));
  const plan: Plan = { model, operation, variables, waiting, select };
  return plan;
}

/** Applies `@skip` and `@include`. A condition that is still unknown lets the node stay. */
export function isIncluded({ variables }: Plan, { directives }: Node): boolean {
  return directives.every(
    (it) => !isCondition(it) || valuesOf(it.args, variables).if !== (it.name === 'skip'),
  );
}

/** A variable that holds a temporary id waits too, but only the server cannot use it. */
export const waits = (plan: Plan, { variables, local }: FieldNode): boolean =>
  variables.some((name) => plan.waiting.includes(name) && !(local && name in plan.variables));

/** Where a node's value is stored. */
export function placeOfNode(plan: Plan, node: FieldNode, definition = node.definition): FieldPlace {
  const suffixes = node.directives
    .filter((directive) => !isCondition(directive))
    .map(({ name, args }) => `@${withArguments(name, valuesOf(args, plan.variables))}`);
  return placeOf(plan.model, definition, valuesOf(node.args, plan.variables), suffixes.join(''));
}

function byType(create: (typeName: string) => Selection): (typeName: string) => Selection {
  const known = new Map<string, Selection>();
  return (typeName) => {
    let selection = known.get(typeName);
    if (!selection) known.set(typeName, (selection = create(typeName)));
    return selection;
  };
}

/**
 * For an interface or a union, these are the fields that all its members have. A new member, which
 * the schema does not list, is none of the object types that a fragment may name.
 */
function collect(
  plan: Plan,
  typeName: string,
  nodes: readonly Node[],
  isNewMember?: boolean,
): FieldNode[] {
  const { model } = plan;
  return nodes.flatMap((node) => {
    if (!isIncluded(plan, node)) return [];
    if (!isFragment(node)) return node;
    const members = model.schema.type(node.on)!.possibleTypes;
    if (isNewMember && members.has(node.on)) return [];
    const applies = possibleTypes(model, typeName).every((type) => members.has(type));
    return applies ? collect(plan, typeName, node.children, isNewMember) : [];
  });
}

function createSelection(
  plan: Plan,
  typeName: string,
  children: readonly Node[],
  parent: Field | undefined,
  isNewMember?: boolean,
): Selection {
  const { model } = plan;
  const type = model.entityType(typeName);
  const nodes = collect(plan, typeName, children, isNewMember);
  const selection: Selection = {
    type,
    parent,
    fields: [],
    shown: [],
    id: undefined,
    isRoot: typeName === model.schema.roots.query,
    keys: [],
    ttl: Infinity,
    hasLocal: nodes.some(({ local }) => local),
  };

  const groups = new Map<string, FieldNode[]>();
  for (const node of nodes) {
    if (!groups.has(node.alias)) groups.set(node.alias, []);
    groups.get(node.alias)!.push(node);
  }
  const fields = new Map(
    [...groups].map(([alias, group]) => [alias, createField(plan, selection, group)]),
  );
  const stored = [...fields.values()].filter(({ local }) => !local);
  selection.fields = stored;
  selection.shown = [
    ...new Set(nodes.flatMap((node) => (node.added ? [] : fields.get(node.alias)!))),
  ];
  selection.keys = stored.flatMap(({ key, page }) => (page ? keysOfPage(page) : key));
  selection.ttl = Math.min(...selection.shown.map(({ key }) => type.ttlOf(key, {})));

  // The pages of a list are joined in its parent, so a connection and its edges stay there.
  const isEdge = parent?.name === 'edges' && isConnection(parent.owner);
  const idField = isEdge || isConnection(selection) ? undefined : model.idFieldOf(typeName);
  selection.id = stored.find(({ key }) => key === idField);
  return selection;
}

function createField(plan: Plan, owner: Selection, nodes: FieldNode[]): Field {
  const { schema, coercions } = plan.model;
  const node = nodes[0]!;
  const { alias, local } = node;
  const { name } = node.definition;
  // A member of an interface may narrow a field's type, and have other defaults.
  const definition = (!local && schema.field(owner.type.name, name)) || node.definition;
  const { type } = definition;
  const { key, page } = placeOfNode(plan, node, definition);
  const named = schema.type(type.name);
  const coerce = coercions.get(type.name);
  const isLeaf = !node.children;
  const isAbstract = named?.kind === 'interface' || named?.kind === 'union';
  const typeOf = type.item
    ? undefined
    : named?.kind === 'enum'
      ? 'string'
      : getOwn(TYPE_OF, type.name);
  const isWaiting = nodes.every((it) => waits(plan, it));

  const create = (typeName: string, isNewMember?: boolean) => {
    const children = nodes.flatMap((it) => (isWaiting || !waits(plan, it) ? it.children! : []));
    return createSelection(plan, typeName, children, field, isNewMember);
  };
  const select = byType(create);
  let declared: Selection | undefined;
  let newMember: Selection | undefined;
  const field: Field = {
    alias,
    name,
    key,
    definition,
    type,
    args: valuesOf(node.args, plan.variables),
    nodes,
    owner,
    page,
    local,
    waits: isWaiting,
    isLeaf,
    typeOf,
    coerce,
    isPlain: !!typeOf && !coerce && !local && !isWaiting,
    isAbstract,
    select(typeName) {
      if (!isAbstract || !typeName) return (declared ??= select(type.name));
      if (named.possibleTypes.has(typeName)) return select(typeName);
      return (newMember ??= create(type.name, true));
    },
  };
  return field;
}
