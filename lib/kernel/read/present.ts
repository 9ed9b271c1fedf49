import type { UnknownAction } from 'redux';
import type { Definition } from '../definition/definition';
import { ofStore } from '../definition/runtime';
import type { CacheState } from '../records/state';
import { findCache, pinCache } from './locate';

// After a jump in Redux DevTools, `getState()` gives a past state while actions go on changing the
// present one, which only the reducer sees. So the reducer notes it here, for all that act on it.

/** What is known of a cache whose store DevTools records. Other stores have none. */
interface Recording {
  latest: CacheState;
  /** The parts that have been replaced. A state that is joined from two drivers has no lasting identity. */
  past: WeakSet<object>;
  /** The whole state that an action was last seen to leave. */
  root?: unknown;
  /** The reducer has not run since, so any other whole state is past, whatever its cache. */
  isRootLatest?: boolean;
  standIn?: object;
}

interface Store {
  getState(): unknown;
}

/** DevTools starts a store with this in place of Redux's own action, and each replay too. */
const DEVTOOLS_INIT = '@@INIT';

const known = (definition: Definition, { origin }: CacheState) =>
  ofStore<{ recording: Recording }>(definition, origin);

export const recordingOf = (definition: Definition, state: CacheState | undefined) =>
  state && definition.runtime.memos.isRecorded ? known(definition, state).recording : undefined;

const recordingIn = (definition: Definition, root: unknown) =>
  definition.runtime.memos.isRecorded
    ? recordingOf(definition, findCache(definition, root))
    : undefined;

const partsOf = ({ records, pending, marks, usage }: CacheState): object[] => [
  records,
  pending,
  marks,
  usage ?? records,
];

function moveOn(definition: Definition, recording: Recording, state: CacheState): void {
  for (const part of partsOf(recording.latest)) recording.past.add(part);
  for (const part of partsOf(state)) recording.past.delete(part);
  Object.assign(recording, { latest: state, isRootLatest: false, standIn: undefined });
  // A reset gives the cache a new origin.
  known(definition, state).recording = recording;
}

/** Notes a run of the reducer, and gives the state that it should return. */
export function noteStep(
  definition: Definition,
  { type }: UnknownAction,
  before: CacheState | undefined,
  after: CacheState,
): CacheState {
  const recording = recordingOf(definition, before);
  if (type === DEVTOOLS_INIT || (recording && type.startsWith('@@redux/INIT'))) {
    // Stores that start from one state must not share a present.
    const latest = { ...after, origin: { ...after.origin } };
    definition.runtime.memos.isRecorded = true;
    if (type === DEVTOOLS_INIT)
      known(definition, latest).recording = { latest, past: new WeakSet() };
    return latest;
  }
  // An outer enhancer may have changed what the last run gave.
  if (recording) for (const state of [before!, after]) moveOn(definition, recording, state);
  return after;
}

/**
 * Call it before an action, and what it returns afterwards. An action in the present leaves the
 * present on view, even if an outer reducer threw or replaced what the cache's gave.
 */
export function watchAction(definition: Definition, store: Store): () => void {
  const before = store.getState();
  const old = recordingIn(definition, before);
  const wasPast = isPast(definition, store);
  const wasLatest = old?.root === before;
  // It still serves to make a stand-in, but a jump to it will no longer be a return.
  if (wasPast) old!.root &&= copyOf(old!.root);

  return () => {
    const root = store.getState();
    const recording = old ?? recordingIn(definition, root);
    if (!recording || wasPast || (root === before && !wasLatest)) return;
    moveOn(definition, recording, findCache(definition, root) ?? recording.latest);
    Object.assign(recording, { root, isRootLatest: true });
  };
}

/** Whether a store shows a past state. */
export function isPast(definition: Definition, store: Store): boolean {
  const root = store.getState();
  const recording = recordingIn(definition, root);
  if (!recording || root === recording.root) return false;
  const { isRootLatest, past } = recording;
  return isRootLatest || partsOf(findCache(definition, root)!).some((part) => past.has(part));
}

const copyOf = (root: unknown): object =>
  Object.assign(Object.create(Object.getPrototypeOf(root)), root);

/** The store's state, or while that is past, a stand-in where `findCache` finds these caches as they are now. */
export function presentState(definitions: Definition[], store: Store): unknown {
  const shown = store.getState();
  const first = definitions.find((definition) => isPast(definition, store));
  if (!first) return shown;
  const recording = recordingIn(first, shown)!;
  const standIn = (recording.standIn ??= copyOf(recording.root ?? shown));
  for (const definition of definitions) {
    const { latest } = recordingIn(definition, shown) ?? {};
    if (latest) pinCache(definition, standIn, latest);
  }
  ofStore<{ shown: unknown }>(first, standIn).shown = shown;
  return standIn;
}

/** The past state that is on view, if `present` gives a stand-in from `presentState` for it. */
export const pastBehind = ({ runtime }: Definition, present: Store): unknown =>
  runtime.memos.isRecorded && runtime.stores.get(present.getState() as object)?.shown;
