import { useEffect, useMemo, useRef } from 'react';
import { useStore } from 'react-redux';
import type { Outcome } from '../common/outcome';
import { loadAction, type Load } from '../features/requests/loadAction';
import type { SelectorContext } from '../selectors/context';
import type { LoadDispatch } from '../transport/loads/loads';
import { useLatest } from './useLatest';

export function dispatchLoad(
  { definition }: SelectorContext,
  store: { dispatch: unknown },
  load: Load,
): Promise<Outcome> {
  return (store.dispatch as LoadDispatch)(loadAction(definition, load));
}

/**
 * Loads once for each key and timing, and again if the result vanishes, as it does on a reset.
 * `missingFrom` is set while it is missing, and `isPast` while DevTools shows a past state. Returns
 * the commands, which use `toLoad`, since they work while the hook is skipped too.
 */
export function useLoad(
  context: SelectorContext,
  load: Load | undefined,
  toLoad: () => Load,
  { missingFrom, isPast }: { missingFrom?: object; isPast: boolean },
) {
  const store = useStore();
  const latest = useLatest(toLoad);
  const mount = useRef<{ signal: AbortSignal; asked?: string }>(undefined);
  const { key, ttl, refetchOnFocus, refetchWhenHidden } = load ?? {};
  const timing = `${[ttl, refetchOnFocus, refetchWhenHidden]}`;

  const commands = useMemo(() => {
    const run = (options?: Partial<Load>) =>
      dispatchLoad(context, store, {
        ...latest.current(),
        mount: mount.current?.signal,
        ...options,
      });
    return {
      run,
      refetch: () => run({ force: true }),
      more: () => run({ more: true }),
      loadMore: (request: unknown) => run({ request, append: true }),
    };
  }, [context, store, latest]);

  useEffect(() => {
    const controller = new AbortController();
    mount.current = { signal: controller.signal };
    return () => controller.abort();
  }, [store, key]);

  useEffect(() => {
    const { asked } = mount.current!;
    if (key === undefined || isPast || (asked === timing && !missingFrom)) return;
    mount.current!.asked = timing;
    void commands.run();
  }, [commands, key, timing, missingFrom, isPast]);

  return commands;
}
