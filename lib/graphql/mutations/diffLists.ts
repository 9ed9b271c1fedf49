import { isEqual } from '../../common/equality';
import { nameOfItem, type Placement } from '../write/applyEdits';

/** How many of the items before it a placement names, in case the nearest have gone. */
const ANCHORS = 8;

/**
 * The removals, inserts and moves that turn one stored list into another. Undefined if an item
 * occurs twice, since edits could not tell which is meant.
 */
export function diffLists(
  before: unknown[],
  after: unknown[],
): { remove: unknown[]; place: Placement[] } | undefined {
  const indexes = new Map(before.map((item, index) => [nameOfItem(item), index]));
  const names = after.map(nameOfItem);
  if (indexes.size < before.length || new Set(names).size < after.length) return undefined;

  // An edge whose own fields changed is removed and inserted anew.
  const sources = names.map((name, index) => {
    const source = indexes.get(name);
    return source !== undefined && isEqual(before[source], after[index]) ? source : -1;
  });
  const kept = new Set(sources);
  const still = longestRise(sources);
  const lastStill = Math.max(-1, ...still);

  const place = after.flatMap((item, index): Placement[] => {
    if (still.has(index)) return [];
    const isAtEnd = index > lastStill && (index > 0 || before.length === 0);
    const anchors = after.slice(Math.max(0, index - ANCHORS), index).reverse();
    return [
      { item, after: isAtEnd ? 'end' : anchors, ...(sources[index]! >= 0 && { moved: true }) },
    ];
  });
  return { remove: before.filter((_, index) => !kept.has(index)), place };
}

/** The positions of a longest rising run among the values from 0: the items that need not move. */
function longestRise(values: number[]): Set<number> {
  const tails: number[] = [];
  const previous = new Map<number, number | undefined>();
  values.forEach((value, index) => {
    if (value < 0) return;
    let length = tails.length;
    while (length > 0 && values[tails[length - 1]!]! > value) length--;
    previous.set(index, tails[length - 1]);
    tails[length] = index;
  });
  const rise = new Set<number>();
  for (let index = tails.at(-1); index !== undefined; index = previous.get(index)) rise.add(index);
  return rise;
}
