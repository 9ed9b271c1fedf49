import { hasSameFields, hasSameItems, isEqual } from '../../common/equality';
import { isObject, type Fields } from '../../common/json';
import { linksOfRecord } from '../definition/definition';
import type { Link, Slot } from '../definition/layout';
import { isResultKey } from '../records/keys';
import { visible } from '../records/state';
import { viewOf, type Graph } from './graph';
import { idOfLink } from './idOfLink';
import { createNode, NO_NODES, type Node, type View } from './node';
import { BY_ID, MAX_INCLUDE_DEPTH, planOfLink, WHOLE, type ViewPlan } from './view';

/** Returns the up-to-date node of a record, or undefined if the cache has no such record. */
export function readNode(graph: Graph, plan: ViewPlan, key: string): Node | undefined {
  const view = viewOf(graph, plan);
  const known = view.nodes.get(key);
  if (known && !known.dirty) return known;
  const entry = known?.entry ?? visible(graph.state, key);
  if (!known && !entry) return undefined;

  const root = known ?? createNode(view, key, entry);
  const build: Build = {
    graph,
    postponed: [],
    depth: 0,
    parent: root,
    count: 0,
    children: undefined,
    cursor: 0,
  };
  open(build, root);
  for (let next; (next = build.postponed.pop());) finish(build, ...next);
  return root;
}

/** Beyond this many levels a build goes on from a list, so that no chain overflows the stack. */
const RECURSION = MAX_INCLUDE_DEPTH + 2;

interface Build {
  readonly graph: Graph;
  readonly postponed: [Node, readonly Link[], Node['value']][];
  depth: number;
  parent: Node;
  /** How many children the parent has so far. */
  count: number;
  /** Those children, if it has been built before. Writing over a copy is quicker than the trail. */
  children: Node[] | undefined;
  /** Which of the parent's old children is expected next. */
  cursor: number;
}

function open(build: Build, node: Node, slot?: Slot): void {
  const { value: previous, key } = node;
  const row = node.entry?.row;
  node.dirty = false;
  if (node.view.plan === BY_ID) return;
  const links =
    row && (slot?.only?.linksOf(row) ?? linksOfRecord(build.graph.definition, key, row));
  if (!links?.length && node.children === NO_NODES) {
    node.value = previous && isEqual(previous, row) ? previous : row;
    return;
  }
  // The value is in place before its links are, so that a cycle can point back at it.
  node.value = { ...row };
  if (build.depth < RECURSION) finish(build, node, links!, previous);
  else build.postponed.push([node, links!, previous]);
}

function finish(build: Build, node: Node, links: readonly Link[], previous: Node['value']): void {
  const { parent, count, children, cursor } = build;
  const { view, key } = node;
  build.parent = node;
  build.count = build.cursor = 0;
  build.children = node.children === NO_NODES ? undefined : node.children.slice();
  build.depth++;
  resolveFields(build, view, !isResultKey(key), node.value!, links, previous);
  if (build.children) build.children.length = build.count;
  build.graph.trail.push(node, build.children ?? build.count);
  build.depth--;
  build.parent = parent;
  build.count = count;
  build.children = children;
  build.cursor = cursor;

  // Where there are cycles, others may already hold the new value.
  if (view.plan !== WHOLE && previous && isEqual(previous, node.value)) node.value = previous;
}

/** Resolves the links of `copy` in place. `include` speaks of entities' fields, not of a shape's. */
function resolveFields(
  build: Build,
  view: View,
  isEntity: boolean,
  copy: Fields,
  links: readonly Link[],
  previous: Node['value'],
): void {
  const narrows = isEntity && view.plan !== WHOLE && view.plan !== BY_ID;
  for (const { field, slot } of links) {
    const stored = copy[field];
    // Only a field such as "constructor" or "__proto__" can come from the prototype, and never as text.
    if (typeof stored !== 'string' && !(stored && Object.hasOwn(copy, field))) continue;
    const inner = narrows ? viewOf(build.graph, planOfLink(view.plan, field)) : view;
    copy[field] = resolveValue(build, inner, slot, stored, previous?.[field]);
  }
}

/** Lists and objects that come out as they are in `previous` are reused. */
function resolveValue(build: Build, view: View, slot: Slot, value: unknown, previous: unknown) {
  if (slot.item) {
    return Array.isArray(value) ? resolveItems(build, view, slot.item, value, previous) : value;
  }
  if (typeof value === 'string') return follow(build, view, slot, value);
  if (!isObject(value)) return value;
  const layout = slot.layoutOf(value);
  const links = layout?.linksOf(value);
  if (!links?.length) return value;

  const before = isObject(previous) ? previous : undefined;
  const copy = { ...value };
  resolveFields(build, view, 'idOf' in layout!, copy, links, before);
  // A link that leads to nothing leaves a map, as it does a list.
  if (slot.each) for (const id in copy) if (copy[id] == null && value[id] !== null) delete copy[id];
  return before && hasSameFields(before, copy) ? before : copy;
}

/** A link that leads to nothing leaves its list. */
function resolveItems(build: Build, view: View, slot: Slot, list: unknown[], previous: unknown) {
  const before = Array.isArray(previous) ? previous : undefined;
  const items = list.slice();
  let count = 0;
  for (const stored of list) {
    const value: unknown = resolveValue(build, view, slot, stored, before?.[count]);
    // Unlike `!= null`, this does not make the engine fetch each object of a long list from memory.
    if ((value !== null && value !== undefined) || stored === null) items[count++] = value;
  }
  if (count < items.length) items.length = count;
  return before && hasSameItems(before, items) ? before : items;
}

function follow(build: Build, view: View, slot: Slot, key: string): unknown {
  const child =
    oldChild(build, view, key) ??
    view.nodes.get(key) ??
    createNode(view, key, visible(build.graph.state, key));
  if (child.dirty) open(build, child, slot);
  if (build.children) build.children[build.count] = child;
  else build.graph.trail.push(child);
  build.count++;
  return view.plan === BY_ID ? idOfLink(build.graph.definition, child, build.parent) : child.value;
}

/** A long list is mostly as it was, and its old children are far quicker to find than by key. */
function oldChild(build: Build, view: View, key: string): Node | undefined {
  const { children } = build.parent;
  const end = Math.min(build.cursor + 2, children.length);
  for (let index = build.cursor; index < end; index++) {
    const child = children[index]!;
    if (child.key !== key || child.view !== view) continue;
    build.cursor = index + 1;
    return child;
  }
  return undefined;
}
