import type { Definition } from '../kernel/definition/definition';
import { weakMemo } from '../kernel/definition/runtime';
import { graphAt, viewOf } from '../kernel/read/graph';
import { connect, Node } from '../kernel/read/node';
import { readNode } from '../kernel/read/readNode';
import { BY_ID, WHOLE, type ViewPlan } from '../kernel/read/view';
import { knownAsOf } from '../kernel/records/stamps';
import type { CacheState, Entry, ResultRow } from '../kernel/records/state';
import { entityDeadline, ownDeadline } from './deadlines';

/**
 * What the walks through a result have found: a stale entity, or else that none is stale before
 * `freshUntil`. Most changes only put staleness off, so this outlasts them and they cost no walk.
 */
interface Age extends Pick<CacheState, 'marks'>, Pick<Entry, 'stamp'>, Pick<ResultRow, 'ttl'> {
  freshUntil: number;
  culprit?: Node;
}

/** Whether a result that has data is stale at `now`, as far as `plan` shows it. */
export function isStale(
  definition: Definition,
  state: CacheState,
  result: Entry,
  now: number,
  plan: ViewPlan = WHOLE,
): boolean {
  const { key, stamp } = result;
  const { ttl } = result.row as ResultRow;
  const shortest = Math.min(ttl ?? Infinity, definition.lifetimes[0] ?? Infinity);
  // Most results are too young for anything in them to be stale, and need no walk.
  if (state.lastMark <= knownAsOf(stamp) && now < (stamp.at ?? Infinity) + shortest) return false;
  if (ownDeadline(definition, state, result, stamp) <= now) return true;

  const graph = graphAt(definition, state);
  const deadlineOf = (node: Node) => entityDeadline(definition, state, node, stamp, ttl);
  const ages = weakMemo<Node, Age>(definition, 'ages');
  const known = viewOf(graph, plan).nodes.get(key);
  let age = known && ages.get(known);
  const isIntact = age && known!.countedIn === age;
  if (isIntact && age!.culprit && deadlineOf(age!.culprit) <= now) return true;
  if (
    age?.marks !== state.marks ||
    age.stamp !== stamp ||
    age.ttl !== ttl ||
    age.freshUntil <= now
  ) {
    age = { marks: state.marks, stamp, ttl, freshUntil: Infinity };
  } else if (isIntact) return false;

  const root = readNode(graph, plan, key)!;
  connect(graph.linkLog);
  ages.set(root, age);
  age.culprit = findStale(root, age, now, deadlineOf);
  return !!age.culprit;
}

/** Counts in what `age` does not cover yet, and stops at the first stale entity. */
function findStale(root: Node, age: Age, now: number, deadlineOf: (node: Node) => number) {
  root.countedIn = age;
  const queue = [root];
  for (const { children } of queue) {
    for (const node of children) {
      if (node.countedIn === age || node.view.plan === BY_ID) continue;
      node.countedIn = age;
      age.freshUntil = Math.min(age.freshUntil, deadlineOf(node));
      if (age.freshUntil > now) queue.push(node);
      else {
        // A walk that was cut short proves nothing fresh, at any time.
        age.freshUntil = -Infinity;
        return node;
      }
    }
  }
  return undefined;
}
