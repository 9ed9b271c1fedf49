// One entity adapter a type. The adapter does not normalize, so its docs pair it with normalizr.
// It has no transactions and no collector.
import { configureStore, createEntityAdapter, createSelector, createSlice } from '@reduxjs/toolkit';
import { denormalize, normalize } from 'normalizr';
import { issueList } from '../support/normalizr-schema.js';
import { reduxReaders } from '../support/redux-readers.js';

export { createBoard } from './boards/rtk.js';
export { createApi } from './features/rtk-query.js';
export const label = 'Redux Toolkit';

const TYPES = ['issues', 'comments', 'users', 'labels'];
const adapter = createEntityAdapter();

const { actions, reducer } = createSlice({
  name: 'cache',
  initialState: {
    results: {},
    ...Object.fromEntries(TYPES.map((type) => [type, adapter.getInitialState()])),
  },
  reducers: {
    received(state, { payload: { key, result, entities } }) {
      for (const type of TYPES) adapter.upsertMany(state[type], entities[type]);
      state.results[key] = result;
    },
    renamed(state, { payload: { id, title } }) {
      adapter.updateOne(state.issues, { id, changes: { title } });
    },
  },
});

const makeSelector = (key) =>
  createSelector(
    [(state) => state.results[key], ...TYPES.map((type) => (state) => state[type].entities)],
    (ids, issues, comments, users, labels) =>
      denormalize(ids, issueList, { issues, comments, users, labels }),
  );

export function createCache() {
  const store = configureStore({ reducer });

  return {
    ...reduxReaders(store, makeSelector),

    write(key, data) {
      store.dispatch(actions.received({ key, ...normalize(data.issues, issueList) }));
    },

    rename(id, title) {
      store.dispatch(actions.renamed({ id, title }));
    },

    count: () => TYPES.reduce((sum, type) => sum + store.getState()[type].ids.length, 0),
  };
}
