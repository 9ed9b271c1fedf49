import { configureStore, createReducer } from '@reduxjs/toolkit';
import {
  defineCache,
  defineEndpoints,
  transportMiddleware,
  type EndpointBuilder,
  type PlainError,
} from 'redux-strata';
import { createHooks } from 'redux-strata/react';
import { exactly, type Issue, type Tracker, type User } from '../support/typeChecks';

const cache = defineCache<Tracker>({ types: { User: {}, Comment: {}, Issue: {} } });
const { useResult, useSuspenseResult, useWrite } = createHooks(cache);
const { dispatch, getState } = configureStore({
  reducer: () => ({}),
  middleware: (defaults) => defaults().prepend(transportMiddleware()),
});

interface Feed {
  issues: Issue[];
  next: string | null;
}
type Filter = { tag?: string; after?: string };
const request = () => ({ url: '/' });

const api = defineEndpoints(cache, ({ query, mutation }) => ({
  feed: query<Feed, Filter>({
    request: (params) => ({ url: '/issues', params }),
    shape: { issues: ['Issue'] },
    nextPage: (page, args) => (page.next ? { ...args, after: page.next } : undefined),
  }),
  me: query<User | null>({
    request,
    shape: 'User',
    transform: (answer: { me: User }) => answer.me,
  }),
  issue: query<Issue, number>({ request: (id) => ({ url: `/issues/${id}` }), shape: 'Issue' }),
  votes: query<Pick<Issue, 'id' | 'votes'>[]>({ request, shape: ['Issue'] }),
  search: query<(Issue | User)[]>({ request, shape: ['Issue|User'] }),
  masked: query<User[]>({ request, shape: ['User?'] }),
  mixed: query<(Issue | User)[]>({ request, shape: ['Issue|User?'] }),
  // @ts-expect-error: the answer holds no issue
  misfit: query<User[]>({ request, shape: ['Issue?'] }),
  byId: query<Record<string, User>>({ request, shape: { '[id]': 'User' } }),
  rename: mutation<{ issue: Issue }, { id: number; title: string }>({
    request: ({ id, title }) => ({ method: 'PUT', url: `/issues/${id}`, body: { title } }),
    optimistic: (change) => [cache.actions.merge({ Issue: change })],
    shape: { issue: 'Issue' },
    replaces: ({ id }) => id,
    invalidates: ['feed', { type: 'User' }],
  }),
  pin: mutation<null, number>({
    request,
    optimistic: (id) => [cache.actions.insert({ key: api.votes.key(), type: 'Issue', id })],
    invalidates: (id) => [{ key: api.issue.key(id) }],
  }),
  signOut: mutation({ request }),
  row: query<Issue, number, { author: true }>({
    request,
    shape: 'Issue',
    include: { author: true },
  }),
  inferred: query({ request, transform: (issue: Issue) => issue, shape: 'Issue', include: {} }),
  // Some of the fields, of which one is narrower than in the cache.
  unvoted: query<{ id: number; votes: 0 }>({ request, shape: 'Issue' }),
}));

defineEndpoints(cache, ({ query, mutation }) => ({
  // @ts-expect-error: the answer has no such field
  a: query<Feed>({ request, shape: { items: ['Issue'] } }),
  // @ts-expect-error: the field is a list
  b: query<Feed>({ request, shape: { issues: 'Issue' } }),
  // @ts-expect-error: of another type
  c: query<Feed>({ request, shape: { issues: ['User'] } }),
  // @ts-expect-error: the answer is an envelope
  d: query<Feed>({ request, shape: 'Issue' }),
  // @ts-expect-error: and no list
  e: query<Feed>({ request, shape: ['Issue'] }),
  // @ts-expect-error: a request needs a url
  f: query<Feed>({ request: () => ({ path: '/' }) }),
  // @ts-expect-error: the next page takes the same arguments
  g: query<Feed, Filter>({ request, nextPage: ({ next }) => ({ after: next?.length }) }),
  // @ts-expect-error: a transform must give the answer's type
  h: query<Feed>({ request, transform: (issues: Issue[]) => ({ issues }) }),
  // @ts-expect-error: no such argument
  i: mutation<Issue, { id: number }>({ request: ({ slug }) => ({ url: slug }) }),
  // @ts-expect-error: a view changes the data's type, so the third type argument must give it
  view: query<Issue, number>({ request, shape: 'Issue', include: {} }),
  // @ts-expect-error: an issue has no such field
  stray: query<{ id: number; name: string }>({ request, shape: 'Issue' }),
  // @ts-expect-error: no such type
  j: mutation({ request, invalidates: [{ type: 'Isue' }] }),
}));

