// RTK Query under `withRtkQuery`, which needs no tags to keep entries in step.
import { defineCache, enhance, sweeperMiddleware, withEntities, withTtl } from 'redux-strata';
import { withRtkQuery } from 'redux-strata/rtk-query';
import { manualClock } from '../../support/manual-clock.js';
import { postsApi, postsApp } from '../../support/posts-api.js';

export function createApi(answer) {
  const cache = defineCache({ types: { Post: {} } });
  const api = postsApi(answer);
  const bridge = withRtkQuery(cache, api, { edits: 'local', shapes: { page: ['Post'] } });
  const { store, ...app } = postsApp(
    api,
    (reducer) => enhance(reducer, withEntities(cache), withTtl(cache), bridge),
    [sweeperMiddleware(cache, { clock: manualClock() })],
  );
  return {
    ...app,
    rename: (id, title) => void store.dispatch(cache.actions.merge({ Post: { id, title } })),
  };
}
