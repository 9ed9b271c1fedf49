import type { ViewPlan } from '../../kernel/read/view';
import type { CacheState, Usage } from '../../kernel/records/state';

/** The key of a record, a view of one, or a live list, whose keys are too many to note at each read. */
export type Read =
  string | ({ view: { plan: ViewPlan } } & ({ key: string } | { keys(): Iterable<string> }));

export function keysOfRead(read: Read): Iterable<string> {
  if (typeof read === 'string') return [read];
  return 'key' in read ? [read.key] : read.keys();
}

// A probe changes the state, so every mounted container runs its selectors. What they read until
// the sweep that follows is what is mounted. Each probe makes a new `held`, which nothing but that
// sweep replaces, so it stands for the probe whatever else is dispatched meanwhile.
const answers = new WeakMap<Usage['held'], Set<Read>>();

const listeners = new WeakMap<CacheState['origin'], (state: CacheState, read: Read) => void>();

export function noteRead(state: CacheState, read: Read): void {
  const { usage } = state;
  if (!usage?.probing) listeners.get(state.origin)?.(state, read);
  else answers.set(usage.held, (answers.get(usage.held) ?? new Set<Read>()).add(read));
}

/** What has been read since the probe that is open in `state`. */
export const answersTo = ({ usage }: CacheState): ReadonlySet<Read> | undefined =>
  answers.get(usage!.held);

/** Has `listener` told of the reads that come between probes. */
export function listenToReads(
  state: CacheState,
  listener: (state: CacheState, read: Read) => void,
) {
  listeners.set(state.origin, listener);
}

// A store and its middleware have their `getState` in common.
const readers = new WeakMap<object, Set<() => void>>();

/** The reads to run before each probe, for those who may not hear of it. */
export function readersOf({ getState }: { getState(): unknown }): Set<() => void> {
  if (!readers.has(getState)) readers.set(getState, new Set());
  return readers.get(getState)!;
}