defineEndpoints(cache, ({ query }: EndpointBuilder<Tracker, { call: string }>) => ({
  own: query({ request: () => ({ call: 'me' }) }),
  // @ts-expect-error: this sender takes no url
  http: query({ request }),
}));

export async function dispatching() {
  exactly<Feed | undefined>()((await dispatch(api.feed({ tag: 'a' }))).data);
  exactly<Feed | undefined>()((await dispatch(api.feed.more({}))).data);
  exactly<User | null | undefined>()((await dispatch(api.me())).data);
  exactly<string | null | undefined>()(
    (await dispatch(api.issue(1, { include: {} }))).data?.author,
  );
  exactly<Issue | undefined>()((await dispatch(api.rename({ id: 1, title: '' }))).data?.issue);
  exactly<Feed | undefined>()(api.feed.select({})(getState()).data);
  exactly<number[] | undefined>()(api.issue.select(1, { include: {} })(getState()).data?.comments);
  dispatch(api.signOut());
  exactly<number[] | undefined>()((await dispatch(api.row(1))).data?.comments);
  exactly<string | undefined>()(api.row.select(1)(getState()).data?.author?.name);
  exactly<string | null | undefined>()(api.inferred.select()(getState()).data?.author);

  // @ts-expect-error: a tag is text
  api.feed({ tag: 1 });
  // @ts-expect-error: no such argument
  api.feed.key({ tags: 'a' });
  // @ts-expect-error: an id is needed
  api.issue();
  // @ts-expect-error: a title is needed
  api.rename({ id: 1 });
  // @ts-expect-error: no such link
  api.issue.select(1, { include: { title: true } });
}

export function useEndpoints(id: number | null, skip: boolean) {
  exactly<Feed | undefined>()(useResult(api.feed, {}, { keepPrevious: true }).data);
  exactly<User | null | undefined>()(useResult(api.me).data);
  exactly<Issue | undefined>()(useResult(api.issue, id).data);
  const view = useResult(api.feed, {}, { include: {}, select: ({ issues }) => issues[0]?.author });
  exactly<string | null | undefined>()(view.data);
  exactly<Feed>()(useSuspenseResult(api.feed, {}).data);
  exactly<Feed | undefined>()(useSuspenseResult(api.feed, {}, { skip }).data);
  exactly<number[] | undefined>()(useResult(api.row, 1).data?.comments);
  exactly<number[]>()(useSuspenseResult(api.row, 1).data.comments);
  exactly<string | null | undefined>()(useResult(api.row, 1, { include: {} }).data?.author);
  const byKey = useResult({ key: 'k', shape: 'Issue', request: 1, include: {} });
  exactly<number[] | undefined>()(byKey.data?.comments);

  const [rename, { data }] = useWrite(api.rename);
  exactly<Issue | undefined>()(data?.issue);
  useWrite(api.signOut)[0]();
  // @ts-expect-error: an id is a number
  rename({ id: '1', title: '' });
  // @ts-expect-error: a tag is text
  useResult(api.feed, { tag: 1 });
  // @ts-expect-error: an id is needed
  useResult(api.issue);
  // @ts-expect-error: a mutation has no result
  useResult(api.rename, { id: 1, title: '' });
  // @ts-expect-error: and a query is no write
  useWrite(api.feed);
}

createReducer(0, (builder) =>
  builder
    .addMatcher(api.rename.matchStart, (_, { meta }) =>
      exactly<number | undefined>()(meta.args?.id),
    )
    .addMatcher(api.rename.matchSuccess, (_, { payload }) => exactly<Issue>()(payload.data.issue))
    .addMatcher(api.rename.matchError, (_, { payload }) => exactly<PlainError>()(payload)),
);
