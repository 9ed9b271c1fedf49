import { combineReducers, configureStore } from '@reduxjs/toolkit';
import { createApi } from '@reduxjs/toolkit/query';
import { defineCache, enhance, withEntities } from 'redux-strata';
import { withRtkQuery } from 'redux-strata/rtk-query';
import { expect, it } from 'vitest';

/** Counts how often a union has to be told apart, which each read of an entry does once. */
function setUp(entries) {
  const counts = { reads: 0 };
  const typeOf = (_, [name]) => (counts.reads++, name);
  const cache = defineCache({
    types: { Post: {}, Page: { links: { post: 'Post' } }, Ad: {} },
    typeOf,
  });
  const api = createApi({ endpoints: ({ query }) => ({ getPage: query({ query: String }) }) });
  const entry = (_, id) => [
    `getPage(${id})`,
    { endpointName: 'getPage', status: 'fulfilled', data: { post: { id } } },
  ];
  const queries = Object.fromEntries(Array.from({ length: entries }, entry));
  const store = configureStore({
    preloadedState: { api: { ...api.reducer(undefined, { type: '' }), queries } },
    reducer: enhance(
      combineReducers({ api: api.reducer }),
      withEntities(cache),
      withRtkQuery(cache, api, { shapes: { getPage: 'Page|Ad' } }),
    ),
    middleware: () => [],
  });
  return { cache, store, counts };
}

it('reads only the entries that show a changed entity, however many there are', () => {
  const [few, many] = [10, 1000].map((entries) => {
    const { cache, store, counts } = setUp(entries);
    const before = store.getState().api.queries;
    counts.reads = 0;
    store.dispatch(cache.actions.merge({ Post: { id: 3, title: 'New' } }));
    const { queries } = store.getState().api;
    expect(Object.keys(queries).filter((key) => queries[key] !== before[key])).toEqual([
      'getPage(3)',
    ]);
    return counts.reads;
  });
  expect(few).toBeGreaterThan(0);
  expect(many).toBe(few);
});

it('leaves the state as it is on an action that concerns neither', () => {
  const { store } = setUp(3);
  const before = store.getState();
  store.dispatch({ type: 'other' });
  expect(store.getState()).toBe(before);
});

it("patches one row of a list, and undoes that, without a look at the others, with edits: 'local'", () => {
  const [few, many] = [20, 2000].map((length) => {
    let looks = 0;
    const cache = defineCache({ types: { Post: { id: ({ id }) => (looks++, id) } } });
    const api = createApi({ endpoints: ({ query }) => ({ posts: query({ query: String }) }) });
    const data = Array.from({ length }, (_, id) => ({ id, likes: 0 }));
    const queries = { 'posts(1)': { endpointName: 'posts', status: 'fulfilled', data } };
    const store = configureStore({
      preloadedState: { api: { ...api.reducer(undefined, { type: '' }), queries } },
      reducer: enhance(
        combineReducers({ api: api.reducer }),
        withEntities(cache),
        withRtkQuery(cache, api, { shapes: { posts: ['Post'] }, edits: 'local' }),
      ),
      middleware: (standard) => standard({ immutableCheck: false, serializableCheck: false }),
    });
    looks = 0;
    const recipes = [(rows) => void rows[10].likes++, (rows) => void rows.push({ id: -1 })];
    for (const recipe of recipes)
      store.dispatch(api.util.updateQueryData('posts', 1, recipe)).undo();
    expect(store.getState().api.queries['posts(1)'].data).toEqual(data);
    return looks;
  });
  expect(few).toBeGreaterThan(0);
  expect(many).toBe(few);
});
