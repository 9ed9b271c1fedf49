// The script of a page whose app starts when a test says so. It runs in the browser.
import { applyMiddleware, createStore } from 'redux';
import * as strata from 'redux-strata';
import { indexedDbStorage, localStorageAdapter, persist } from 'redux-strata/persist';

const cache = strata.defineCache({ types: { Issue: {} } });
const { merge, mutate, reset, sweep } = cache.actions;
const selectIssues = strata.createSelectors(cache).makeListSelector('Issue');

window.start = ({ kind, isOffline }) => {
  const online = { isOnline: () => !isOffline, subscribe: () => () => {} };
  const store = createStore(
    strata.enhance((state = {}) => state, strata.withEntities(cache), strata.withTtl(cache)),
    applyMiddleware(
      strata.transportMiddleware({ send: strata.fetchSender({ idempotent: true }), online }),
      strata.sweeperMiddleware(cache),
    ),
  );
  const storage = kind === 'local' ? localStorageAdapter() : indexedDbStorage();
  const { setItem } = storage;
  storage.setItem = (key, value) => {
    const done = setItem(key, value);
    return window.app.afterSet?.(key)?.then(() => done) ?? done;
  };
  const errors = [];

  return (window.app = {
    ...persist(store, cache, { storage, onError: ({ code }) => errors.push(code) }),
    reset: () => store.dispatch(reset()),
    write: (url) => store.dispatch(mutate({ request: { method: 'PUT', url } })),

    /** Gives one title to enough issues to change every part of the saved cache. */
    fill(title, first = 0) {
      const issues = Array.from({ length: 200 }, (_, n) => ({ id: first + n, title }));
      store.dispatch(merge({ Issue: issues }));
      // Dates them now, and not when a tab that stood still next sweeps.
      store.dispatch(sweep(Date.now()));
    },

    report: () => ({
      titles: [...new Set(selectIssues(store.getState()).map(({ title }) => title))].sort(),
      pending: strata.transportOf(store).getWrites().length,
      errors,
    }),
  });
};
