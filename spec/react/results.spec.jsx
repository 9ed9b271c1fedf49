// @vitest-environment happy-dom
import { act, renderHook } from '@testing-library/react';
import React, { StrictMode } from 'react';
import { renderToString } from 'react-dom/server';
import { Provider } from 'react-redux';
import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import { defineCache, defineEndpoints, enhance, keyDriver } from 'redux-strata';
import { transportMiddleware, withEntities } from 'redux-strata';
import { useResults } from 'redux-strata/react';
import { expect, it } from 'vitest';
import { expectRefusal } from '../support/values';
import { allowConsole, cache, createApp, hooks, inAct, KEEP_UNUSED } from './support/app';
import { hydrate, overTheWire } from './support/hydrate';

const api = defineEndpoints(cache, ({ query }) => ({
  issue: query({ request: (id) => id, shape: 'Issue' }),
  feed: query({ request: (page) => page, shape: ['Issue'], nextPage: (_, page) => page + 1 }),
}));

const issue = (id) => ({ id, title: `Issue ${id}` });
const useIssues = (ids) => useResults(ids.map((id) => id && api.issue(id)));
const requests = (sent) => sent.map(({ request }) => request);
const statuses = (results) => results.map(({ status }) => status);

function Statuses({ ids }) {
  return <p>{statuses(useIssues(ids)).join()}</p>;
}

async function answerAll(app) {
  while (app.send.open.length > 0) await app.answer(issue(app.send.open[0].request));
}

it('loads each call, and leaves a falsy entry idle', async () => {
  const app = createApp();
  const { result } = app.renderHook(useIssues, [1, null, 2, false, undefined]);
  expect(statuses(result.current)).toEqual(['loading', 'idle', 'loading', 'idle', 'idle']);
  await app.answer(issue(1));
  await app.refuse({ status: 404 });
  expect(result.current[0]).toMatchObject({ data: issue(1), status: 'complete', stale: false });
  expect(result.current[2]).toMatchObject({ status: 'error', error: { status: 404 } });
  expect(await result.current[1].refetch()).toEqual({ data: undefined });
  expect(requests(app.send.sent)).toEqual([1, 2]);
});

it('leaves alone the entries that stay while others come, go and move', async () => {
  const app = createApp();
  const { result, rerender } = app.renderHook(useIssues, [1, 2]);
  await app.refuse({ status: 404 });
  await answerAll(app);
  const before = result.current;
  rerender([1, 2]);
  expect(result.current).toBe(before);

  await inAct(() => rerender([3, 2, 1]));
  await answerAll(app);
  await inAct(() => rerender([2, 1]));
  expect(result.current[0]).toBe(before[1]);
  expect(result.current[1]).toBe(before[0]);
  expect(requests(app.send.sent)).toEqual([1, 2, 3]);
});

it('renders only for a change to one of its results', async () => {
  const app = createApp();
  let renders = 0;
  const { result } = app.renderHook(() => (renders++, useIssues([1, 2])));
  await answerAll(app);
  const [[first], before] = [result.current, renders];
  app.dispatch(cache.actions.merge({ Issue: issue(9) }));
  await app.advance(KEEP_UNUSED);
  expect(renders).toBe(before);
  app.dispatch(cache.actions.merge({ Issue: { id: 2, title: 'New' } }));
  expect([renders, result.current[1].data.title]).toEqual([before + 1, 'New']);
  expect(result.current[0]).toBe(first);
});

it('polls each call at its own pace, until it leaves the list', async () => {
  const app = createApp();
  const { rerender } = app.renderHook(
    (ttl) => hooks.useResults([api.issue(1), ttl && api.issue(1, { ttl }), api.issue(2)]),
    1000,
  );
  await answerAll(app);
  await app.advance(1500);
  expect(requests(app.send.sent)).toEqual([1, 2, 1]);
  await answerAll(app);
  await inAct(() => rerender(null));
  await app.advance(5000);
  expect(app.send.sent).toHaveLength(3);
});

it('keeps from collection what it shows, and no more', async () => {
  const app = createApp();
  const { rerender } = app.renderHook(useIssues, [1, 2]);
  await answerAll(app);
  await inAct(() => rerender([2]));
  await app.advance(3 * KEEP_UNUSED);
  const read = (id) => api.issue.select(id)(app.store.getState());
  expect(statuses([1, 2].map(read))).toEqual(['idle', 'complete']);
});

