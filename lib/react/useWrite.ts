import { useStore } from 'react-redux';
import { checkFunction } from '../common/options';
import type { MutateOptions } from '../features/requests/mutateAction';
import type { WriteDispatch } from '../transport/writes/writes';
import type { HookContext } from './context';
import { useTrackedWrite } from './useTrackedWrite';

type MutateAction = ReturnType<HookContext['cache']['actions']['mutate']>;

/** `toWrite` gives the options of a write or, as an endpoint does, its action. */
export function useWrite(
  { cache, selectOrigin }: HookContext,
  toWrite: (...args: unknown[]) => MutateOptions | MutateAction,
) {
  checkFunction(toWrite, 'the argument of useWrite()');
  const dispatch = useStore().dispatch as unknown as WriteDispatch;
  return useTrackedWrite((...args: unknown[]) => {
    const write = toWrite(...args);
    return dispatch(
      'payload' in Object(write)
        ? (write as MutateAction)
        : cache.actions.mutate(write as MutateOptions),
    );
  }, selectOrigin);
}
