import type { Definition } from '../kernel/definition/definition';
import { ofStore } from '../kernel/definition/runtime';
import { graphAt } from '../kernel/read/graph';
import { connect, Node } from '../kernel/read/node';
import { readNode } from '../kernel/read/readNode';
import { keysOfRead, type Read } from '../kernel/read/reads';
import { BY_ID, WHOLE, type ViewPlan } from '../kernel/read/view';
import { itemsIn, withItem, type SmallSet } from '../kernel/records/smallSet';
import type { CacheState } from '../kernel/records/state';
import { reachAll, type Reached } from './deadlines';

// The state says which records are in use, and so what to keep. Only the readers know how much of
// each they show, and so what is worth fetching again.
type Shown = { plans: Map<string, SmallSet<ViewPlan>> };

/** Lets those who follow up the sweep in `run` ask how the records were read. */
export function whileShowing(
  definition: Definition,
  state: CacheState,
  reads: Iterable<Read>,
  run: () => void,
): void {
  const plans = new Map<string, SmallSet<ViewPlan>>();
  for (const read of reads) {
    const plan = typeof read === 'string' ? WHOLE : read.view.plan;
    for (const key of keysOfRead(read)) plans.set(key, withItem(plans.get(key), plan));
  }
  const shown = ofStore<Shown>(definition, state.origin);
  shown.plans = plans;
  try {
    run();
  } finally {
    shown.plans = undefined;
  }
}

/** The ways in which a record that is in use is read. */
export function plansOf(
  definition: Definition,
  { origin, usage }: CacheState,
  key: string,
): ViewPlan[] {
  const plans = usage?.retained[key]
    ? undefined
    : ofStore<Shown>(definition, origin).plans?.get(key);
  return [...itemsIn<ViewPlan>(plans ?? WHOLE)];
}

/** The records that the readers of `keys` show, those included. */
export function reachShown(definition: Definition, state: CacheState, keys: string[]): Reached[] {
  const graph = graphAt(definition, state);
  const whole: string[] = [];
  const nodes = new Set<Node | undefined>();
  for (const key of keys) {
    for (const plan of plansOf(definition, state, key)) {
      if (plan === WHOLE) whole.push(key);
      else nodes.add(readNode(graph, plan, key));
    }
  }
  connect(graph.linkLog);
  const reached = reachAll(definition, state, whole);
  for (const node of nodes) {
    if (!node || node.view.plan === BY_ID) continue;
    reached.push(node);
    for (const child of node.children) nodes.add(child);
  }
  return reached;
}
