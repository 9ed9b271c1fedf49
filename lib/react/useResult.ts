import { useEffect, useMemo, useRef } from 'react';
import { shallowEqual, useSelector, useStore } from 'react-redux';
import { checkOptions } from '../common/options';
import type { Outcome } from '../common/outcome';
import { definitionOf } from '../entities/definition/definition';
import type { LoadOptions } from '../entities/loadAction';
import type { Shape } from '../entities/records/shape';
import { checkResultKey } from '../entities/write/results';
import type { Result } from '../selectors/resultSelector';
import type { TransportDispatch } from '../transport/transportMiddleware';
import type { HookContext } from './context';
import { useLatest } from './useLatest';
import { useSelection, type SelectOption } from './useSelection';

export interface UseResultOptions<S = Shape, Data = unknown, Selected = Data>
  extends Omit<LoadOptions<S>, 'append' | 'force'>, SelectOption<Data, Selected> {
  /** Neither reads nor loads. The status is `idle`. */
  skip?: boolean;
}

export interface LoadedResult<Data = unknown, Selected = Data> extends Result<Selected> {
  /** Fetches the result again, even if it is fresh. */
  refetch(): Promise<Outcome<Data>>;
  /** Fetches a further page and adds it to the result's lists. */
  loadMore(request: unknown): Promise<Outcome<Data>>;
}

const OPTIONS = ['key', 'shape', 'request', 'ttl', 'transform', 'select', 'skip'];

export function load(
  { cache }: HookContext,
  store: { dispatch: unknown },
  { select, skip, ...options }: UseResultOptions & Partial<LoadOptions>,
): Promise<Outcome> {
  return (store.dispatch as TransportDispatch)(cache.actions.load(options));
}

/** A load with a bad key or shape fails before it reaches the state, where nobody would see it. */
function check({ cache }: HookContext, options: UseResultOptions): void {
  checkOptions(options, 'useResult()', OPTIONS);
  if (!options.skip) checkResultKey(options.key);
  if (options.shape !== undefined) definitionOf(cache).slotOf(options.shape);
}

export function useResult(context: HookContext, options: UseResultOptions): LoadedResult {
  check(context, options);
  const store = useStore();
  const latest = useLatest(options);
  const key = options.skip ? null : options.key;
  const selectResult = useMemo(() => context.selectors.makeResultSelector(), [context]);

  const data = useSelection((state) => selectResult(state, key).data, options.select);
  const { status, error, stale, missingFrom } = useSelector((state) => {
    const { status, error, stale } = selectResult(state, key);
    const isMissing = key !== null && status === 'idle';
    const missingFrom = isMissing ? context.selectOrigin(state) : undefined;
    // The first render comes before the load does, and should not show an empty page.
    return { status: isMissing ? 'loading' : status, error, stale, missingFrom } as const;
  }, shallowEqual);

  // Loads once for each key, and again if the result vanishes, as it does on a reset.
  const asked = useRef<object>(undefined);
  const subject = useMemo(() => ({ store, key }), [store, key]);
  useEffect(() => {
    if (subject.key === null || (asked.current === subject && !missingFrom)) return;
    asked.current = subject;
    void load(context, subject.store, latest.current);
  }, [context, latest, subject, missingFrom]);

  const commands = useMemo(
    () => ({
      refetch: () => load(context, store, { ...latest.current, force: true }),
      loadMore: (request: unknown) =>
        load(context, store, { ...latest.current, request, append: true }),
    }),
    [context, store, latest],
  );
  return useMemo(
    () => ({ data, status, error, stale, ...commands }),
    [data, status, error, stale, commands],
  );
}
