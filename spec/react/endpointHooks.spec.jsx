// @vitest-environment happy-dom
import { act } from '@testing-library/react';
import { Suspense } from 'react';
import { expect, it } from 'vitest';
import { defineEndpoints } from 'redux-strata';
import { createCache, requests, transactions } from 'redux-strata/core';
import { useResult, useSuspenseResult, useWrite } from 'redux-strata/react';
import { expectRefusal } from '../support/values';
import { createApp, issues, KEEP_UNUSED } from './support/app';

const cache = createCache({ types: { Post: {} } }, [requests(), transactions()]);
const api = defineEndpoints(cache, ({ query, mutation }) => ({
  posts: query({ request: () => '/posts', shape: ['Post'] }),
  rename: mutation({
    request: (title) => title,
    optimistic: (title) => [cache.actions.merge({ Post: { id: 1, title } })],
  }),
}));

it('reads and writes through endpoints with no createHooks, and keeps what is shown', async () => {
  const app = createApp({ cache });
  const { result } = app.renderHook(() => ({
    posts: useResult(api.posts),
    rename: useWrite(api.rename),
  }));
  await app.answer([{ id: 1, title: 'First' }]);
  act(() => void result.current.rename[0]('Guess'));
  expect(result.current.posts.data[0].title).toBe('Guess');
  await app.refuse({ status: 400 });
  await app.advance(3 * KEEP_UNUSED);
  expect(result.current.posts.data[0].title).toBe('First');
  expect(result.current.rename[1].error.status).toBe(400);
  expect(app.send.sent).toHaveLength(2);
});

it('suspends on an endpoint', async () => {
  const app = createApp({ cache });
  const Title = () => useSuspenseResult(api.posts).data[0].title;
  const { container } = await app.render(
    <Suspense fallback="Waiting">
      <Title />
    </Suspense>,
  );
  expect(container.textContent).toBe('Waiting');
  await app.answer([{ id: 1, title: 'First' }]);
  expect(container.textContent).toBe('First');
});

it('points to createHooks for what is no endpoint', () => {
  expectRefusal(() => useResult(issues), 'bad-option', 'createHooks()');
  expectRefusal(() => useWrite(() => api.rename('a')), 'bad-option', 'useWrite()');
});
