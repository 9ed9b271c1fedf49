import { useStore } from 'react-redux';
import { contextOf } from '../transport/context';
import type { HookContext } from './context';
import { suspend } from './suspend';
import { load, useResult, type LoadedResult, type UseResultOptions } from './useResult';

export function useSuspenseResult(context: HookContext, options: UseResultOptions): LoadedResult {
  const store = useStore();
  const result = useResult(context, options);
  if (result.data !== undefined || options.skip) return result;

  // While hydrating, the hook reads the server's state, which no load will ever add to.
  const read = () => context.selectors.makeResultSelector()(store.getState(), options.key);
  const { data, ...progress } = read();
  if (data !== undefined) {
    return { ...result, ...progress, data: options.select ? options.select(data) : data };
  }

  // React takes a rejected promise as a cue to try again, so a missing transport must show here.
  contextOf(store);
  return suspend(
    progress.error,
    // An idle result can pass for fresh if its one entity is missing, and would suspend for ever.
    () => load(context, store, { ...options, force: read().status === 'idle' }),
    () => void load(context, store, options),
  );
}
