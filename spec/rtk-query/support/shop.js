import { combineReducers, configureStore, createEntityAdapter } from '@reduxjs/toolkit';
import { createApi } from '@reduxjs/toolkit/query';
import { createSelectors, defineCache, enhance, withEntities, withTtl } from 'redux-strata';
import { withRtkQuery } from 'redux-strata/rtk-query';
import { manualSender } from 'redux-strata/testing/manual';

export { isOldest, warnings } from './app.js';

export const book = (id, fields) => ({ id, title: `Book ${id}`, likes: 0, ...fields });
export const idsOf = (rows) => rows.map(({ id }) => id);
export const adapter = createEntityAdapter();
export const settle = () => new Promise(setImmediate);

const SHAPES = {
  books: ['Book'],
  page: { rows: ['Book'] },
  shelf: { entities: { '[id]': 'Book' } },
  feed: ['Book'],
  book: 'Book',
  save: 'Book',
  add: 'Book',
};

/** An api whose server waits to be told what to answer. `more` gives further endpoints. */
export function createShopApi({ reducerPath = 'api', more = () => ({}), pages } = {}) {
  const send = manualSender();
  const query = (arg) => ({ arg });
  const api = createApi({
    reducerPath,
    baseQuery: (sent, { endpoint }) =>
      send({ endpoint, ...sent }).then(
        (data) => ({ data }),
        (error) => ({ error }),
      ),
    extractRehydrationInfo: (action) => (action.type === 'rehydrate' ? action.payload : undefined),
    endpoints: (build) => ({
      ...Object.fromEntries(['books', 'page', 'book'].map((it) => [it, build.query({ query })])),
      ...Object.fromEntries(
        ['save', 'add', 'like', 'discard'].map((it) => [it, build.mutation({ query })]),
      ),
      shelf: build.query({
        query,
        transformResponse: (rows) => adapter.addMany(adapter.getInitialState(), rows),
      }),
      ...(build.infiniteQuery && {
        feed: build.infiniteQuery({
          query: ({ pageParam }) => ({ arg: pageParam }),
          infiniteQueryOptions: {
            initialPageParam: 0,
            getNextPageParam: (page, all) => (page.length === 2 ? all.flat().length : undefined),
            ...pages,
          },
        }),
      }),
      ...more(build, query, () => api),
    }),
  });
  return Object.assign(api, { send });
}

/** A store with `edits: 'local'`. Whatever else is given goes to `withRtkQuery`. */
export function createShop({
  api = createShopApi(),
  apis = [api],
  types = { Book: { links: { author: 'Author' } }, Author: {} },
  cache = defineCache({ types }),
  wrap = (reducer) => reducer,
  preloadedState,
  shapes,
  ...options
} = {}) {
  const join = (it) =>
    withRtkQuery(cache, it, { edits: 'local', shapes: { ...SHAPES, ...shapes }, ...options });
  const slices = Object.fromEntries(apis.map((it) => [it.reducerPath, it.reducer]));
  const makeReducer = () =>
    enhance(wrap(combineReducers(slices)), withEntities(cache), withTtl(cache), ...apis.map(join));
  const store = configureStore({
    reducer: makeReducer(),
    preloadedState,
    middleware: (standard) =>
      standard({
        serializableCheck: { ignoreActions: true, ignoredPaths: Object.keys(slices) },
      }).concat(apis.map((it) => it.middleware)),
  });
  const stats = () => createSelectors(cache).selectStats(store.getState());
  return { api, cache, store, stats, makeReducer, dispatch: store.dispatch, ...drive(store, api) };
}

export function drive(store, api) {
  const toRequest = ({ request, resolve, reject }) => ({
    ...request,
    answer: (data) => (resolve(data), settle()),
    fail: (status = 422) => (reject({ status }), settle()),
  });
  async function start(name, arg, options) {
    const count = api.send.sent.length;
    store.dispatch(api.endpoints[name].initiate(arg, { forceRefetch: true, ...options }));
    await settle();
    return toRequest(api.send.sent[count]);
  }
  const entry = (name, arg) => api.endpoints[name].select(arg)(store.getState());
  return {
    start,
    entry,
    ask: async (name, arg, data) => (await start(name, arg)).answer(data),
    more: (arg, direction = 'forward') => start('feed', arg, { direction }),
    open: () => api.send.open.map(toRequest),
    shown: (name, arg) => entry(name, arg).data,
    patch: (name, arg, recipe) => store.dispatch(api.util.updateQueryData(name, arg, recipe)),
  };
}
