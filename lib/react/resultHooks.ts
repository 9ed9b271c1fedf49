import type { QueryEndpoint } from '../endpoints/createQuery';
import type { MaybeInclude, View } from '../kernel/viewTyping';
import type { Shape } from '../kernel/records/shape';
import type { DataOf, TypeName } from '../kernel/typing';
import type { ViewOption } from '../selectors/context';
import type { EndpointResult, LoadedResult, ReaderOptions, UseResultOptions } from './useResult';
import type { MaybeLoad, Results, UseResultsOptions } from './useResults';

type MaybeShape<Entities> = Shape<TypeName<Entities>> | undefined;

/** Without a `select`, nothing infers `Selected`. */
export type Or<Selected, Data> = [Selected] extends [never] ? Data : Selected;

type Viewed<Entities, S, I> = View<Entities, DataOf<Entities, S>, NoInfer<I>>;

/** The arguments may be left out if the endpoint takes none. */
export type Rest<Args, Given, Options> = undefined extends Args
  ? [args?: Given, options?: Options]
  : [args: Given, options?: Options];

export type EndpointOptions<Entities, Data, I, Selected> = ViewOption<I> &
  ReaderOptions<View<Entities, NoInfer<Data>, NoInfer<I>>, Selected>;

export interface ResultHooks<Entities> {
  /** Reads an endpoint's result, and loads it unless it is fresh. Null arguments skip. */
  useResult<
    Data,
    Args,
    Own extends MaybeInclude<Entities, Data>,
    const I extends MaybeInclude<Entities, Data> = Own,
    Selected = never,
  >(
    endpoint: QueryEndpoint<Entities, Data, Args, Own>,
    ...rest: Rest<NoInfer<Args>, NoInfer<Args> | null, EndpointOptions<Entities, Data, I, Selected>>
  ): EndpointResult<View<Entities, Data, I>, Or<Selected, View<Entities, Data, I>>>;
  /** Reads the result named `key`, and loads it unless it is fresh. */
  useResult<
    const S extends MaybeShape<Entities> = undefined,
    Selected = never,
    const I extends MaybeInclude<Entities, DataOf<Entities, S>> = undefined,
  >(
    options: ViewOption<I> & UseResultOptions<S, Viewed<Entities, S, I>, Selected>,
  ): LoadedResult<Viewed<Entities, S, I>, Or<Selected, Viewed<Entities, S, I>>>;

  /** Like one `useResult` for each call in a list, whose length may change. A falsy entry is idle. */
  useResults<const Loads extends readonly MaybeLoad[]>(
    loads: Loads,
    options?: UseResultsOptions,
  ): Results<Loads>;

  /** Like `useResult`, but suspends until there is data, and throws if the first request fails. */
  useSuspenseResult<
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
      EndpointOptions<Entities, Data, I, Selected> & { skip?: Skip }
    >
  ): EndpointResult<View<Entities, Data, I>, Or<Selected, View<Entities, Data, I>>> &
    (Skip extends true ? unknown : { data: Or<Selected, View<Entities, Data, I>> });
  useSuspenseResult<
    const S extends MaybeShape<Entities> = undefined,
    Selected = never,
    Skip extends boolean = false,
    const I extends MaybeInclude<Entities, DataOf<Entities, S>> = undefined,
  >(
    options: ViewOption<I> &
      UseResultOptions<S, Viewed<Entities, S, I>, Selected> & { skip?: Skip },
  ): LoadedResult<Viewed<Entities, S, I>, Or<Selected, Viewed<Entities, S, I>>> &
    (Skip extends true ? unknown : { data: Or<Selected, Viewed<Entities, S, I>> });
}
