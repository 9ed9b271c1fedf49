// Normy's core under RTK Query. The middleware is ours: README.md says why, and what it does.
import { createNormalizer } from '@normy/core';
import { postsApi, postsApp } from '../support/posts-api.js';

export const label = "Normy's core";

/** Keeps Normy's copy of each entry in step with RTK Query's. */
function followEntries(api, normalizer) {
  const { queryResultPatched, removeQueryResult } = api.internalActions;

  return (store) => (next) => (action) => {
    const result = next(action);
    const setQuery = (key) => normalizer.setQuery(key, entryOf(api, store, key).data);

    if (api.endpoints.page.matchFulfilled(action)) setQuery(action.meta.arg.queryCacheKey);
    else if (queryResultPatched.match(action)) setQuery(action.payload.queryCacheKey);
    else if (removeQueryResult.match(action)) normalizer.removeQuery(action.payload.queryCacheKey);
    return result;
  };
}

const entryOf = (api, store, key) => store.getState()[api.reducerPath].queries[key];

export function createApi(answer) {
  const normalizer = createNormalizer({
    getNormalizationObjectKey: ({ id }) => id?.toString(),
    structuralSharing: false,
  });
  const api = postsApi(answer);
  const { store, ...app } = postsApp(api, undefined, [followEntries(api, normalizer)]);

  return {
    ...app,
    rename(id, title) {
      for (const { queryKey, data } of normalizer.getQueriesToUpdate({ id, title })) {
        const { endpointName, originalArgs } = entryOf(api, store, queryKey);
        store.dispatch(api.util.updateQueryData(endpointName, originalArgs, () => data));
      }
    },
  };
}
