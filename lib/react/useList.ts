import { useMemo } from 'react';
import type { Fields } from '../common/json';
import type { ListOptions } from '../selectors/listSelector';
import type { HookContext } from './context';
import { useSelection, type SelectOption } from './useSelection';

export interface UseListOptions<T, Selected>
  extends ListOptions<T, []>, SelectOption<T[], Selected> {}

export function useList(
  { selectors }: HookContext,
  type: string,
  { filter, sort, select }: UseListOptions<Fields, unknown> = {},
) {
  const selectList = useMemo(
    () => selectors.makeListSelector(type, { filter, sort }),
    [selectors, type, filter, sort],
  );
  return useSelection(selectList, select);
}