it.runIf(React.Activity)('keeps its results while it is hidden', async () => {
  const app = createApp();
  const page = (mode) => (
    <React.Activity mode={mode}>
      <Statuses ids={[1]} />
    </React.Activity>
  );
  const { container, rerender } = await app.render(page('visible'));
  await answerAll(app);
  await inAct(() => rerender(page('hidden')));
  await app.advance(3 * KEEP_UNUSED);
  await inAct(() => rerender(page('visible')));
  expect([container.textContent, app.send.sent.length]).toEqual(['complete', 1]);
});

it('asks once under StrictMode, and again after a reset', async () => {
  const app = createApp();
  const { container } = await app.render(
    <StrictMode>
      <Statuses ids={[1, 2, 1]} />
    </StrictMode>,
  );
  await answerAll(app);
  expect(container.textContent).toBe('complete,complete,complete');
  await inAct(() => app.store.dispatch(cache.actions.reset()));
  expect(container.textContent).toBe('loading,loading,loading');
  expect(requests(app.send.sent)).toEqual([1, 2, 1, 2]);
});

it('shows no failure from before an entry came, and goes on showing its own', async () => {
  const app = createApp();
  app.store.dispatch(api.issue(2));
  await app.refuse({ status: 404 });
  const seen = new Set();
  const { rerender } = app.renderHook((ids) => seen.add(`${statuses(useIssues(ids))}`), [1]);
  await app.refuse({ status: 404 });
  await inAct(() => rerender([1, 2]));
  await answerAll(app);
  expect([...seen]).toEqual(['loading', 'error', 'error,loading', 'error,complete']);
});

it('gives each entry its commands and its view', async () => {
  const app = createApp();
  const { result } = app.renderHook(() => useResults([api.feed(1), api.issue(7, { include: {} })]));
  await app.answer([issue(1)]);
  await app.answer({ id: 7, author: { id: 3 } });
  expect(result.current[1].data).toEqual({ id: 7, author: 3 });
  act(() => void result.current[0].more());
  expect(result.current[0]).toMatchObject({ hasMore: true, loadingMore: true });
  await app.answer([issue(2)]);
  act(() => void result.current[1].refetch());
  expect(result.current[0].data).toEqual([issue(1), issue(2)]);
  expect(requests(app.send.sent)).toEqual([1, 7, 2, 7]);
});

it('applies its options to every call', async () => {
  const app = createApp();
  const { result, rerender } = app.renderHook(
    (options) => useResults([api.issue(1), api.issue(2)], options),
    { skip: true },
  );
  expect([statuses(result.current), app.send.sent]).toEqual([['idle', 'idle'], []]);
  await inAct(() => rerender({ ttl: 1000 }));
  await answerAll(app);
  await app.advance(1500);
  expect(app.send.sent).toHaveLength(4);
});

it('reads the endpoints of several caches', async () => {
  const other = defineCache({ name: 'other', driver: keyDriver('other'), types: {} });
  const own = defineEndpoints(other, ({ query }) => ({ issue: query({ request: () => 'other' }) }));
  const store = createStore(
    enhance((app = {}) => app, withEntities(cache), withEntities(other)),
    applyMiddleware(transportMiddleware({ send: async (title) => ({ id: 1, title }) })),
  );
  const wrapper = ({ children }) => <Provider store={store}>{children}</Provider>;
  const { result } = await inAct(() =>
    renderHook(() => hooks.useResults([api.issue(1), own.issue(1)]), { wrapper }),
  );
  expect(result.current.map(({ data }) => data.title)).toEqual([1, 'other']);
});

it('hydrates what a server has loaded', async () => {
  const page = ({ wrapper: Wrapper }) => (
    <Wrapper>
      <Statuses ids={[1, 2]} />
    </Wrapper>
  );
  const server = createApp({ server: true });
  server.store.dispatch(api.issue(1));
  await answerAll(server);
  const app = createApp({ state: overTheWire(server.store) });
  const { container, mismatches } = await hydrate(renderToString(page(server)), page(app));
  expect([container.textContent, mismatches]).toEqual(['complete,loading', []]);
  expect([requests(server.send.sent), requests(app.send.sent)]).toEqual([[1], [2]]);
});

it.each([
  [api.issue(1), {}, 'list of calls'],
  [[api.issue], {}, 'list of calls'],
  [[cache.actions.reset()], {}, 'list of calls'],
  [[api.issue(1, { force: true })], {}, '"force"'],
  [[api.feed.more(1)], {}, '"more"'],
  [[api.issue(1)], { ttl: -1 }, 'ttl'],
])('refuses wrong arguments (%#)', (calls, options, words) => {
  allowConsole();
  const render = () => createApp().renderHook(() => useResults(calls, options));
  expectRefusal(render, 'bad-option', words);
});
