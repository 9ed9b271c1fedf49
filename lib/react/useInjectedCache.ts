import { useEffect } from 'react';
import { useStore } from 'react-redux';
import { NO_CACHE } from '../kernel/read/locate';
import type { SelectorContext } from '../selectors/context';

/** A reducer that was injected lazily adds its state on the next action, so this sends one. */
export function useInjectedCache(context: SelectorContext): void {
  const store = useStore();
  useEffect(() => {
    if (context.selectCache(store.getState()).origin !== NO_CACHE.origin) return;
    store.dispatch({ type: 'strata/init' });
  }, [context, store]);
}
