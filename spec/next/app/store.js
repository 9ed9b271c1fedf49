import { applyMiddleware, combineReducers, legacy_createStore as createStore } from 'redux';
import {
  defineCache,
  enhance,
  sweeperMiddleware,
  transportMiddleware,
  withEntities,
  withTtl,
} from 'redux-strata';
import { createClient, defineGraphQLCache } from 'redux-strata/graphql';
import { createHooks } from 'redux-strata/react';
import schema from './schema.json';

// Server components import this file too, so the hooks must load under `react-server`.
export const cache = defineCache({ types: { Issue: {} } });
export const { useResult } = createHooks(cache);
export const graphqlCache = defineGraphQLCache({ schema, name: 'graphql' });

export const issuesOf = (page) => ({ key: page, shape: ['Issue'], request: page });
export const NOTICE = '{ notice motto }';

const sliceOf = (own) => enhance((state = {}) => state, withEntities(own), withTtl(own));
// `combineReducers` draws a random number, so it must not run in a render.
const reducer = combineReducers({ rest: sliceOf(cache), graphql: sliceOf(graphqlCache) });

export function makeStore(send) {
  const server = typeof window === 'undefined';
  const store = createStore(
    reducer,
    applyMiddleware(
      transportMiddleware({ send }),
      sweeperMiddleware(cache, { server }),
      sweeperMiddleware(graphqlCache, { server }),
    ),
  );
  return { store, client: createClient({ store, cache: graphqlCache, httpTransport: send }) };
}
