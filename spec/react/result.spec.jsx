// @vitest-environment happy-dom
import { act, render } from '@testing-library/react';
import { StrictMode, useEffect } from 'react';
import { expect, it } from 'vitest';
import {
  allowConsole,
  cache,
  createApp,
  hooks,
  issues,
  KEEP_UNUSED,
  makeIssues,
  selectStats,
  TTL,
} from './support/app';
import { ifDevelopment } from '../support/development';

const { useResult } = hooks;
const issue = (id) => ({ key: `issue/${id}`, shape: 'Issue', request: `/issues/${id}` });
const requestsOf = (app) => app.send.sent.map(({ request }) => request);

it('is loading from its first render, and then complete', async () => {
  const app = createApp();
  const statuses = new Set();
  const { result } = app.renderHook(() => {
    const loaded = useResult(issues);
    statuses.add(loaded.status);
    return loaded;
  });
  await app.answer(makeIssues(2));
  expect([...statuses]).toEqual(['loading', 'complete']);
  expect(result.current).toMatchObject({ data: makeIssues(2), error: undefined, stale: false });
});

it('reports a failure once, and tries again only when asked', async () => {
  const app = createApp();
  const { result, rerender } = app.renderHook(() => useResult({ ...issues }));
  await app.refuse({ status: 404, message: 'Not found' });
  rerender();
  expect(result.current).toMatchObject({ status: 'error', error: { status: 404 } });
  expect(app.send.sent).toHaveLength(1);

  let outcome;
  act(() => void (outcome = result.current.refetch()));
  await app.answer([]);
  expect(await outcome).toEqual({ data: [] });
  expect(result.current).toMatchObject({ status: 'complete', error: undefined });
});

it('neither reads nor loads while it is skipped', async () => {
  const app = createApp();
  const { result, rerender } = app.renderHook((skip) => useResult({ ...issues, skip }), true);
  expect([result.current.status, app.send.sent.length]).toEqual(['idle', 0]);
  rerender(false);
  await app.answer(makeIssues(1));
  rerender(true);
  expect(result.current).toMatchObject({ status: 'idle', data: undefined });
});

it('never shows the answer for an earlier key', async () => {
  const app = createApp();
  const { result, rerender } = app.renderHook((id) => useResult(issue(id)), 1);
  rerender(2);
  await app.answer({ id: 1 });
  expect(result.current).toMatchObject({ status: 'loading', data: undefined });
  await app.answer({ id: 2 });
  rerender(1);
  expect(result.current).toMatchObject({ status: 'complete', data: { id: 1 } });
  expect(requestsOf(app)).toEqual(['/issues/1', '/issues/2']);
});

it('shows stale data while it is fetched again', async () => {
  const app = createApp();
  const { result } = app.renderHook(() => useResult(issues));
  await app.answer(makeIssues(1));
  await app.advance(TTL + 100);
  expect(result.current).toMatchObject({ data: makeIssues(1), stale: true, status: 'loading' });
  await app.answer(makeIssues(2));
  expect(result.current).toMatchObject({ data: makeIssues(2), stale: false, status: 'complete' });
});

it('adds further pages, each through its transform', async () => {
  const app = createApp();
  const transform = ({ items }) => items;
  const { result } = app.renderHook(() => useResult({ ...issues, transform }));
  await app.answer({ items: [{ id: 1 }] });
  act(() => void result.current.loadMore('/issues?page=2'));
  await app.answer({ items: [{ id: 2 }] });
  expect(result.current.data).toEqual([{ id: 1 }, { id: 2 }]);
  expect(requestsOf(app)).toEqual(['/issues', '/issues?page=2']);
});

it('returns the same object from one render to the next', async () => {
  const app = createApp();
  const { result, rerender } = app.renderHook(() =>
    useResult({ ...issues, select: (list) => list.map(({ id }) => id) }),
  );
  await app.answer(makeIssues(2));
  const before = result.current;
  rerender();
  expect(result.current).toBe(before);
});

it('loads again after a reset', async () => {
  const app = createApp();
  const { result } = app.renderHook(() => useResult(issues));
  await app.answer(makeIssues(1));
  app.dispatch(cache.actions.reset());
  expect(result.current).toMatchObject({ status: 'loading', data: undefined });
  await app.answer(makeIssues(2));
  expect(result.current.data).toHaveLength(2);
});

it('loads again after a reset that comes in the same commit as its load', async () => {
  const app = createApp();
  const { result } = app.renderHook(() => {
    const loaded = useResult(issues);
    useEffect(() => void app.store.dispatch(cache.actions.reset()), []);
    return loaded;
  });
  await app.answer(makeIssues(1));
  expect(result.current.status).toBe('complete');
});

it('sends one request under StrictMode, and holds nothing once unmounted', async () => {
  const app = createApp();
  const Count = () => useResult(issues).data?.length;
  const { container, unmount } = render(
    <StrictMode>
      <app.wrapper>
        <Count />
        <Count />
      </app.wrapper>
    </StrictMode>,
  );
  await app.answer(makeIssues(3));
  await app.advance(KEEP_UNUSED * 2);
  expect(container.textContent).toBe('33');
  unmount();
  await app.advance(KEEP_UNUSED * 2);
  expect(requestsOf(app)).toEqual(['/issues']);
  expect(selectStats(app.store.getState())).toEqual({ entities: 0, results: 0, pending: 0 });
  expect(app.clock.timers).toBe(0);
});

it.each([
  [{ ...issues, shape: ['Isue'] }, /Isue/],
  [{ ...issues, key: undefined }, /key must be a string/],
  ...ifDevelopment([{ ...issues, enabled: false }, /no option "enabled"/]),
])('throws for a mistake that would otherwise load for ever: %j', (options, message) => {
  allowConsole();
  expect(() => createApp().renderHook(() => useResult(options))).toThrow(message);
});
