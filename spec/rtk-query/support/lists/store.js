import { combineReducers, configureStore, createEntityAdapter } from '@reduxjs/toolkit';
import { createApi } from '@reduxjs/toolkit/query';
import { defineCache, enhance, withEntities, withTtl } from 'redux-strata';
import { withRtkQuery } from 'redux-strata/rtk-query';
import { holdRequests } from '../heldRequests.js';
import { byVotes, isIn, PAGE } from './server.js';

const adapter = createEntityAdapter();
const query = (arg) => arg;

/** An api with no recipes and no tags. */
const defineApi = (baseQuery) =>
  createApi({
    baseQuery,
    keepUnusedDataFor: Infinity,
    endpoints: (build) => ({
      task: build.query({ query }),
      list: build.query({ query }),
      table: build.query({
        query,
        transformResponse: (rows) => adapter.addMany(adapter.getInitialState(), rows),
      }),
      ...(build.infiniteQuery && {
        byCursor: build.infiniteQuery({
          query,
          infiniteQueryOptions: {
            initialPageParam: 0,
            getNextPageParam: ({ items, hasMore }) =>
              hasMore ? { id: items.at(-1).id, votes: items.at(-1).votes } : undefined,
          },
        }),
        byOffset: build.infiniteQuery({
          query,
          infiniteQueryOptions: {
            initialPageParam: 0,
            getNextPageParam: ({ total }, _, start) =>
              start + PAGE < total ? start + PAGE : undefined,
          },
        }),
      }),
      add: build.mutation({ query }),
      update: build.mutation({ query }),
      vote: build.mutation({ query }),
      remove: build.mutation({ query }),
    }),
  });

const page = { items: ['Task'] };
const shapes = {
  ...{ list: page, byCursor: page, byOffset: page, table: { entities: { '[id]': 'Task' } } },
  ...{ task: 'Task', add: 'Task', update: 'Task', vote: 'Task' },
};

const rule = { where: isIn, sort: byVotes };
const counted = { ...rule, total: 'total' };
const allLists = {
  list: counted,
  table: rule,
  byCursor: { ...counted, keyset: true },
  byOffset: counted,
};

const allGuesses = {
  add: (fields, edit) => void edit.create('Task', fields),
  update: ({ id, ...fields }, edit) => void edit.update('Task', id, fields),
  vote: ({ id }, edit) => void edit.update('Task', id, ({ votes }) => ({ votes: votes + 1 })),
  remove: ({ id }, edit) => void edit.remove('Task', id),
};

export function createStore({ lists = allLists, guesses = allGuesses } = {}) {
  const { requests, middleware, baseQuery } = holdRequests();
  const api = defineApi(baseQuery);
  const known = (byName) =>
    Object.fromEntries(Object.entries(byName).filter(([name]) => api.endpoints[name]));
  const cache = defineCache({ types: { Task: {} } });
  const options = { edits: 'local', shapes: known(shapes), lists: known(lists), guesses };
  const { dispatch, getState } = configureStore({
    reducer: enhance(
      combineReducers({ api: api.reducer }),
      withEntities(cache),
      withTtl(cache),
      withRtkQuery(cache, api, options),
    ),
    middleware: (standard) =>
      standard({ immutableCheck: false, serializableCheck: false }).concat(
        middleware,
        api.middleware,
      ),
    enhancers: (standard) => standard({ autoBatch: false }),
  });

  /** Each list that has data, as its hook would show it. */
  const shown = () =>
    Object.entries(getState().api.queries).flatMap(([key, entry]) => {
      const { endpointName: name, originalArgs: arg } = entry;
      const { data, hasNextPage } = api.endpoints[name].select(arg)(getState());
      if (name === 'task' || !data) return [];
      const pages = data.pages ?? [data];
      const rows = pages.flatMap((it) => it.items ?? adapter.getSelectors().selectAll(it));
      const totals = data.ids ? [Object.keys(data.entities).length] : pages.map((it) => it.total);
      return { key, name, arg, rows, totals, hasNextPage, isPaged: 'pages' in data };
    });

  const start = (name, arg, more) => void dispatch(api.endpoints[name].initiate(arg, more));
  return { requests, shown, start, has: (name) => name in api.endpoints };
}
