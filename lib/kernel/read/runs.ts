import { hasSameItems } from '../../common/equality';
import type { Slot } from '../definition/layout';
import { Node, type View } from './node';

/** A stretch of a long list. As a node between the list and its items, it confines a change. */
export interface Run extends Node {
  readonly slot: Slot;
  readonly stored: readonly unknown[];
  /** The same items, resolved. */
  items?: unknown[];
}

export const LONGEST_RUN = 256;

/** Cuts a list of `holder` into runs, and keeps each old one that it finds whole, wherever that is. */
export function cutIntoRuns(holder: Node, view: View, slot: Slot, list: readonly unknown[]): Run[] {
  const byFirstItem = new Map<unknown, Run>();
  for (const run of holder.children as Run[]) {
    if (run.slot === slot && run.view === view) byFirstItem.set(run.stored[0], run);
  }

  function keptAt(start: number): Run | undefined {
    const run = byFirstItem.get(list[start]);
    // Only the last run may be short, or a list that grows item by item would get a run for each.
    const length = Math.max(run?.stored.length ?? 0, LONGEST_RUN / 2);
    return run && hasSameItems(run.stored, list.slice(start, start + length)) ? run : undefined;
  }

  function createAt(start: number): Run {
    let end = start + LONGEST_RUN / 2;
    while (end < start + LONGEST_RUN && !byFirstItem.has(list[end])) end++;
    // If the holder is still counted in an age, so are these items.
    const { countedIn } = holder;
    return Object.assign(new Node(view, ''), { slot, stored: list.slice(start, end), countedIn });
  }

  const runs: Run[] = [];
  for (let start = 0; start < list.length; start += runs.at(-1)!.stored.length) {
    runs.push(keptAt(start) ?? createAt(start));
  }
  return runs;
}
