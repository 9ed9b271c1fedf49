import { getOwn, isObject, type Fields } from '../../common/json';

export interface Tag {
  type: string;
  id?: string | number;
}

/** The part of an RTK Query api that the advisor uses. */
export interface Api {
  reducerPath: string;
  endpoints: Fields;
  enhanceEndpoints(options: { endpoints: Record<string, (definition: Fields) => void> }): unknown;
  util: { selectInvalidatedBy(state: unknown, tags: Tag[]): { queryCacheKey: string }[] };
}

export interface RequestAction {
  type: string;
  payload?: unknown;
  meta: {
    requestId: string;
    baseQueryMeta?: unknown;
    arg: {
      endpointName: string;
      queryCacheKey?: string;
      originalArgs?: unknown;
      direction?: string;
    };
  };
}

export type Queries = Record<
  string,
  { endpointName?: string; status?: string; requestId?: string; data?: unknown } | undefined
>;

export const queriesOf = (api: Api, state: unknown): Queries | undefined =>
  (state as Record<string, { queries?: Queries } | undefined> | undefined)?.[api.reducerPath]
    ?.queries;

/** RTK Query shows an endpoint's definition only to a function that could change it. */
export function definitionOf(api: Api, endpoint: string): Fields | undefined {
  let definition: Fields | undefined;
  if (getOwn(api.endpoints, endpoint)) {
    api.enhanceEndpoints({ endpoints: { [endpoint]: (it) => void (definition = it) } });
  }
  return definition;
}

export const isUpsert = ({ meta: { arg } }: RequestAction): boolean =>
  Object.getOwnPropertySymbols(arg).some(
    (key) => key.description === 'forceQueryFn' && Reflect.get(arg, key),
  );

/** An infinite query's pages, or else the data as the only one. */
export function pagesOf(definition: Fields | undefined, data: unknown): unknown[] {
  if (!definition?.infiniteQueryOptions) return [data];
  return isObject(data) && Array.isArray(data.pages) ? data.pages : [];
}

/** The tags that an answer provides or invalidates. The state lacks the latter. */
export function tagsOf(definition: Fields, { payload, meta }: RequestAction): Tag[] {
  const given = definition.providesTags ?? definition.invalidatesTags;
  const tags: unknown =
    typeof given === 'function'
      ? given(payload, undefined, meta.arg.originalArgs, meta.baseQueryMeta)
      : given;
  if (!Array.isArray(tags)) return [];
  return tags.filter(Boolean).map((tag) => (typeof tag === 'string' ? { type: tag } : tag));
}
