import { useMemo } from 'react';
import { useSelector, useStore } from 'react-redux';
import type { Fields } from '../common/json';
import { checkOptions } from '../common/options';
import { planOf } from '../kernel/read/view';
import type { Id } from '../kernel/records/keys';
import type { ViewOption } from '../selectors/context';
import type { MaybeId } from '../selectors/entitySelectors';
import type { HookContext } from './context';
import { useInjectedCache } from './useInjectedCache';
import { useSelection, type SelectOption } from './useSelection';

export function useEntity(
  context: HookContext,
  type: string,
  id: MaybeId,
  options: ViewOption<never> & SelectOption<Fields, unknown> = {},
) {
  checkOptions(options, 'useEntity()', ['include', 'select']);
  useInjectedCache(context);
  const { selectors } = context;
  const { include, select } = options;
  const selectEntity = useMemo(
    () => selectors.makeEntitySelector(type, { include }),
    [selectors, type, planOf(context.definition, include)],
  );
  return useSelection(context.definition, (state) => selectEntity(state, id), select);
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
