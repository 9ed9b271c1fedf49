import { useStore } from 'react-redux';
import { checkFunction } from '../common/options';
import type { MutateOptions } from '../entities/mutateAction';
import type { TransportDispatch } from '../transport/transportMiddleware';
import type { HookContext } from './context';
import { useTrackedWrite } from './useTrackedWrite';

export function useWrite({ cache }: HookContext, toWrite: (...args: unknown[]) => MutateOptions) {
  checkFunction(toWrite, 'the argument of useWrite()');
  const dispatch = useStore().dispatch as unknown as TransportDispatch;
  return useTrackedWrite((...args: unknown[]) => dispatch(cache.actions.mutate(toWrite(...args))));
}
