import { combineSlices, configureStore, type EntityState } from '@reduxjs/toolkit';
import { createApi, fakeBaseQuery, fetchBaseQuery } from '@reduxjs/toolkit/query';
import { defineCache, enhance, withEntities } from 'redux-strata';
import { withRtkQuery } from 'redux-strata/rtk-query';

type Post = { id: number; liked: boolean };

const cache = defineCache<{ Post: Post }>({ types: { Post: {} } });
const { merge } = cache.actions;
const api = createApi({
  baseQuery: fakeBaseQuery(),
  endpoints: ({ query, mutation }) => ({
    getPost: query<Post, number>({ queryFn: (id) => ({ data: { id, liked: false } }) }),
    like: mutation<Post, { id: number }>({ queryFn: ({ id }) => ({ data: { id, liked: true } }) }),
  }),
});

const enhancer = withRtkQuery(cache, api, {
  shapes: { getPost: 'Post', injectedLater: { items: ['Post'] } },
  optimistic: {
    like: ({ id }) => [merge({ Post: { id, liked: true } })],
    unlikeLater: (id: number) => [merge({ Post: { id, liked: false } })],
  },
});
const store = configureStore({
  reducer: enhance(combineSlices(api), withEntities(cache), enhancer),
  middleware: (standard) => standard().concat(api.middleware),
});
export const post: Post | undefined = api.endpoints.getPost.select(1)(store.getState()).data;

// @ts-expect-error The cache has no such type.
withRtkQuery(cache, api, { shapes: { getPost: 'Psot' } });
withRtkQuery(cache, api, { shapes: { getPost: 'Post?' } });
// @ts-expect-error The cache has no such type.
withRtkQuery(cache, api, { shapes: { getPost: 'Psot?' } });
withRtkQuery(cache, api, {
  shapes: {},
  // @ts-expect-error The mutation's argument has no such field.
  optimistic: { like: ({ slug }) => [merge({ Post: slug })] },
});

interface User {
  id: number;
  name: string;
  createdAt: string;
}
type Article = { id: number; title: string; author: User; replies: Article[]; createdAt: string };
type Json = string | number | boolean | null | Json[] | { [key: string]: Json };

const blog = defineCache<{ Article: Article; User: User }>({ types: { Article: {}, User: {} } });
const url = { query: () => '' };
const blogApi = createApi({
  baseQuery: fetchBaseQuery(),
  endpoints: ({ query, mutation }) => ({
    one: query<Article | null, void>(url),
    list: query<readonly Article[], void>(url),
    page: query<{ items: Article[]; viewer?: User; isLast: boolean }, void>(url),
    mixed: query<(Article | User)[], void>(url),
    outcome: mutation<{ article: Article } | { problem: string }, void>(url),
    byId: query<Record<string, User>, void>(url),
    adapted: query<EntityState<User, number>, void>(url),
    ids: query<{ ids: number[]; first: string }, void>(url),
    some: query<Pick<Article, 'id' | 'title'>[], void>(url),
    optional: mutation<Partial<Article>, void>(url),
    idOnly: mutation<{ id: number }, void>(url),
    flat: query<{ id: number; author: number; replies: { id: number }[] }, void>(url),
    hits: query<{ id: number; title: string; score: number }[], void>(url),
    more: query<User & { token: string }, void>(url),
    nothing: mutation<void, void>(url),
    untyped: query(url),
    open: query<Record<string, unknown>, void>(url),
    json: query<Json, void>(url),
  }),
});

withRtkQuery(blog, blogApi, {
  shapes: {
    one: 'Article',
    list: ['Article'],
    page: { items: ['Article'], viewer: 'User' },
    mixed: ['Article|User'],
    outcome: { article: 'Article' },
    byId: { '[id]': 'User' },
    adapted: { ids: ['User'], entities: { '[id]': 'User' } },
    ids: { ids: ['Article'], first: 'Article' },
    some: ['Article'],
    optional: 'Article',
    idOnly: 'Article',
    flat: 'Article',
    hits: ['Article'],
    more: 'User',
    untyped: { anything: ['User'] },
    open: 'User',
    json: { items: ['User'] },
  },
});
const apart = { list: ['Article'], page: { items: ['Article'] } } as const;
withRtkQuery(blog, blogApi, { shapes: apart });

