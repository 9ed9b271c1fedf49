import { useEffect, useReducer, useRef, useSyncExternalStore } from 'react';

const never = () => () => {};

/**
 * Whether a result's error is from before this component came to it. That is not shown until the
 * visit has had its own attempt, which `retry` or an earlier effect makes.
 */
export function useIsOldError(key: string | null, hasError: boolean, retry?: () => void): boolean {
  const visited = useRef<string | null>(null);
  const [, render] = useReducer((count: number) => count + 1, 0);
  const isNew = key !== null && key !== visited.current;
  // A server makes no attempt, and what it has rendered must be matched.
  const isOld = useSyncExternalStore(
    never,
    () => isNew && hasError,
    () => false,
  );

  useEffect(() => {
    visited.current = key;
    if (key !== null && hasError) {
      retry?.();
      render();
    }
    // An <Activity> that is shown again is a new visit too.
    return () => void (visited.current = null);
  }, [key]);
  return isOld;
}
