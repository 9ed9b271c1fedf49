import { copyRequest } from '../common/copyRequest';
import { checkFunction, checkOptions, withoutUndefined } from '../common/options';
import { REFETCH_OPTIONS, type RefetchOptions } from '../common/refetchOptions';
import type { AnswerInfo, RequestSettings } from '../common/requestSettings';
import type { ListPorts } from '../features/lists/lists';
import { LOAD } from '../features/requests/actionTypes';
import { loadAction, type LoadOptions, type Paging } from '../features/requests/loadAction';
import type { TransportAction } from '../features/requests/transportAction';
import { DEFINITION, type Definition } from '../kernel/definition/definition';
import { checkFeatures } from '../kernel/definition/featureChecks';
import type { MaybeInclude, View } from '../kernel/viewTyping';
import type { CacheSelector } from '../selectors/cacheSelector';
import { sharedContext, type ViewOption } from '../selectors/context';
import { resultSelector, type Result } from '../selectors/resultSelector';
import { pageLoaderOf } from '../transport/loads/context';
import { keyOf } from './keyOf';
import type { ListFor } from './listFor';
import type { ShapeFor } from './shapeFor';

type Settings = RequestSettings & RefetchOptions & Pick<LoadOptions, 'ttl'>;

export interface QueryConfig<Entities, Request, Data, Args, Own>
  extends Settings, ViewOption<Own>, Pick<Paging, 'maxPages' | 'keyset'> {
  request(args: Args): Request;
  /** Where the entities sit in `Data`. Without a shape it is kept as it is. */
  shape?: ShapeFor<Entities, Data>;
  /** Makes `Data` of the answer. Annotate `answer` with what the server sends. */
  transform?(answer: unknown, info: AnswerInfo, args: Args): Data;
  /** Says which rows the answer lists, and in what order, so that they join, leave and move by themselves. */
  list?: ListFor<Entities, Data, Args>;
  /** The arguments of the page after this one, or undefined at the end. */
  nextPage?: (page: Data, args: Args) => Args | undefined | null;
  /** Likewise those of the page before it. */
  previousPage?: (page: Data, args: Args) => Args | undefined | null;
}

type CallOptions<I> = Settings & Pick<LoadOptions, 'signal'> & ViewOption<I>;

type Loaded<Entities, Data, I> = TransportAction<typeof LOAD, View<Entities, Data, NoInfer<I>>>;

/** `Own` is the type of the endpoint's own `include`. */
export interface QueryEndpoint<
  Entities,
  Data,
  Args,
  Own extends MaybeInclude<Entities, Data> = undefined,
> {
  /** Fetches the result for these arguments, unless it is fresh or on its way. */
  <const I extends MaybeInclude<Entities, Data> = Own>(
    args: Args,
    options?: CallOptions<I> & Pick<LoadOptions, 'force'>,
  ): Loaded<Entities, Data, I>;
  /** Fetches its next page, if there is one. */
  more<const I extends MaybeInclude<Entities, Data> = Own>(
    args: Args,
    options?: CallOptions<I>,
  ): Loaded<Entities, Data, I>;
  /** Fetches the page before its first, if there is one. */
  fetchPreviousPage: this['more'];
  /** Makes a selector of the result, which fetches nothing. */
  select<const I extends MaybeInclude<Entities, Data> = Own>(
    args: Args,
    options?: ViewOption<I>,
  ): CacheSelector<[], Result<View<Entities, Data, NoInfer<I>>>>;
  /** The result's key, for `insert`, `retain` and the like. */
  key: (args: Args) => string;
}

const OPTIONS =
  'request shape transform list nextPage previousPage maxPages keyset include ttl timeout retry offline';

export function createQuery(
  definition: Definition,
  name: string,
  config: QueryConfig<Record<string, unknown>, unknown, unknown, unknown, object>,
) {
  checkOptions(config, `the query "${name}"`, [...OPTIONS.split(' '), ...REFETCH_OPTIONS]);
  const { request, transform, list, nextPage, previousPage, maxPages, keyset, ...settings } =
    config;
  checkFunction(request, `${name}.request`);
  if (nextPage !== undefined) checkFunction(nextPage, `${name}.nextPage`);
  if (previousPage !== undefined) checkFunction(previousPage, `${name}.previousPage`);
  if (transform !== undefined) checkFunction(transform, `${name}.transform`);
  checkFeatures(definition, config);
  if (settings.shape !== undefined) definition.slotOf(settings.shape);
  const key = (args: unknown) => keyOf(name, args);

  // A page's cursor is its arguments.
  const pagingFrom = (first: unknown): Paging => ({
    next: nextPage && ((page, cursor = first) => nextPage(page, cursor)),
    previous: previousPage && ((page, cursor = first) => previousPage(page, cursor)),
    ...{ request, maxPages, keyset },
  });
  const isPaged = (nextPage ?? previousPage ?? maxPages) !== undefined;
  if (list)
    (definition.ports as ListPorts).defineList(definition, name, settings.shape, list, isPaged);
  if (isPaged) pageLoaderOf({ definition })!.checkPaging(pagingFrom(undefined), name);

  function load(args: unknown, options?: Partial<LoadOptions>) {
    const first = (isPaged || transform) && copyRequest(args);
    const made: LoadOptions = {
      ...{ name, key: key(args), request: copyRequest(request(args)) },
      paging: isPaged ? pagingFrom(first) : undefined,
      transform: transform && ((answer, info, cursor = first) => transform(answer, info, cursor)),
    };
    return loadAction(definition, { ...settings, ...made, ...withoutUndefined(options) });
  }

  return Object.assign(load, {
    [DEFINITION]: definition,
    key,
    more: (args: unknown, options?: object) => load(args, { ...options, more: true }),
    fetchPreviousPage: (args: unknown, options?: object) =>
      load(args, { ...options, more: 'previous' }),
    select(args: unknown, options?: object) {
      const view = { include: settings.include, ...withoutUndefined(options) };
      const resultKey = key(args);
      return resultSelector(sharedContext({ [DEFINITION]: definition }), view, () => resultKey);
    },
  });
}