// @ts-expect-error It is another type, though both have a `createdAt`.
withRtkQuery(blog, blogApi, { shapes: { one: 'User' } });
// @ts-expect-error It is no list.
withRtkQuery(blog, blogApi, { shapes: { one: ['Article'] } });
// @ts-expect-error It is a list.
withRtkQuery(blog, blogApi, { shapes: { list: 'Article' } });
// @ts-expect-error The list is inside an object.
withRtkQuery(blog, blogApi, { shapes: { page: ['Article'] } });
// @ts-expect-error The object is no entity.
withRtkQuery(blog, blogApi, { shapes: { page: 'Article' } });
// @ts-expect-error It has no such field.
withRtkQuery(blog, blogApi, { shapes: { page: { items: ['Article'], veiwer: 'User' } } });
// @ts-expect-error A boolean is neither an entity nor an id.
withRtkQuery(blog, blogApi, { shapes: { page: { isLast: 'User' } } });
// @ts-expect-error The map holds users.
withRtkQuery(blog, blogApi, { shapes: { byId: { '[id]': 'Article' } } });
// @ts-expect-error It is a map.
withRtkQuery(blog, blogApi, { shapes: { byId: 'User' } });
// @ts-expect-error It is a map.
withRtkQuery(blog, blogApi, { shapes: { byId: ['User'] } });
// @ts-expect-error A user has no title.
withRtkQuery(blog, blogApi, { shapes: { hits: ['User'] } });
// @ts-expect-error A part of one entity is no list.
withRtkQuery(blog, blogApi, { shapes: { optional: ['Article'] } });
// @ts-expect-error The mutation has no answer.
withRtkQuery(blog, blogApi, { shapes: { nothing: 'Article' } });
// @ts-expect-error The cache has no such type.
withRtkQuery(blog, blogApi, { shapes: { mixed: ['Article|Usre'] } });
// @ts-expect-error Nor has it for an endpoint that comes later.
withRtkQuery(blog, blogApi, { shapes: { injectedLater: 'Usre' } });

const untypedCache = defineCache({ types: { Article: {}, User: {} } });
withRtkQuery(untypedCache, blogApi, { shapes: { one: 'Article', page: { items: ['Article'] } } });
// @ts-expect-error It is still no list.
withRtkQuery(untypedCache, blogApi, { shapes: { one: ['Article'] } });

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- as an api from a JavaScript file is
declare const untypedApi: any;
withRtkQuery(blog, untypedApi, { shapes: { one: 'Article', list: ['Article'] } });
withRtkQuery(untypedCache, untypedApi, { shapes: { page: { items: ['Article'] } } });

const feedApi = blogApi.injectEndpoints({
  endpoints: ({ infiniteQuery }) => ({
    feed: infiniteQuery<{ items: Article[] }, void, number>({
      ...url,
      infiniteQueryOptions: { initialPageParam: 1, getNextPageParam: () => null },
    }),
  }),
});
withRtkQuery(blog, feedApi, { shapes: { feed: { items: ['Article'] } } });
withRtkQuery(blog, feedApi, { shapes: { feed: { pages: [{ items: ['Article'] }] } } });
// @ts-expect-error A page is no list.
withRtkQuery(blog, feedApi, { shapes: { feed: ['Article'] } });
// @ts-expect-error A page holds articles.
withRtkQuery(blog, feedApi, { shapes: { feed: { items: ['User'] } } });

type Task = { id: number; state: 'open' | 'done'; votes: number };

const tasks = defineCache<{ Task: Task }>({ types: { Task: {} } });
const taskApi = createApi({
  baseQuery: fetchBaseQuery(),
  endpoints: ({ query, mutation, infiniteQuery }) => ({
    page: query<{ rows: Task[]; count: number }, { state: Task['state'] }>(url),
    table: query<EntityState<Task, number>, void>(url),
    feed: infiniteQuery<Task[], { least: number }, number>({
      ...url,
      infiniteQueryOptions: { initialPageParam: 0, getNextPageParam: () => 1 },
    }),
    vote: mutation<Task, { id: number }>(url),
  }),
});

withRtkQuery(tasks, taskApi, {
  edits: 'local',
  shapes: { page: { rows: ['Task'] }, table: { entities: { '[id]': 'Task' } }, feed: ['Task'] },
  lists: {
    page: { where: (task, { state }) => task.state === state, total: 'count' },
    table: { sort: (a, b) => b.votes - a.votes },
    feed: { where: (task, { least }) => task.votes >= least, keyset: true },
    later: { where: (task: Task) => task.votes > 0 },
  },
  guesses: {
    vote: ({ id }, edit) => edit.update('Task', id, ({ votes }) => ({ votes: votes + 1 })),
    removeLater: (id: number, edit) => edit.remove('Task', id),
  },
});
// @ts-expect-error There is no other value.
withRtkQuery(tasks, taskApi, { shapes: {}, edits: 'shared' });
// @ts-expect-error The answer has no such number.
withRtkQuery(tasks, taskApi, { shapes: {}, lists: { page: { total: 'rows' } } });
// @ts-expect-error A task has no such field.
withRtkQuery(tasks, taskApi, { shapes: {}, lists: { page: { where: (task) => task.isOpen } } });
withRtkQuery(tasks, taskApi, {
  shapes: {},
  // @ts-expect-error The cache has no such type.
  guesses: { vote: ({ id }, edit) => edit.remove('Tsak', id) },
});
