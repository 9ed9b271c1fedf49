import { combineSlices, configureStore } from '@reduxjs/toolkit';
import { createApi } from '@reduxjs/toolkit/query';
import { subscribeTo } from './redux-readers.js';

export const postsApi = (answer, providesTags) =>
  createApi({
    baseQuery: (n) => ({ data: answer(n) }),
    tagTypes: ['Post'],
    endpoints: (build) => ({ page: build.query({ query: (n) => n, providesTags }) }),
  });

/** The store and the readers that all the RTK Query contestants have. */
export function postsApp(api, wrap = (reducer) => reducer, middleware = []) {
  const store = configureStore({
    reducer: wrap(combineSlices(api)),
    middleware: (standard) => standard().concat(api.middleware, ...middleware),
    // Batching would put off telling the watchers until after the clock has stopped.
    enhancers: (standard) => standard({ autoBatch: false }),
  });
  const { initiate, select } = api.endpoints.page;

  return {
    store,
    fetch: (n) => store.dispatch(initiate(n)),
    refetch: (n) => store.dispatch(initiate(n, { subscribe: false, forceRefetch: true })),
    patch: (n, recipe) => void store.dispatch(api.util.updateQueryData('page', n, recipe)),
    watch(n, listener) {
      const selectEntry = select(n);
      return subscribeTo(store, (state) => selectEntry(state).data, listener);
    },
  };
}
