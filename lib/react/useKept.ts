import * as React from 'react';
import { useStore } from 'react-redux';
import type { Definition } from '../kernel/definition/definition';
import { readersOf } from '../kernel/read/reads';
import { useLatest } from './useLatest';

/**
 * Keeps what `read` reads from being collected for as long as the component has its state, even
 * while it hears nothing from the store.
 */
export function useKept(definition: Definition, read: (state: unknown) => unknown): void {
  useKeptIn(
    React.useMemo(() => [definition], [definition]),
    read,
  );
}

/** The same for a `read` of several caches. */
export function useKeptIn(definitions: Definition[], read: (state: unknown) => unknown): void {
  const store = useStore();
  const latest = useLatest(read);
  // An insertion effect is the one kind that a hidden <Activity> leaves in place. Before React had
  // Activity, it did not clean one up when a component unmounted behind a Suspense fallback.
  const useLastingEffect =
    'Activity' in (React as object) ? React.useInsertionEffect : React.useEffect;
  useLastingEffect(() => {
    const reader = () => latest.current(store.getState());
    for (const it of definitions) readersOf(it, store).add(reader);
    return () => definitions.forEach((it) => readersOf(it, store).delete(reader));
  }, [definitions, store, latest]);
}
