import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import { enhance, withEntities } from 'redux-strata';
import {
  createCache,
  createTransport,
  loads,
  makeEntitySelector,
  makeResultSelector,
  writes,
} from 'redux-strata/core';
import { manualClock, manualSender } from 'redux-strata/testing/manual';
import { deepFreeze } from '../../support/values';

export const types = { User: { links: { posts: ['Post'] } }, Post: { links: { author: 'User' } } };

/** A store whose cache has just these features. */
export function leanApp(
  features,
  { config, sending = [loads(), writes()], state, enhancers = () => [] } = {},
) {
  const cache = createCache({ types, ...config }, features);
  const [send, clock] = [manualSender({ idempotent: true }), manualClock(1000)];
  const reducer = enhance((own = {}) => own, withEntities(cache), ...enhancers(cache));
  const store = createStore(
    (before, action) => deepFreeze(reducer(before, action)),
    state,
    applyMiddleware(createTransport({ send, clock, retry: false }, sending)),
  );
  const result = (key) => makeResultSelector(cache)(store.getState(), key);
  return {
    ...store,
    store,
    cache,
    send,
    clock,
    actions: cache.actions,
    result,
    ids: (key) => result(key).data.map(({ id }) => id),
    entity: (type, id) => makeEntitySelector(cache, type)(store.getState(), id),
  };
}
