import { hasSameItems, isEqual } from '../../common/equality';
import { toList, type Fields } from '../../common/json';
import { linksOfRecord, type Definition } from '../definition/definition';
import type { Link, Slot } from '../definition/layout';
import { forEachTarget, resolveLinks } from '../definition/links';
import { isResultKey, typeOfKey } from '../records/keys';
import { forEachChange, visible, type CacheState, type Entry } from '../records/state';

/** The denormalized form of one record. */
export interface Node {
  readonly key: string;
  entry: Entry | undefined;
  /** The row with its links resolved. Entities that link to each other form real cycles. */
  value: Fields | null | undefined;
  /** Something at or beneath this node changed. Then so has everything above it. */
  dirty: boolean;
  /** The nodes that link to this one. Most have just one, which needs no list. */
  parents: Node | Node[] | undefined;
  /** Whether this node is among the parents of all that its row links to. */
  isAttached: boolean;
}

/**
 * The denormalized view of one store's cache, shared by all its selectors. It is only a memo: it
 * moves to any state, earlier ones too, by comparing tables, and rebuilds just the changed paths.
 */
export interface Graph {
  readonly definition: Definition;
  state: CacheState;
  readonly nodes: Map<string, Node>;
  /** Memos of the layers above, each dropped when a row or a stamp at or beneath its node changes. */
  readonly derived: Map<Node, unknown>;
  /** The types that live lists watch. */
  readonly tables: Map<string, TypeTable>;
}

export interface TypeTable {
  keys: Set<string>;
  /** Memos of the live lists, dropped when the keys, or any of the entities, change. */
  sortedKeys: string[] | undefined;
  nodes: Node[] | undefined;
}

const graphs = new WeakMap<object, Graph>();

export function graphAt(definition: Definition, state: CacheState): Graph {
  let graph = graphs.get(state.origin);
  if (graph?.definition !== definition) {
    graph = { definition, state, nodes: new Map(), derived: new Map(), tables: new Map() };
    graphs.set(state.origin, graph);
  } else if (graph.state !== state) {
    advance(graph, state);
  }
  return graph;
}

/** Lets go of what a sweep collected, which otherwise waits for the next read. */
export function trimGraph(definition: Definition, state: CacheState): void {
  if (graphs.has(state.origin)) graphAt(definition, state);
}

function advance(graph: Graph, state: CacheState): void {
  const { nodes, derived, tables, state: before } = graph;
  graph.state = state;
  if (nodes.size + tables.size === 0) return;

  const changed = new Set<Node>();
  const restamped = new Set<Node>();
  const loosened = new Set<Node>();
  forEachChange(before, state, (key, entry) => {
    const node = nodes.get(key);
    const table = tableOf(graph, key);
    if (table) noteMember(table, key, !!entry?.row);
    if (!node) return;

    if (!isEqual(node.entry?.row, entry?.row)) {
      changed.add(node);
      detach(graph, node, entry, loosened);
    } else if (derived.size > 0) {
      restamped.add(node);
    }
    node.entry = entry;
  });

  for (const node of loosened) node.parents = toList(node.parents).filter((it) => it.isAttached);
  for (const node of [...loosened, ...changed]) {
    if (!node.entry && toList(node.parents).length === 0) nodes.delete(node.key);
  }
  for (const node of changed) {
    if (node.dirty) continue;
    node.dirty = true;
    derived.delete(node);
    const table = tableOf(graph, node.key);
    if (table) table.nodes = undefined;
    for (const parent of toList(node.parents)) changed.add(parent);
  }
  for (const node of restamped) {
    if (node.dirty) continue;
    derived.delete(node);
    for (const parent of toList(node.parents)) restamped.add(parent);
  }
}

function tableOf({ tables }: Graph, key: string): TypeTable | undefined {
  return tables.size > 0 && !isResultKey(key) ? tables.get(typeOfKey(key)) : undefined;
}

function noteMember(table: TypeTable, key: string, exists: boolean): void {
  if (table.keys.has(key) === exists) return;
  if (exists) table.keys.add(key);
  else table.keys.delete(key);
  table.sortedKeys = table.nodes = undefined;
}

/** If `next` has other links than the node had, adds its old targets to `loosened`. */
function detach(graph: Graph, node: Node, next: Entry | undefined, loosened: Set<Node>): void {
  if (!next?.row) node.value = next?.row;
  if (!node.isAttached) return;

  const [before, after]: [string[], string[]] = [[], []];
  forEachTarget(graph.definition, node.entry, (key) => before.push(key));
  forEachTarget(graph.definition, next, (key) => after.push(key));
  if (hasSameItems(before, after)) return;
  node.isAttached = false;
  for (const key of before) loosened.add(graph.nodes.get(key)!);
}

/** Returns the up-to-date node of a record, or undefined if the cache has no such record. */
export function readNode(graph: Graph, key: string): Node | undefined {
  const known = graph.nodes.get(key);
  if (known && !known.dirty) return known;
  return known || visible(graph.state, key) ? build(graph, key) : undefined;
}

/** Beyond this many levels a build goes on from a list, so that no chain overflows the stack. */
const RECURSION = 50;

function build(graph: Graph, rootKey: string): Node {
  const { definition, nodes, state } = graph;
  const postponed: Parameters<typeof finish>[] = [];
  let parent: Node | undefined;
  let depth = 0;

  function open(key: string, slot?: Slot): Node {
    let node = nodes.get(key);
    if (!node) {
      const entry = visible(state, key);
      node = { key, entry, value: undefined, dirty: true, parents: undefined, isAttached: false };
      nodes.set(key, node);
    }
    if (!node.dirty) return node;

    const { value: previous, entry } = node;
    const row = entry?.row;
    const links = row && (slot?.only?.linksOf(row) ?? linksOfRecord(definition, key, row));
    // The value is in place before its links are, so that a cycle can point back at it.
    node.value = links?.length ? { ...row } : row;
    node.dirty = false;
    if (!links?.length) return node;
    if (depth < RECURSION) finish(node, links, previous);
    else postponed.push([node, links, previous]);
    return node;
  }

  function finish(node: Node, links: readonly Link[], previous: Node['value']): void {
    const above = parent;
    parent = node;
    depth++;
    resolveLinks(node.value!, links, follow, previous ?? undefined);
    node.isAttached = true;
    depth--;
    parent = above;
  }

  function follow(key: string, slot: Slot) {
    const child = open(key, slot);
    if (parent!.isAttached) return child.value;
    if (Array.isArray(child.parents)) child.parents.push(parent!);
    else child.parents = child.parents ? [child.parents, parent!] : parent;
    return child.value;
  }

  const root = open(rootKey);
  while (postponed.length > 0) finish(...postponed.pop()!);
  return root;
}
