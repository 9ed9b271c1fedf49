import { useInsertionEffect, useRef } from 'react';
import { isEqual } from '../common/equality';

/** Keeps the identity of an inline value for as long as its contents stay equal. */
export function useStable<T>(value: T, isSame: (a: T, b: T) => boolean = isEqual): T {
  const committed = useRef(value);
  const stable = isSame(committed.current, value) ? committed.current : value;
  useInsertionEffect(() => {
    committed.current = stable;
  });
  return stable;
}
