import { useMemo } from 'react';
import { useSelector, useStore } from 'react-redux';
import type { Fields } from '../common/json';
import { checkOptions } from '../common/options';
import { planOf } from '../kernel/read/view';
import type { Id } from '../kernel/records/keys';
import type { SelectorContext, ViewOption } from '../selectors/context';
import {
  entitySelector,
  pendingSelector,
  renderKeySelector,
  type MaybeId,
} from '../selectors/entitySelectors';
import { useInjectedCache } from './useInjectedCache';
import { useSelection, type SelectOption } from './useSelection';

export function useEntity(
  context: SelectorContext,
  type: string,
  id: MaybeId,
  options: ViewOption<never> & SelectOption<Fields, unknown> = {},
) {
  checkOptions(options, 'useEntity()', ['include', 'select']);
  useInjectedCache(context);
  const { include, select } = options;
  const selectEntity = useMemo(
    () => entitySelector(context, type, { include }),
    [context, type, planOf(context.definition, include)],
  );
  return useSelection(context.definition, (state) => selectEntity(state, id), select);
}

export function usePending(context: SelectorContext, type: string, id: MaybeId): boolean {
  const selectPending = useMemo(() => pendingSelector(context, type), [context, type]);
  return useSelector((state) => selectPending(state, id));
}

export function useRenderKey(context: SelectorContext, type: string): (id: Id) => string {
  const store = useStore();
  return useMemo(() => {
    const selectKey = renderKeySelector(context, type);
    // It needs no subscription: a key changes only with the id, which renders the list anyway.
    return (id) => selectKey(store.getState(), id);
  }, [context, store, type]);
}
