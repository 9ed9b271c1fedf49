import type { Definition } from '../definition/definition';
import { ofStore } from '../definition/runtime';
import type { CacheState } from '../records/state';
import type { ViewPlan } from './view';

/** The key of a record, a view of one, or a live list, whose keys are too many to note at each read. */
export type Read =
  string | ({ view: { plan: ViewPlan } } & ({ key: string } | { keys(): Iterable<string> }));

export function keysOfRead(read: Read): Iterable<string> {
  if (typeof read === 'string') return [read];
  return 'key' in read ? [read.key] : read.keys();
}

interface Listening {
  onRead(state: CacheState, read: Read): void;
}

/** Says that a record is in use, to whoever listens. */
export function noteRead(definition: Definition, state: CacheState, read: Read): void {
  ofStore<Listening>(definition, state.origin).onRead?.(state, read);
}

export function listenToReads(
  definition: Definition,
  state: CacheState,
  onRead: Listening['onRead'],
) {
  ofStore<Listening>(definition, state.origin).onRead = onRead;
}

/** The reads of those who keep data though they may not hear from the store. */
export function readersOf(definition: Definition, store: { getState(): unknown }): Set<() => void> {
  // A store and its middleware have their `getState` in common.
  return (ofStore<{ readers: Set<() => void> }>(definition, store.getState).readers ??= new Set());
}
