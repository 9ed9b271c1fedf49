import { combineSlices, configureStore, type EntityState } from '@reduxjs/toolkit';
import { createApi, fetchBaseQuery } from '@reduxjs/toolkit/query';
import { defineCache } from 'redux-strata';
import { withRtkQuery } from 'redux-strata/rtk-query';
import { createAdvisor } from 'redux-strata/rtk-query/advisor';

type User = { _id: string; name: string };
type Post = { id: number; title: string; author: User };

const url = { query: () => '' };
const api = createApi({
  baseQuery: fetchBaseQuery(),
  endpoints: ({ query, mutation, infiniteQuery }) => ({
    getPosts: query<{ items: Post[]; total: number }, void>(url),
    getPost: query<Post, number>(url),
    getUsers: query<EntityState<User, string>, void>(url),
    getCount: query<number, void>(url),
    editPost: mutation<Post, Post>(url),
    logOut: mutation<void, void>(url),
    feed: infiniteQuery<Post[], void, number>({
      ...url,
      infiniteQueryOptions: { initialPageParam: 1, getNextPageParam: () => undefined },
    }),
  }),
});

const advisor = createAdvisor(api);
export const store = configureStore({
  reducer: combineSlices(api),
  middleware: (standard) => standard().concat(api.middleware, advisor.middleware),
});
store.dispatch(api.endpoints.getPost.initiate(1)).unsubscribe();

// A report can be passed on as it is.
const { types, shapes, disagreements } = advisor.report();
withRtkQuery(defineCache({ types }), api, { shapes, edits: 'local' });
export const fields: string[] | undefined = disagreements[0]?.fields;

// So can the code that it prints.
const cache = defineCache({
  types: {
    Post: { links: { author: 'User' } },
    User: { id: '_id' },
  },
});
withRtkQuery(cache, api, {
  edits: 'local',
  shapes: {
    getPosts: { items: ['Post?'] },
    getPost: 'Post',
    getUsers: { entities: { '[id]': 'User' } },
    editPost: 'Post',
    feed: ['Post'],
  },
});

// @ts-expect-error It takes the api.
createAdvisor(store);
// @ts-expect-error There is no such option.
advisor.report({ value: true });
