import { describe, StrataError } from '../common/errors';
import type { WritePromise } from '../common/outcome';
import type { MutationEndpoint } from '../endpoints/createMutation';
import type { QueryEndpoint } from '../endpoints/createQuery';
import { DEFINITION } from '../kernel/definition/definition';
import type { MaybeInclude, View } from '../kernel/viewTyping';
import { sharedContext, type SelectorContext } from '../selectors/context';
import type { EndpointOptions, Or, Rest } from './resultHooks';
import { useResult as useResultOf, type EndpointResult, type ResultArguments } from './useResult';
import {
  useResults as useResultsOf,
  type MaybeLoad,
  type Results,
  type UseResultsOptions,
} from './useResults';
import { useSuspenseResult as useSuspenseResultOf } from './useSuspenseResult';
import type { WriteState } from './useTrackedWrite';
import { useWrite as useWriteOf } from './useWrite';

// An endpoint knows its cache, so these hooks need no `createHooks`, and bring none of the others.

function contextOfEndpoint(endpoint: unknown, hook: string): SelectorContext {
  if (typeof endpoint === 'function' && DEFINITION in endpoint) return sharedContext(endpoint);
  throw new StrataError(
    'bad-option',
    `${hook}() takes an endpoint of defineEndpoints(), but got ${describe(endpoint)}. ` +
      'The hooks of createHooks() take other things too.',
  );
}

/** Reads an endpoint's result, and loads it unless it is fresh. Null arguments skip. */
export function useResult<
  Entities,
  Data,
  Args,
  Own extends MaybeInclude<Entities, Data>,
  const I extends MaybeInclude<Entities, Data> = Own,
  Selected = never,
>(
  endpoint: QueryEndpoint<Entities, Data, Args, Own>,
  ...rest: Rest<
    NoInfer<Args>,
    NoInfer<Args> | null,
    EndpointOptions<NoInfer<Entities>, Data, I, Selected>
  >
): EndpointResult<View<Entities, Data, I>, Or<Selected, View<Entities, Data, I>>>;
export function useResult(...given: unknown[]): unknown {
  return useResultOf(contextOfEndpoint(given[0], 'useResult'), ...(given as ResultArguments));
}

/** Like one `useResult` for each call in a list, whose length may change. A falsy entry is idle. */
export function useResults<const Loads extends readonly MaybeLoad[]>(
  loads: Loads,
  options?: UseResultsOptions,
): Results<Loads> {
  return useResultsOf(undefined, loads, options) as Results<Loads>;
}

/** Like `useResult`, but suspends until there is data, and throws if the first request fails. */
export function useSuspenseResult<
  Entities,
  Data,
  Args,
  Own extends MaybeInclude<Entities, Data>,
  const I extends MaybeInclude<Entities, Data> = Own,
  Selected = never,
  Skip extends boolean = false,
>(
  endpoint: QueryEndpoint<Entities, Data, Args, Own>,
  ...rest: Rest<
    NoInfer<Args>,
    NoInfer<Args>,
    EndpointOptions<NoInfer<Entities>, Data, I, Selected> & { skip?: Skip }
  >
): EndpointResult<View<Entities, Data, I>, Or<Selected, View<Entities, Data, I>>> &
  (Skip extends true ? unknown : { data: Or<Selected, View<Entities, Data, I>> });
export function useSuspenseResult(...given: unknown[]): unknown {
  return useSuspenseResultOf(
    contextOfEndpoint(given[0], 'useSuspenseResult'),
    ...(given as ResultArguments),
  );
}

/** Gives a stable function that calls a mutation endpoint, and its state. */
export function useWrite<Data, Args>(
  endpoint: MutationEndpoint<Data, Args>,
): [write: (args: Args) => WritePromise<Data>, state: WriteState<Data>];
export function useWrite(endpoint: MutationEndpoint<unknown, unknown>): unknown {
  return useWriteOf(contextOfEndpoint(endpoint, 'useWrite'), endpoint);
}
