import { configureStore } from '@reduxjs/toolkit';
import {
  defineCache,
  enhance,
  sweeperMiddleware,
  transportMiddleware,
  withEntities,
  withTtl,
} from 'redux-strata';
import { manualClock, manualSender } from 'redux-strata/testing/manual';

export const TTL = 60_000;
export const KEEP_UNUSED = 200_000;

export const cache = defineCache({
  ttl: TTL,
  types: {
    User: { links: { issues: ['Issue'] } },
    Issue: { links: { author: 'User' } },
  },
});

export function createApp({ now = 0, middleware = [] } = {}) {
  const clock = manualClock(now);
  const send = manualSender();
  const store = configureStore({
    reducer: enhance(
      (state = { theme: 'dark' }) => state,
      withEntities(cache),
      withTtl(cache, { keepUnused: KEEP_UNUSED }),
    ),
    middleware: () => [
      transportMiddleware({ send, clock, timeout: Infinity }),
      sweeperMiddleware(cache, { clock }),
      ...middleware,
    ],
  });
  return { store, clock, send };
}

export const ada = { id: 'ada', name: 'Ada' };

export const receiveIssues = (count) =>
  cache.actions.receive({
    key: 'issues',
    shape: ['Issue'],
    data: Array.from({ length: count }, (_, i) => ({
      id: i + 1,
      title: `No. ${i + 1}`,
      author: ada,
    })),
  });

export const rename = (id, title) =>
  cache.actions.mutate({
    request: { method: 'PATCH', url: `/issues/${id}`, body: { title } },
    optimistic: [cache.actions.merge({ Issue: { id, title } })],
  });
