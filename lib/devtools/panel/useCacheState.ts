import { useLayoutEffect, useState } from 'react';
import { useStore } from 'react-redux';
import type { Definition } from '../../kernel/definition/definition';
import { requireCache } from '../../kernel/read/locate';

/** The panel draws at most once in this many ms, however busy the store is. */
const PAUSE = 100;

/** Follows a cache and the time. It uses no selector, since those keep what they read in use. */
export function useCacheState(definition: Definition) {
  const store = useStore();
  const [seen, setSeen] = useState(() => ({ root: store.getState(), now: 0 }));

  // A render reads no clock, so the first time is taken here, before anything is painted.
  useLayoutEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const look = () => {
      timer = undefined;
      setSeen({ root: store.getState(), now: Date.now() });
    };
    const lookSoon = () => void (timer ??= setTimeout(look, PAUSE));
    const unsubscribe = store.subscribe(lookSoon);
    const ticker = setInterval(lookSoon, 1000);
    look();
    return () => {
      unsubscribe();
      clearInterval(ticker);
      clearTimeout(timer);
    };
  }, [store]);

  return { state: requireCache(definition, seen.root), now: seen.now };
}
