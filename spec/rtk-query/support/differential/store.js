import { combineReducers, configureStore } from '@reduxjs/toolkit';
import { defineCache, enhance, withEntities, withTtl } from 'redux-strata';
import { withRtkQuery } from 'redux-strata/rtk-query';
import { holdRequests } from '../heldRequests.js';
import { defineApis, shapes } from './apis.js';

/** Gives a function that joins the apis to a new cache. */
export const joining = (options, isReversed) => (root, apis) => {
  const cache = defineCache({
    types: { User: { links: { posts: ['Post'] } }, Post: { links: { author: 'User' } } },
  });
  const joins = apis.map((api) => {
    const own = Object.entries(shapes[api.reducerPath]).filter(([name]) => api.endpoints[name]);
    return withRtkQuery(cache, api, { shapes: Object.fromEntries(own), ...options });
  });
  return enhance(
    root,
    withEntities(cache),
    withTtl(cache),
    ...(isReversed ? joins.reverse() : joins),
  );
};

export function createStore({ join = (root) => root, onPatch = () => {} }) {
  const { requests, middleware, baseQuery } = holdRequests();
  const { blog, office, streams } = defineApis(baseQuery, onPatch);
  const apis = [blog, office];
  const slices = combineReducers({ blog: blog.reducer, office: office.reducer });
  const { dispatch, getState } = configureStore({
    reducer: join(slices, apis),
    middleware: (standard) =>
      standard({ immutableCheck: false, serializableCheck: false }).concat(
        middleware,
        apis.map((api) => api.middleware),
      ),
    enhancers: (standard) => standard({ autoBatch: false }),
  });
  const endpoint = (name) => blog.endpoints[name] ?? office.endpoints[name];

  /** What the hooks would show. */
  const entries = () =>
    apis.flatMap(({ reducerPath: path }) =>
      Object.entries(getState()[path].queries).map(
        ([key, { endpointName: name, originalArgs }]) => {
          const { data, status, error, hasNextPage } =
            endpoint(name).select(originalArgs)(getState());
          return { path, key, name, arg: originalArgs, status, error, hasNextPage, data };
        },
      ),
    );

  return { blog, office, streams, requests, dispatch, getState, endpoint, entries };
}
