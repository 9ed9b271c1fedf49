import { hasSameItems } from '../../common/equality';
import type { Fields } from '../../common/json';
import { withItem, withoutItem, type SmallSet } from '../records/smallSet';
import type { Entry } from '../records/state';
import type { TypeLog } from './typeLog';
import type { ViewPlan } from './view';

export const NO_NODES: readonly Node[] = [];

/**
 * One record as one view reads it. It is a class because V8 puts literals that tend to last straight
 * into its old heap, which made a first read much slower.
 */
export class Node {
  /** The row with its links resolved. Without an `include`, entities may form real cycles. */
  value: Fields | null | undefined;
  /** Something at or beneath this node changed. Then so has everything above it. */
  dirty = true;
  /** What its links lead to, in their order, as of the last `connect`. */
  children = NO_NODES;
  parents: SmallSet<Node>;
  /** Stands for the last age that was worked out from this node, until something makes it older. */
  countedIn: object | undefined;
  /** Goes up when the node gets a new entry, becomes dirty, or leaves an age. */
  version = 0;

  constructor(
    readonly view: View,
    readonly key: string,
    public entry?: Entry,
  ) {}
}

/** The nodes of one plan. */
export interface View {
  readonly plan: ViewPlan;
  readonly nodes: Map<string, Node>;
  /** The types that live lists watch. */
  readonly logs: Map<string, TypeLog>;
}

/**
 * What builds have met, in postfix order: a node's children, the node, and their number. Only a
 * change needs to know who holds whom, so a read leaves this behind and makes no list for each node.
 */
export type LinkLog = (Node | number)[];

/** Empties a log into the `children` and `parents` of its nodes. */
export function connect(linkLog: LinkLog): void {
  const stack: Node[] = [];
  const loosened: Node[] = [];
  for (const step of linkLog) {
    if (typeof step !== 'number') stack.push(step);
    else setChildren(stack.pop()!, stack.splice(stack.length - step), loosened);
  }
  linkLog.length = 0;
  dropLoose(loosened);
}

/** Adds the children that the node loses to `loosened`. */
export function setChildren(node: Node, children: readonly Node[], loosened: Node[]): void {
  if (hasSameItems(node.children, children)) return;
  let kept: Set<Node> | undefined;
  for (const child of node.children) {
    if ((kept ??= new Set(children)).has(child)) continue;
    child.parents = withoutItem(child.parents, node);
    loosened.push(child);
  }
  for (const child of children) child.parents = withItem(child.parents, node);
  node.children = children.length > 0 ? children : NO_NODES;
}

/** A node without a record is kept only for the sake of its parents. */
export function dropLoose(loosened: Node[]): void {
  for (const node of loosened) {
    if (node.entry || node.parents) continue;
    node.view.nodes.delete(node.key);
    setChildren(node, NO_NODES, loosened);
  }
}
