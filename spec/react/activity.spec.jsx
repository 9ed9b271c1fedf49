// @vitest-environment happy-dom
import { act } from '@testing-library/react';
import { renderToString } from 'react-dom/server';
import { defineCache, defineEndpoints } from 'redux-strata';
import { useIsFetching, useIsMutating, useQuery } from 'redux-strata/react';
import { expect, it, onTestFinished, vi } from 'vitest';
import { expectRefusal } from '../support/values';
import { cache, createApp, hooks, inAct, issues } from './support/app';
import { POST, POSTS, RENAME } from './support/blog';
import { createGraphQLApp } from './support/graphqlApp';
import { hydrate } from './support/hydrate';

const endpoints = ({ query, mutation }) => ({
  feed: query({ request: (page) => page, nextPage: (_, page) => page + 1 }),
  close: mutation({ request: (id) => ({ close: id }) }),
  open: mutation({ request: (id) => ({ open: id }) }),
});
const api = defineEndpoints(cache, endpoints);
const namesakes = defineEndpoints(defineCache({ name: 'other', types: {} }), endpoints);

const useCounts = () => [hooks.useIsFetching(), hooks.useIsMutating()];

it('counts each request once, however it ends, and renders only for a new number', async () => {
  const app = createApp();
  const seen = [];
  app.renderHook(() => seen.push(useIsFetching()));
  app.renderHook(() => [hooks.useResult(issues), hooks.useResult(issues)]);
  app.dispatch(api.feed(1));
  app.dispatch(cache.actions.merge({ Issue: { id: 1 } }));
  await app.answer([]);
  await app.refuse({ status: 404 });
  app.dispatch(cache.actions.load(issues));
  const controller = new AbortController();
  app.dispatch(api.feed(2, { signal: controller.signal }));
  await inAct(() => controller.abort());
  expect(seen).toEqual([0, 1, 2, 1, 0, 1, 0]);
});

it("counts one endpoint's pages and refetches", async () => {
  const app = createApp();
  const { result } = app.renderHook(() => [api.feed, namesakes.feed].map(useIsFetching));
  const feed = app.renderHook(() => hooks.useResult(api.feed, 1, { ttl: 1000 })).result;
  app.dispatch(cache.actions.load(issues));
  expect(result.current).toEqual([1, 0]);
  await app.answer(['a']);
  await app.answer([]);
  expect(result.current).toEqual([0, 0]);
  act(() => void feed.current.more());
  expect(result.current).toEqual([1, 0]);
  await app.answer(['b']);
  await app.advance(1500);
  expect(result.current).toEqual([1, 0]);
});

it('counts unsettled writes, or those of one endpoint', async () => {
  const app = createApp();
  const { result } = app.renderHook(() =>
    [undefined, api.close, namesakes.close].map(useIsMutating),
  );
  for (const write of [api.close(1), api.open(2), api.close(3)]) app.dispatch(write);
  expect(result.current).toEqual([3, 2, 0]);
  await app.answer({});
  expect(result.current).toEqual([2, 1, 0]);
  await app.refuse({ status: 400 });
  await app.answer({});
  expect(result.current).toEqual([0, 0, 0]);
});

it('counts what waits offline, until a reset drops it', async () => {
  const onLine = vi.spyOn(navigator, 'onLine', 'get').mockReturnValue(false);
  onTestFinished(() => onLine.mockRestore());
  const app = createApp();
  app.store.dispatch(api.feed(1));
  app.store.dispatch(api.close(1));
  const { result } = app.renderHook(useCounts);
  expect([result.current, app.send.sent]).toEqual([[1, 1], []]);
  await inAct(() => app.store.dispatch(cache.actions.reset()));
  expect(result.current).toEqual([0, 0]);
});

it('counts GraphQL queries and mutations', async () => {
  const app = createGraphQLApp();
  const { result } = await app.renderHook(useCounts);
  await app.renderHook(() => [
    useQuery(POSTS),
    useQuery(POSTS, { ttl: 9000 }),
    useQuery('{ posts { id } }'),
  ]);
  expect(result.current).toEqual([1, 0]);
  await app.serve();
  expect(result.current).toEqual([0, 0]);
  await inAct(() => void app.client.fetch(POST, { variables: { id: 1 }, forceFetch: true }));
  await inAct(() => void app.client.mutate(RENAME, { variables: { id: 0, title: 'New' } }));
  expect(result.current).toEqual([1, 1]);
  await app.serve();
  await app.serve();
  expect(result.current).toEqual([0, 0]);
});

it('gives 0 on a server, and catches up after hydrating', async () => {
  const Counts = () => <p>{useCounts().join()}</p>;
  const page = ({ wrapper: Wrapper }) => (
    <Wrapper>
      <Counts />
    </Wrapper>
  );
  const [server, app] = [createApp({ server: true }), createApp()];
  server.store.dispatch(api.feed(1));
  app.store.dispatch(api.close(1));
  const html = renderToString(page(server));
  const { container, mismatches } = await hydrate(html, page(app));
  expect([html, container.textContent, mismatches]).toEqual(['<p>0,0</p>', '0,1', []]);
});

it('refuses what is no endpoint', () => {
  expectRefusal(() => useIsFetching(api.feed(1)), 'bad-option', 'useIsFetching()');
  expectRefusal(() => useIsMutating('close'), 'bad-option', 'useIsMutating()');
});
