import { useInsertionEffect } from 'react';
import { useStore } from 'react-redux';
import type { Definition } from '../kernel/definition/definition';
import { readersOf } from '../kernel/read/reads';
import { useLatest } from './useLatest';

/**
 * Keeps what `read` reads from being collected for as long as the component has its state, even
 * while it hears nothing from the store.
 */
export function useKept(definition: Definition, read: (state: unknown) => unknown): void {
  const store = useStore();
  const latest = useLatest(read);
  // This is the one kind of effect that a hidden <Activity> leaves in place.
  useInsertionEffect(() => {
    const reader = () => latest.current(store.getState());
    readersOf(definition, store).add(reader);
    return () => void readersOf(definition, store).delete(reader);
  }, [definition, store, latest]);
}
