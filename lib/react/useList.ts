import { useMemo } from 'react';
import type { Fields } from '../common/json';
import { planOf } from '../kernel/read/view';
import type { SelectorContext, ViewOption } from '../selectors/context';
import { listSelector, type ListOptions } from '../selectors/listSelector';
import { useInjectedCache } from './useInjectedCache';
import { useSelection, type SelectOption } from './useSelection';

export interface UseListOptions<T, Selected>
  extends ListOptions<T, []>, SelectOption<T[], Selected> {}

export function useList(
  context: SelectorContext,
  type: string,
  { filter, sort, include, select }: UseListOptions<Fields, unknown> & ViewOption<never> = {},
) {
  useInjectedCache(context);
  const selectList = useMemo(
    () => listSelector(context, type, { filter, sort, include }),
    [context, type, filter, sort, planOf(context.definition, include)],
  );
  return useSelection(context.definition, selectList, select);
}
