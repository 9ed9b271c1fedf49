import { useMemo } from 'react';
import type { Fields } from '../common/json';
import { planOf } from '../kernel/read/view';
import type { ViewOption } from '../selectors/context';
import type { ListOptions } from '../selectors/listSelector';
import type { HookContext } from './context';
import { useInjectedCache } from './useInjectedCache';
import { useSelection, type SelectOption } from './useSelection';

export interface UseListOptions<T, Selected>
  extends ListOptions<T, []>, SelectOption<T[], Selected> {}

export function useList(
  context: HookContext,
  type: string,
  { filter, sort, include, select }: UseListOptions<Fields, unknown> & ViewOption<never> = {},
) {
  useInjectedCache(context);
  const { selectors } = context;
  const selectList = useMemo(
    () => selectors.makeListSelector(type, { filter, sort, include }),
    [selectors, type, filter, sort, planOf(context.definition, include)],
  );
  return useSelection(context.definition, selectList, select);
}
