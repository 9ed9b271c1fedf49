// An app that exports what the package gives it. Emitting its declarations fails if one of those
// types has no public name. It is only compiled, never run.
import { combineSlices, configureStore, createAsyncThunk, createSlice } from '@reduxjs/toolkit';
import * as strata from 'redux-strata';
import * as core from 'redux-strata/core';
import * as graphql from 'redux-strata/graphql';
import * as persistence from 'redux-strata/persist';
import * as tabs from 'redux-strata/tabs';
import * as react from 'redux-strata/react';
import { createAdvisor } from 'redux-strata/rtk-query/advisor';
import * as testing from 'redux-strata/testing';

export const cache = strata.defineCache<{ Todo: { id: number } }>({ types: { Todo: {} } });
const slice = createSlice({ name: 'theme', initialState: 'light', reducers: {} });

export const reducer = strata.enhance(
  combineSlices(slice),
  strata.withOptimistic(),
  strata.withEntities(cache),
  strata.withTtl(cache),
);
export const wrapped = strata.optimistic(slice.reducer);
export const send = strata.fetchSender();
export const store = configureStore({
  reducer,
  middleware: (defaults) =>
    defaults().prepend(strata.transportMiddleware({ send }), strata.sweeperMiddleware(cache)),
});

export const actions = { ...cache.actions };
export const selectors = { ...strata.createSelectors(cache) };
export const transport = { ...strata.transportOf(store) };
export const hooks = { ...react.createHooks(cache) };
export const write = () => store.dispatch(actions.mutate({ request: {}, shape: 'Todo' }));
export const thunk = createAsyncThunk('load', async (_: void, { dispatch }) => {
  const { data } = await dispatch(actions.load({ key: 'all', shape: ['Todo'], request: {} }));
  return data;
});

export const api = strata.defineEndpoints(cache, ({ query, mutation }) => ({
  todo: query<{ id: number }, number>({ request: () => ({ url: '/' }), shape: 'Todo' }),
  save: mutation({ request: () => ({ url: '/' }) }),
}));
export const matchers = { ...api.save };
export const selectTodo = api.todo.select(1, { include: {} });
export const useTodo = () => hooks.useResult(api.todo, 1);

export const storage = persistence.indexedDbStorage();
export const saving = persistence.persist(store, cache, { storage });
export const stopSyncing = tabs.syncTabs(store, cache, { name: 'shop' });
export const snapshot = persistence.dehydrate(cache, store.getState());

declare const schema: graphql.ClientSchema;
export const graph = graphql.defineGraphQLCache({ schema });
export const httpTransport = graphql.httpTransport('/graphql');
export const client = graphql.createClient({ store, cache: graph, httpTransport });
export const methods = { ...client };
export const result = { ...client.query('{ id }') };
export const mutation = client.mutate('rename');
export const useId = () => react.useQuery('{ id }');
export const useRename = () => react.useMutation('rename');
export const withId = react.DataFetcher({ mapPropsToNeeds: () => '{ id }' });

export const advisor = createAdvisor({ reducerPath: 'api', endpoints: {} });
export const advice = { ...advisor.report() };

export const clock = testing.manualClock();
export const sender = testing.manualSender();

export const selectEntity = selectors.makeEntitySelector('Todo');
export const selectResult = selectors.makeResultSelector<{ id: number }[]>();
export const selectList = selectors.makeListSelector('Todo');
export const expiry = strata.withTtl(cache);

type Todos = { Todo: { id: number } };
export const clearing = core.defineFeature('clearing', {
  clear: (id: number, { actions }: core.FeatureTools<Todos>) => actions.remove({ Todo: id }),
});
export const features = [core.requests(), core.transactions(), core.listEdits(), clearing];
export const lean = core.createCache<Todos, typeof features>({ types: { Todo: {} } }, features);
export const { actions: allActions } = lean;
export const leanActions = { ...lean.actions };
export const leanApi = strata.defineEndpoints(lean, ({ query }) => ({
  todos: query<Todos['Todo'][]>({ request: () => ({ url: '/' }), shape: ['Todo'] }),
}));
export const sending = [core.loads(), core.writes()];
export const leanStore = configureStore({
  reducer: strata.enhance(
    combineSlices(slice),
    strata.withEntities(lean),
    strata.withTtl(lean, { driver: strata.keyDriver('expiry') }),
  ),
  middleware: (defaults) => defaults().prepend(core.createTransport({ send }, sending)),
});
export const selectLean = core.makeEntitySelector(lean, 'Todo');
export const useTodos = () => react.useResult(leanApi.todos);
