import { useMemo } from 'react';
import { useSelector, useStore } from 'react-redux';
import type { Id } from '../entities/records/keys';
import type { MaybeId } from '../selectors/entitySelectors';
import type { HookContext } from './context';

export function useEntity({ selectors }: HookContext, type: string, id: MaybeId) {
  const selectEntity = useMemo(() => selectors.makeEntitySelector(type), [selectors, type]);
  return useSelector((state) => selectEntity(state, id));
}

export function usePending({ selectors }: HookContext, type: string, id: MaybeId): boolean {
  const selectPending = useMemo(() => selectors.makePendingSelector(type), [selectors, type]);
  return useSelector((state) => selectPending(state, id));
}

export function useRenderKey({ selectors }: HookContext, type: string): (id: Id) => string {
  const store = useStore();
  return useMemo(() => {
    const selectKey = selectors.makeRenderKeySelector(type);
    // It needs no subscription: a key changes only with the id, which renders the list anyway.
    return (id) => selectKey(store.getState(), id);
  }, [selectors, store, type]);
}
