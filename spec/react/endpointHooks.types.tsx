import {
  defineCache,
  defineEndpoints,
  transportMiddleware,
  type Id,
  type Outcome,
} from 'redux-strata';
import {
  createHooks,
  useIsFetching,
  useIsMutating,
  useQuery,
  useResult,
  useResults,
  type EndpointResult,
} from 'redux-strata/react';
import { expectTypeOf } from 'vitest';

type User = { id: number; name: string };
type Issue = { id: number; author: User };

const cache = defineCache<{ User: User; Issue: Issue }>({
  types: { User: {}, Issue: { links: { author: 'User' } } },
});
const hooks = createHooks(cache);
const api = defineEndpoints(cache, ({ query, mutation }) => ({
  me: query<User, void>({ request: () => ({ url: '/me' }), shape: 'User', abortOnUnmount: true }),
  issue: query<Issue, number>({ request: (id) => ({ url: `/issues/${id}` }), shape: 'Issue' }),
  close: mutation<Issue, number>({ request: (id) => ({ url: `/issues/${id}` }) }),
}));

export function Several({ ids, isOpen }: { ids: number[]; isOpen: boolean }) {
  expectTypeOf(useResults(ids.map((id) => api.issue(id)))).toEqualTypeOf<EndpointResult<Issue>[]>();
  expectTypeOf(hooks.useResults([api.me(), api.issue(1, { ttl: 5 })], { ttl: 9 })).toEqualTypeOf<
    [EndpointResult<User>, EndpointResult<Issue>]
  >();

  const [me, flat, none] = useResults([isOpen && api.me(), api.issue(1, { include: {} }), null]);
  expectTypeOf(me.data).toEqualTypeOf<User | undefined>();
  expectTypeOf(flat.data!.author).toExtend<Id>();
  expectTypeOf(none.data).toBeUndefined();
  expectTypeOf(useResults([api.me()])[0].refetch()).resolves.toEqualTypeOf<Outcome<User>>();

  // @ts-expect-error The endpoint must be called.
  useResults([api.me]);
  // @ts-expect-error A write has no result.
  useResults([api.close(1)]);
  // @ts-expect-error There is no such option.
  useResults([api.me()], { keepPrevious: true });
  return null;
}

export function Counts() {
  expectTypeOf(useIsFetching()).toBeNumber();
  expectTypeOf(useIsFetching(api.me) + hooks.useIsFetching(api.issue)).toBeNumber();
  expectTypeOf(useIsMutating(api.close) + hooks.useIsMutating()).toBeNumber();

  // @ts-expect-error A mutation loads nothing.
  useIsFetching(api.close);
  // @ts-expect-error Nor does a query write.
  useIsMutating(api.me);
  // @ts-expect-error It takes the endpoint, and not a call.
  useIsFetching(api.issue(1));
  return null;
}

export function Aborts() {
  useResult(api.issue, 1, { abortOnUnmount: true });
  useResults([api.issue(1, { abortOnUnmount: true })], { abortOnUnmount: true });
  useQuery('{ me }', { abortOnUnmount: true });

  // @ts-expect-error It is true or false.
  useResult(api.issue, 1, { abortOnUnmount: 1 });
  // @ts-expect-error The transport has no such default.
  transportMiddleware({ abortOnUnmount: true });
  return null;
}
