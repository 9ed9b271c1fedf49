import { useMemo } from 'react';
import { useSelector } from 'react-redux';
import { lruMemoize } from 'reselect';
import type { Definition } from '../kernel/definition/definition';
import { isSameSelection } from './isSameSelection';
import { useKept } from './useKept';

export interface SelectOption<Data, Selected> {
  /** Picks what the component needs. It renders again only if that changes, one level deep. */
  select?(data: Data): Selected;
}

/** Reads a value from the store, narrowed by a user's `select` unless it is undefined. */
export function useSelection<Data, Selected>(
  definition: Definition,
  read: (state: unknown) => Data | undefined,
  select: ((data: Data) => Selected) | undefined,
  keep: (state: unknown) => unknown = read,
): Selected | undefined {
  useKept(definition, keep);
  // Without the memo, every action in the app would run `select` over the whole list.
  const narrow = useMemo(() => select && lruMemoize(select), [select]);
  return useSelector((state) => {
    const data = read(state);
    return narrow && data !== undefined ? narrow(data) : (data as Selected | undefined);
  }, isSameSelection);
}
