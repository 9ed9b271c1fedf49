import { useStore } from 'react-redux';
import type { SelectorContext } from '../selectors/context';
import { resultSelector } from '../selectors/resultSelector';
import { contextOf } from '../transport/context';
import { suspend } from './suspend';
import { dispatchLoad } from './useLoad';
import { readArguments, useReadResult, type ResultArguments } from './useResult';

export function useSuspenseResult(context: SelectorContext, ...given: ResultArguments) {
  const store = useStore();
  const options = readArguments(context, given);
  const result = useReadResult(context, options);
  const { load, select } = options;
  if (result.data !== undefined || !load) return result;

  // While hydrating, the hook reads the server's state, which no load will ever add to.
  const selectResult = resultSelector(context, { include: load.include });
  const read = () => selectResult(store.getState(), load.key);
  const { data, ...progress } = read();
  if (data !== undefined) return { ...result, ...progress, data: select ? select(data) : data };

  // React takes a rejected promise as a cue to try again, so a missing transport must show here.
  contextOf(store);
  // The hook's own `ttl` counts only while it is mounted.
  const run = (force: boolean) => dispatchLoad(context, store, { ...load, ttl: undefined, force });
  return suspend(context.definition, store, {
    key: load.key,
    error: progress.error,
    // An idle result can pass for fresh if its one entity is missing, and would suspend for ever.
    fetch: (waitsLong) => run(waitsLong || read().status === 'idle'),
    retry: (waitsLong) => void run(waitsLong),
  });
}
