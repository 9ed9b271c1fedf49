import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import { defineCache, transportMiddleware, withEntities } from 'redux-strata';
import { createHooks } from 'redux-strata/react';

// Server components import this file too, so the hooks must load under `react-server`.
export const cache = defineCache({ types: { Issue: {} } });
export const { useResult } = createHooks(cache);

export const issuesOf = (page) => ({ key: page, shape: ['Issue'], request: page });

export const makeStore = (send) =>
  createStore(
    withEntities(cache)((state = {}) => state),
    applyMiddleware(transportMiddleware({ send })),
  );
