import { itemsOf, type CacheState, type InputReader } from '../../../plugin';
import { forEachUnshared, keyIn } from '../../api/data';
import { apisIn, trackingOf } from '../../api/tracking';
import type { Patched } from '../../requests/patchLog';
import { slotOf, type Subject } from './subject';

/** About as many entries can be checked in the time that it takes to write one row. */
const ENTRIES_PER_ROW = 16;

/**
 * Passes over the rows that a refetch has left as they were, which RTK Query has found already. To write
 * them again would only date them anew, and that matters only while something may disagree with them.
 */
export function unchangedIn(subject: Subject, state: CacheState): InputReader['take'] | undefined {
  const { entry, old, known } = subject;
  if (!known?.isAnswered || state.lastMark > known.order) return undefined;
  const changed = new Set<unknown>();
  forEachUnshared(slotOf(subject), entry.data, old?.data, (_, copy) => changed.add(copy));
  let count = 0;
  let mayPass: boolean | undefined;

  return (_, slot, copy) => {
    // To look through many entries would cost more than it saves on a short one.
    if (changed.has(copy) || ++count * ENTRIES_PER_ROW < state.results) return undefined;
    mayPass ??= isSettled(state);
    return mayPass ? keyIn(slot, copy) : undefined;
  };
}

/** Whether one request alone is under way, and every entry shows only what servers have answered. */
function isSettled(state: CacheState): boolean {
  const apis = apisIn(state).map((api) => trackingOf(api, state));
  if (state.pending.length > 0 || apis.flatMap(({ requests }) => itemsOf(requests)).length > 1)
    return false;
  const isPatched = ({ covers }: Patched['patches'][number]) =>
    covers === true || Object.keys(covers).length > 0;
  return apis.every(({ entries }) =>
    (itemsOf(entries) as Patched[]).every((it) => it.isAnswered && !it.patches.some(isPatched)),
  );
}
