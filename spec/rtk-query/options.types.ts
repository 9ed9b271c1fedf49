import { combineSlices, configureStore } from '@reduxjs/toolkit';
import { createApi, fakeBaseQuery } from '@reduxjs/toolkit/query';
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
withRtkQuery(cache, api, {
  shapes: {},
  // @ts-expect-error The mutation's argument has no such field.
  optimistic: { like: ({ slug }) => [merge({ Post: slug })] },
});
