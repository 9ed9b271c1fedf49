import { INITIAL, isResultKey, type CacheState, type Draft, type Visit } from '../plugin';

// Stamps do not say enough: a load may outrank a write's answer, and leaves marks that are no
// invalidations. So the reducer notes what other tabs should hear of.

export interface Note {
  /** Counts up from the last reset. */
  number: number;
  /** For a write, the order from which a field counts as its word. */
  since?: number;
  source?: string;
  keys: string[];
  marks: string[];
}

/** They are read before the next task. A reader that falls further behind has the others go stale. */
const MOST_NOTES = 16;

export const notesIn = (state: CacheState): Note[] => (state as { tabs?: Note[] }).tabs ?? [];

export const lastNumberIn = (state: CacheState): number => notesIn(state).at(-1)?.number ?? 0;

const isRemoval = ({ before, item }: Visit) => item?.row === null && before?.row !== null;

/** What loads, storage and other tabs bring is never noted, so tabs cannot keep each other busy. */
export function noteDraft(draft: Draft): void {
  const { base, stamp, mode, visits } = draft;
  const isWrite = mode.kind === 'commit' || mode.kind === 'correction';
  const isBrought = stamp.source || draft.received.size > 0 || draft.lastUsed.length > 0;
  if (draft.notes.isLocal || (!isWrite && (isBrought || stamp.order !== base.tick))) return;

  // A list that keeps itself does so in each tab.
  const isWritten = ({ key, before, item, touched }: Visit) =>
    !isResultKey(key) || (!base.lists?.includes(key) && (!item || touched || item !== before));
  const keys = visits.filter(isWrite ? isWritten : isRemoval).map(({ key }) => key);
  if (keys.length + draft.marked.size === 0) return;

  const note: Note = { number: lastNumberIn(base) + 1, keys, marks: [...draft.marked] };
  if (isWrite) note.since = Math.max(stamp.sent ?? stamp.order, INITIAL + 1);
  if (stamp.source) note.source = stamp.source;
  draft.base = { ...base, tabs: [...notesIn(base), note].slice(-MOST_NOTES) } as CacheState;
}
