import { getOwn } from '../../common/json';
import { possibleTypes, type Model } from '../model';
import { nodeTypeOf } from '../paging/listKind';
import { keysOfPage } from '../paging/page';
import { valuesOf } from './inputs';
import { isIncluded, placeOfNode, waits } from './nodesInPlan';
import { isFragment, type FieldNode, type Node } from './operation';
import { ancestorsOf, type Field, type Plan, type Selection } from './plan';

const TYPE_OF: Record<string, string> = {
  ID: 'string',
  String: 'string',
  Int: 'number',
  Float: 'number',
  Boolean: 'boolean',
};

/** Engines find a property fastest by the very string that objects hold as its name. */
const asPropertyName = (text: string) => Object.keys({ [text]: true })[0]!;

export function byType(create: (typeName: string) => Selection): (typeName: string) => Selection {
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

export function createSelection(
  plan: Plan,
  typeName: string,
  children: readonly Node[],
  parent: Field | undefined,
  isNewMember?: boolean,
): Selection {
  const { model } = plan;
  const type = model.entityType(typeName);
  const nodes = collect(plan, typeName, children, isNewMember);
  // The pages of a list are joined in its parent, so a connection and its edges stay there.
  const isPaged = (field?: Field) => !!field?.page && !field.type.item;
  const isInPage = isPaged(parent) || (parent?.name === 'edges' && isPaged(parent.owner.parent));
  const idNames = isInPage ? undefined : model.idFieldsOf(typeName);
  const edgeType = model.schema.field(typeName, 'edges')?.type.name ?? '';
  const isConnection =
    isPaged(parent) || !(idNames || model.idFieldsOf(edgeType) || !nodeTypeOf(model, typeName));
  const isRoot = typeName === model.schema.roots.query;
  const selection: Selection = {
    signature: undefined,
    type,
    parent,
    fields: [],
    shown: [],
    idFields: undefined,
    id: undefined,
    idOf(data) {
      const entries = selection.idFields?.map(({ key, alias }) => [key, data[alias]]);
      return entries && model.idOf(typeName, Object.fromEntries(entries));
    },
    isConnection,
    isValue: !idNames && !isRoot && !isConnection,
    isRoot,
    keys: [],
    ttl: Infinity,
  };

  const groups = new Map<string, FieldNode[]>();
  for (const node of nodes) {
    if (!groups.has(node.alias)) groups.set(node.alias, []);
    groups.get(node.alias)!.push(node);
  }
  const suffix = idNames || isRoot ? plan.suffix : '';
  const fields = new Map(
    [...groups].map(([alias, group]) => [alias, createField(plan, selection, group, suffix)]),
  );
  const stored = [...fields.values()].filter(({ local }) => !local);
  selection.fields = stored;
  selection.shown = [
    ...new Set(nodes.flatMap((node) => (node.added ? [] : fields.get(node.alias)!))),
  ];
  selection.keys = stored.flatMap(({ key, page }) => (page ? keysOfPage(page) : key));
  if (selection.isConnection) selection.keys = [...selection.keys, 'edges'];
  selection.ttl = Math.min(...selection.shown.map(({ key }) => type.ttlOf(key, {})));

  const idFields = idNames?.flatMap((name) => stored.find(({ key }) => key === name) ?? []);
  if (idFields?.length === idNames?.length) selection.idFields = idFields;
  if (model.idFieldOf(typeName)) selection.id = idFields?.[0];
  // The fields of a mutation run in turn, so each may have news of the same entity.
  const isScalars = [...fields.values()].every((it) => it.isLeaf && !it.waits && !it.local);
  if (
    plan.operation.kind === 'query' &&
    isScalars &&
    !ancestorsOf(selection).some((it) => it.local)
  ) {
    const shown = selection.shown.map(({ alias, key }) => [alias, key]);
    selection.signature = asPropertyName(JSON.stringify([typeName, selection.keys, shown]));
  }
  return selection;
}

function lookupOf(model: Model, owner: Selection): Field['lookup'] {
  const { schema } = model;
  const { name: type } = owner.type;
  if (!model.idFieldOf(type) || !ancestorsOf(owner).some((it) => it.type.item)) return undefined;
  for (const [name, argument] of model.lookups) {
    const definition = schema.field(schema.roots.query, name)!;
    const fits = !definition.type.item && possibleTypes(model, definition.type.name).includes(type);
    const needsMore = [...definition.args.values()].some(
      (it) => it.required && it.name !== argument,
    );
    if (typeof argument === 'string' && fits && !needsMore) return { definition, argument };
  }
  return undefined;
}

function createField(plan: Plan, owner: Selection, nodes: FieldNode[], suffix: string): Field {
  const { schema, coercions } = plan.model;
  const node = nodes[0]!;
  const { alias, local } = node;
  const { name } = node.definition;
  // A member of an interface may narrow a field's type, and have other defaults.
  const definition = (!local && schema.field(owner.type.name, name)) || node.definition;
  const { type } = definition;
  const isShared = owner.type.fixedFields!.includes(name) || name === plan.model.ttlFieldName;
  const { key, page } = placeOfNode(plan, node, definition, isShared ? '' : suffix);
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
    alias: asPropertyName(alias),
    name,
    key: asPropertyName(key),
    definition,
    type,
    args: valuesOf(node.args, plan.variables),
    nodes,
    owner,
    page,
    lookup: page && lookupOf(plan.model, owner),
    local,
    waits: isWaiting,
    isLeaf,
    isNodes: owner.isConnection && key === 'nodes' && !isLeaf,
    typeOf,
    coerce,
    isPlain: !!typeOf && !coerce && !local && !isWaiting && !(key in Object.prototype),
    isLinks: !isLeaf && !local && !isWaiting && !page,
    isAbstract,
    select(typeName) {
      if (!isAbstract || !typeName) return (declared ??= select(type.name));
      if (named.possibleTypes.has(typeName)) return select(typeName);
      return (newMember ??= create(type.name, true));
    },
  };
  return field;
}
