import { hasSameItems } from '../../common/equality';
import type { Row } from './judge';
import type { List } from './list';

/** A row that is to be in a list. */
export interface Arrival extends Row {
  /** The rows of writes that were made after its own. */
  later: readonly string[];
}

/** Whether a row sorts among the loaded ones, or undefined if only the server can tell. */
export function isInside(list: List, row: Row): boolean | undefined {
  const sides = (['start', 'end'] as const).map((end) => {
    const edge = list.edges[end];
    if (!list.open[end]) return true;
    if (!edge || !list.rules.sort) return undefined;
    const { value, isSure } = list.compare(row, edge);
    if (!isSure) return undefined;
    return value === 0 ? row.key === edge.key || undefined : value! < 0 === (end === 'end');
  });
  return sides.includes(false) ? false : sides[0] && sides[1];
}

/** Whether a row may be on a page before the loaded ones. A single page does not say if there are any. */
export function precedes(list: List, row: Row): boolean {
  const { start } = list.edges;
  if (!list.open.start && !list.isSinglePage) return false;
  return !start || !list.rules.sort || (list.compare(row, start).value ?? -1) < 0;
}

/**
 * Whether a loaded row has passed one at an end that has itself stayed as it was. Where the order is
 * by a score that drifts, each load changes all the rows, and none has left.
 */
export function hasCrossed(list: List, row: Row): boolean {
  const { start, end } = list.edges;
  const edge = precedes(list, row) ? start : isInside(list, row) === false && end;
  const current = edge && list.rowOf(edge.key);
  return !!current && list.compare(current, edge).value === 0;
}

/** The keys of a list without those that are `leaving`, and with each arrival in its place. */
export function arrange(list: List, leaving: Set<string>, arrivals: Arrival[]): string[] {
  if (leaving.size + arrivals.length === 0) return list.keys;
  const moving = new Set([...leaving, ...arrivals.map(({ key }) => key)]);
  const keys = list.keys.filter((key) => !moving.has(key));
  const [only] = moving.size === 1 ? arrivals : [];
  // Among its equals, a row stays where the server put it.
  const old = only ? list.keys.indexOf(only.key) : -1;
  for (const row of arrivals) keys.splice(indexFor(list, keys, row, old), 0, row.key);
  return hasSameItems(keys, list.keys) ? list.keys : keys;
}

function indexFor(list: List, keys: string[], row: Arrival, old: number): number {
  function goesBefore(other: Row, index: number): boolean {
    const isOlder = row.later.includes(other.key);
    const { value } = list.compare(row, other, isOlder);
    if (value) return value < 0;
    return old >= 0 ? old <= index : (list.rules.position === 'start') !== isOlder;
  }

  let [low, high] = [0, keys.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    let index = middle;
    // An item that leads nowhere has no order.
    while (index < high && !list.rowOf(keys[index])) index++;
    if (index === high || goesBefore(list.rowOf(keys[index])!, index)) high = middle;
    else low = index + 1;
  }
  return low;
}
