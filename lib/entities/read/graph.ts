import { isEqual } from '../../common/equality';
import type { Fields } from '../../common/json';
import type { Definition } from '../definition/definition';
import { itemsIn, withItem, withoutItem, type Bag } from '../records/bag';
import { isResultKey, typeOfKey } from '../records/keys';
import { forEachChange, type CacheState, type Entry } from '../records/state';
import { agesSooner } from './agesSooner';
import { compareLists } from './compareLists';
import { noteChange, type TypeLog } from './typeLog';
import { BY_ID, type ViewPlan } from './view';

/** One record as one view reads it. */
export interface Node {
  readonly key: string;
  readonly view: View;
  entry: Entry | undefined;
  /** The row with its links resolved. Without an `include`, entities may form real cycles. */
  value: Fields | null | undefined;
  /** Something at or beneath this node changed. Then so has everything above it. */
  dirty: boolean;
  /** What its links led to when it was last built, in their order. */
  children: readonly Node[];
  parents: Bag<Node>;
  /** Some result's age was worked out from this node, and nothing has made it older since. */
  isMeasured: boolean;
  /** For the layers above. It is dropped when the value, the stamps or `isMeasured` change. */
  memo: unknown;
}

/** The nodes of one plan. */
export interface View {
  readonly plan: ViewPlan;
  readonly nodes: Map<string, Node>;
  /** The types that live lists watch. */
  readonly logs: Map<string, TypeLog>;
}

/**
 * The denormalized records of one store's cache, shared by all its selectors. It is only a memo: it
 * moves to any state, earlier ones too, by comparing tables, and rebuilds just the changed paths.
 */
export interface Graph {
  readonly definition: Definition;
  state: CacheState;
  /** By the id of their plans. */
  readonly views: View[];
  /** The nodes built since the last change, each with the children that it had before. */
  built: (Node | readonly Node[])[];
}

export const NO_NODES: readonly Node[] = [];

// After a hot reload, an old and a new definition may both read one cache.
const graphs = new WeakMap<object, WeakMap<Definition, Graph>>();

export function graphAt(definition: Definition, state: CacheState): Graph {
  let known = graphs.get(state.origin);
  if (!known) graphs.set(state.origin, (known = new WeakMap()));
  let graph = known.get(definition);
  if (!graph) known.set(definition, (graph = { definition, state, views: [], built: [] }));
  else if (graph.state !== state) advance(graph, state);
  return graph;
}

export const viewOf = ({ views }: Graph, plan: ViewPlan): View =>
  (views[plan.id] ??= { plan, nodes: new Map(), logs: new Map() });

/** Lets go of what a sweep collected, which otherwise waits for the next read. */
export function trimGraph(definition: Definition, state: CacheState): void {
  if (graphs.has(state.origin)) graphAt(definition, state);
}

function advance(graph: Graph, state: CacheState): void {
  const { definition, state: before } = graph;
  graph.state = state;
  if (before.records === state.records && before.guessed === state.guessed) return;
  const views = Object.values(graph.views);
  if (views.length === 0) return;

  const changed = new Set<Node>();
  const aged = new Set<Node>();
  const loosened: Node[] = [];
  // Only a change needs to know a node's parents, so a first read is spared the work.
  for (let index = 0, { built } = graph; index < built.length; index += 2) {
    adopt(built[index] as Node, built[index + 1] as Node[], loosened);
  }
  graph.built = [];

  forEachChange(before, state, (key, entry) => {
    for (const view of views) {
      const node = view.nodes.get(key);
      if (!node?.entry?.row || !entry?.row) noteChange(logOf(view, key), key, !!entry?.row);
      if (!node || node.entry === entry) continue;

      const isSame = view.plan === BY_ID ? hasSameId : hasSameRow;
      if (!isSame(definition, node.entry, entry)) changed.add(node);
      if (node.isMeasured && agesSooner(definition, node.entry, entry)) aged.add(node);
      node.entry = entry;
      node.memo = undefined;
      if (!entry?.row) clear(node, loosened);
    }
  });

  for (const node of changed) {
    if (node.dirty) continue;
    node.dirty = true;
    node.memo = undefined;
    if (node.entry?.row) noteChange(logOf(node.view, node.key), node.key, true);
    for (const parent of itemsIn(node.parents)) changed.add(parent);
  }
  for (const node of aged) {
    if (!node.isMeasured) continue;
    node.isMeasured = false;
    node.memo = undefined;
    for (const parent of itemsIn(node.parents)) aged.add(parent);
  }
  for (const node of loosened) if (!node.entry && !node.parents) node.view.nodes.delete(node.key);
}

const hasSameRow = (_: Definition, a?: Entry, b?: Entry) => isEqual(a?.row, b?.row);

const hasSameId = (definition: Definition, a?: Entry, b?: Entry) =>
  a?.row && b?.row ? ownId(definition, a) === ownId(definition, b) : a?.row === b?.row;

/** The id in a cached entity's row. */
export function ownId(definition: Definition, { key, row }: Entry): unknown {
  try {
    return definition.findType(typeOfKey(key))?.idOf(row!);
  } catch {
    // A user's id function may look into a link, which a row holds only as a key.
    return undefined;
  }
}

function logOf({ logs }: View, key: string): TypeLog | undefined {
  return logs.size > 0 && !isResultKey(key) ? logs.get(typeOfKey(key)) : undefined;
}

/** Makes a node a parent of its children, and no longer of those that it has lost. */
function adopt(node: Node, before: readonly Node[], loosened: Node[]): void {
  const leave = (child: Node) => {
    child.parents = withoutItem(child.parents, node);
    loosened.push(child);
  };
  compareLists(before, node.children, leave, (child) => {
    child.parents = withItem(child.parents, node);
  });
}

function clear(node: Node, loosened: Node[]): void {
  const { children } = node;
  node.value = node.entry?.row;
  node.children = NO_NODES;
  adopt(node, children, loosened);
  loosened.push(node);
}
