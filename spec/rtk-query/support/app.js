import { combineReducers, configureStore } from '@reduxjs/toolkit';
import { createApi } from '@reduxjs/toolkit/query/react';
import { act, cleanup, renderHook } from '@testing-library/react';
import { createElement } from 'react';
import { Provider } from 'react-redux';
import { createSelectors, defineCache, enhance, withEntities } from 'redux-strata';
import { withRtkQuery } from 'redux-strata/rtk-query';
import { manualSender } from 'redux-strata/testing/manual';
import { afterEach, beforeEach, expect, vi } from 'vitest';

/** These tests also run on the oldest RTK, which has no infinite queries and no bulk upsert. */
export const isOldest = process.env.REACT_MAJOR === '18';

export const cache = defineCache({
  types: {
    User: { links: { posts: ['Post'] } },
    Post: { links: { author: 'User', comments: ['Comment'] }, inverse: { author: 'posts' } },
    Comment: { links: { author: 'User' } },
  },
});
export const selectors = createSelectors(cache);
const { merge, remove } = cache.actions;

const options = {
  shapes: {
    getPosts: { items: ['Post'] },
    getPost: 'Post',
    getUser: 'User',
    editPost: 'Post',
    savePost: 'Post',
    guess: 'Post',
    feed: ['Post'],
    log: ['Post'],
  },
  optimistic: {
    editPost: (post) => [merge({ Post: post })],
    deletePost: (id) => [remove({ Post: id })],
    guess: (actions) => actions,
  },
};

export const ada = { id: 7, name: 'Ada' };
export const post = (id, fields) => ({ id, title: `Post ${id}`, likes: 0, author: ada, ...fields });

/** What the library has warned of. A test takes the warnings that it expects. */
export const warnings = [];

beforeEach(() => {
  globalThis.IS_REACT_ACT_ENVIRONMENT = true;
  const note = (text) => void (/took \d+ms/.test(text) || warnings.push(String(text)));
  vi.spyOn(console, 'warn').mockImplementation(note);
  vi.spyOn(console, 'error').mockImplementation(note);
});
afterEach(() => {
  cleanup();
  vi.restoreAllMocks();
  expect(warnings.splice(0)).toEqual([]);
});

function defineApi(send) {
  const request = (name) => (arg) => ({ name, arg });
  return createApi({
    baseQuery: (sent) =>
      send(sent).then(
        (data) => ({ data }),
        (error) => ({ error }),
      ),
    tagTypes: ['Posts'],
    extractRehydrationInfo: (action) => (action.type === 'rehydrate' ? action.payload : undefined),
    endpoints: ({ query, mutation, infiniteQuery }) => ({
      getPosts: query({ query: request('getPosts'), providesTags: ['Posts'] }),
      getPost: query({ query: request('getPost') }),
      getUser: query({ query: request('getUser') }),
      getRaw: query({ query: request('getRaw') }),
      log: query({
        query: request('log'),
        serializeQueryArgs: () => 'log',
        merge: (posts, more) => void posts.push(...more),
        forceRefetch: ({ currentArg, previousArg }) => currentArg !== previousArg,
      }),
      editPost: mutation({ query: request('editPost') }),
      savePost: mutation({ query: request('savePost') }),
      deletePost: mutation({ query: request('deletePost') }),
      guess: mutation({ query: request('guess') }),
      addPost: mutation({ query: request('addPost'), invalidatesTags: ['Posts'] }),
      ...(infiniteQuery && {
        feed: infiniteQuery({
          query: request('feed'),
          infiniteQueryOptions: {
            maxPages: 2,
            initialPageParam: 1,
            getNextPageParam: (_, __, page) => page + 1,
            getPreviousPageParam: (_, __, page) => page - 1,
          },
        }),
      }),
    }),
  });
}

/** A store with RTK's own checks for mutation and plain state, and a server that waits. */
export function createApp({ enhancers, middleware = [], preloadedState, shapes } = {}) {
  const send = manualSender();
  const api = defineApi(send);
  const ours = withRtkQuery(cache, api, { ...options, shapes: { ...options.shapes, ...shapes } });
  const reducer = enhance(
    combineReducers({ api: api.reducer }),
    ...(enhancers?.(ours) ?? [withEntities(cache), ours]),
  );
  const store = configureStore({
    reducer,
    preloadedState,
    middleware: (standard) => standard().concat(api.middleware, middleware),
    enhancers: (standard) => standard({ autoBatch: { type: 'tick' } }),
  });
  const wrapper = ({ children }) => createElement(Provider, { store }, children);

  /** Runs a step and the promises that it sets off. */
  async function step(run) {
    let value;
    await act(async () => {
      value = run();
      await new Promise(setImmediate);
    });
    return { value };
  }

  /** Gives the request that a step sends. */
  async function sending(run) {
    const count = send.sent.length;
    await step(run);
    const { resolve, reject } = send.sent[count];
    return {
      answer: (data) => step(() => resolve(data)),
      fail: (status = 422) => step(() => reject({ status })),
    };
  }

  function mount(name, arg) {
    const endpoint = api.endpoints[name];
    const useData = endpoint.useQuery ?? endpoint.useInfiniteQuery;
    return renderHook(() => useData(arg), { wrapper });
  }

  return {
    ...{ api, reducer, store, send, step, sending, mount },
    dispatch: (action) => step(() => store.dispatch(action)),
    stats: () => selectors.selectStats(store.getState()),

    /** Mounts a query's hook, and answers it. */
    async show(name, arg, data) {
      let hook;
      await (await sending(() => (hook = mount(name, arg)))).answer(data);
      return hook.result;
    },

    mutate(name, arg) {
      const { result } = renderHook(() => api.endpoints[name].useMutation(), { wrapper });
      return sending(() => result.current[0](arg));
    },
  };
}

export const titles = (hook) => hook.current.data.items.map(({ title }) => title);
