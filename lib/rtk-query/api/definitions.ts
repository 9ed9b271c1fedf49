import type { Middleware, UnknownAction } from 'redux';

/** The parts of what `createApi` returns that are used here. */
export interface Api {
  reducerPath: string;
  endpoints: object;
  middleware: Middleware;
  util: {
    invalidateTags(tags: object[]): UnknownAction;
    selectInvalidatedBy(state: unknown, tags: object[]): { queryCacheKey: string }[];
  };
  enhanceEndpoints?(changes: {
    addTagTypes?: string[];
    endpoints?: Record<string, (definition: EndpointDefinition) => void>;
  }): unknown;
}

export type PageParamOf = (page: unknown, pages: unknown[], ...rest: unknown[]) => unknown;

export interface EndpointDefinition {
  type?: string;
  merge?: unknown;
  onQueryStarted?: unknown;
  providesTags?: unknown;
  invalidatesTags?: unknown;
  infiniteQueryOptions?: {
    maxPages?: number;
    getNextPageParam: PageParamOf;
    getPreviousPageParam?: PageParamOf;
  };
}

/** The object that the app defined an endpoint with. It is empty for one that is not injected yet. */
export function endpointOf(api: Api, name: string): EndpointDefinition {
  let found = {};
  if (Object.hasOwn(api.endpoints, name))
    api.enhanceEndpoints?.({ endpoints: { [name]: (definition) => void (found = definition) } });
  return found;
}

/** `upsertQueryData` is a request whose argument has the data, under a symbol. */
export const isUpserting = (arg: object): boolean =>
  Object.getOwnPropertySymbols(arg).some(
    (symbol) => symbol.description === 'forceQueryFn' && Reflect.get(arg, symbol),
  );

const ADAPTED = Symbol.for('redux-strata/adapted');

/** Replaces a part of an api once, however many stores or builds of this package ask for it. */
export function adapt<Holder extends object, Name extends keyof Holder>(
  holder: Holder,
  name: Name,
  wrap: (part: Holder[Name]) => Holder[Name] & object,
): Holder[Name] {
  if (!Object(holder[name])[ADAPTED])
    holder[name] = Object.assign(wrap(holder[name]), { [ADAPTED]: true });
  return holder[name];
}
