// @vitest-environment happy-dom
import { act } from '@testing-library/react';
import { StrictMode, Suspense } from 'react';
import { connect, useSelector } from 'react-redux';
import { createSelectors, defineEndpoints } from 'redux-strata';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { cache, createApp, hooks, inAct, issues, makeIssues } from './support/app';

const { useResult, useSuspenseResult, useWrite } = hooks;
const selectResult = createSelectors(cache).makeResultSelector();

const api = defineEndpoints(cache, ({ query, mutation }) => ({
  search: query({
    request: (params) => params,
    shape: ['Issue'],
    nextPage: (page, args) => (page.length > 1 ? { ...args, after: page.at(-1).id } : undefined),
  }),
  close: mutation({ request: (id) => ({ close: id }), shape: 'Issue', invalidates: ['search'] }),
}));

function goOffline() {
  const onLine = vi.spyOn(navigator, 'onLine', 'get').mockReturnValue(false);
  onTestFinished(() => onLine.mockRestore());
  return () => inAct(() => (onLine.mockReturnValue(true), dispatchEvent(new Event('online'))));
}

function Reader(options) {
  return useResult({ ...issues, ...options }).status;
}

/** Answers every request for a while, and counts them. */
async function countRequests(app, seconds) {
  const before = app.send.sent.length;
  for (let step = 0; step < seconds * 4; step++) {
    await app.advance(250);
    if (app.send.open.length > 0) await app.answer([]);
  }
  return app.send.sent.length - before;
}

describe('polling', () => {
  it.each([Infinity, undefined])('stops when the ttl becomes %s, and starts again', async (off) => {
    const app = createApp();
    const { rerender } = await app.render(<Reader ttl={1000} />);
    await app.answer([]);
    await inAct(() => rerender(<Reader ttl={off} />));
    expect(await countRequests(app, 5)).toBe(0);
    await inAct(() => rerender(<Reader ttl={1000} />));
    expect(await countRequests(app, 5)).toBeGreaterThanOrEqual(3);
  });

  it('goes on after the result was replaced by hand', async () => {
    const app = createApp();
    await app.render(<Reader ttl={1000} />);
    await app.answer([]);
    app.dispatch(cache.actions.receive({ key: issues.key, shape: issues.shape, data: [] }));
    await app.advance(5000);
    expect(app.send.sent).toHaveLength(2);
  });

  it('goes at the pace of the keenest reader that is mounted', async () => {
    const app = createApp();
    const readers = (...ttls) => ttls.map((ttl) => <Reader key={ttl} ttl={ttl} />);
    const { rerender } = await app.render(readers(1000, 30_000, Infinity));
    await app.answer([]);
    expect(await countRequests(app, 5)).toBeGreaterThanOrEqual(3);
    await inAct(() => rerender(readers(30_000, Infinity)));
    expect(await countRequests(app, 25)).toBe(0);
    expect(await countRequests(app, 10)).toBe(1);
  });
});

describe.each([
  ['a hook', (options) => useResult({ ...issues, ...options }).status],
  ['a selector', () => useSelector((state) => selectResult(state, issues.key).status)],
])('a spinner that follows %s, in place of a child that loads', (_, useStatus) => {
  const Gate = (options) => (useStatus(options) === 'loading' ? 'Wait' : <Reader {...options} />);

  it.each([
    ['a failure', {}, (app) => app.refuse({ status: 403 }), 'error'],
    ['data that is stale at once', { ttl: 0 }, (app) => app.answer([]), 'complete'],
  ])('comes to rest on %s', async (_, options, end, status) => {
    const app = createApp();
    const { container } = await app.render(<Gate {...options} />);
    for (let turn = 0; turn < 10 && app.send.open.length > 0; turn++) await end(app);
    expect([container.textContent, app.send.sent.length]).toEqual([status, 3]);
  });

  it('comes to rest offline', async () => {
    const reconnect = goOffline();
    const app = createApp();
    const { container } = await app.render(<Gate />);
    await reconnect();
    await app.answer([]);
    expect([container.textContent, app.send.sent.length]).toEqual(['complete', 1]);
  });
});

it('tries a failed load again each time that the user comes back to it', async () => {
  const app = createApp();
  for (let visit = 1; visit <= 5; visit++) {
    const { unmount } = await app.render(<Reader />);
    await app.refuse({ status: 403 });
    await inAct(unmount);
  }
  expect(app.send.sent).toHaveLength(5);
});

it('sends only the last of the searches that were typed offline', async () => {
  const reconnect = goOffline();
  const app = createApp();
  const Search = ({ text }) => (useResult(api.search, { text }).waiting ? 'Offline' : 'Online');
  const page = (text) => (
    <StrictMode>
      <Search text={text} />
    </StrictMode>
  );
  const { container, rerender } = await app.render(page('a'));
  for (const text of ['ab', 'abc']) await inAct(() => rerender(page(text)));
  expect(container.textContent).toBe('Offline');
  await reconnect();
  expect(app.send.sent.map(({ request }) => request)).toEqual([{ text: 'abc' }]);
  expect(container.textContent).toBe('Online');
});

it('lets a request finish after its reader has left, but does not try it again', async () => {
  const app = createApp();
  const { unmount } = await app.render(<Reader />);
  await inAct(unmount);
  expect(app.send.open).toHaveLength(1);
  await app.refuse({ status: 429 });
  await app.advance(5000);
  expect(app.send.sent).toHaveLength(1);
});

it('keeps the previous rows, live, until the new arguments have their own', async () => {
  const app = createApp();
  const { result, rerender } = app.renderHook(
    (text) => useResult(api.search, text && { text }, { keepPrevious: true }),
    'a',
  );
  await app.answer([{ id: 1, title: 'One' }]);
  rerender('ab');
  rerender('abc');
  app.dispatch(cache.actions.merge({ Issue: { id: 1, title: 'Uno' } }));
  expect(result.current).toMatchObject({
    status: 'loading',
    previous: true,
    data: [{ title: 'Uno' }],
  });
  await app.answer([{ id: 2 }], 1);
  expect([result.current.data, result.current.previous]).toEqual([[{ id: 2 }], undefined]);
  rerender(null);
  expect(result.current).toMatchObject({ status: 'idle', data: undefined });
});

it('pages through an endpoint as a view, and follows a write that invalidates it', async () => {
  const app = createApp();
  const { result } = app.renderHook(() => ({
    ...useResult(api.search, {}, { include: {} }),
    write: useWrite(api.close),
  }));
  await app.answer([{ id: 1, author: { id: 'ann' } }, { id: 2 }]);
  act(() => void result.current.more());
  expect(result.current).toMatchObject({ hasMore: true, loadingMore: true });
  await app.answer([{ id: 3 }]);
  expect(result.current.data).toEqual([{ id: 1, author: 'ann' }, { id: 2 }, { id: 3 }]);
  expect(result.current.hasMore).toBe(false);

  act(() => void result.current.write[0](2));
  await app.answer({ id: 2 });
  await app.advance(100);
  await app.answer([{ id: 1 }]);
  expect([result.current.write[1].status, result.current.data.length]).toEqual(['complete', 1]);
});

it('suspends on an endpoint, unless it was prefetched', async () => {
  const app = createApp();
  const Count = ({ text }) => useSuspenseResult(api.search, { text }).data.length;
  const page = (text) => (
    <Suspense fallback="Wait">
      <Count text={text} />
    </Suspense>
  );
  const { container, rerender } = await app.render(page('a'));
  expect(container.textContent).toBe('Wait');
  await app.answer(makeIssues(1));
  app.dispatch(api.search({ text: 'b' }));
  await app.answer(makeIssues(2));
  await inAct(() => rerender(page('b')));
  expect([container.textContent, app.send.sent.length]).toEqual(['2', 2]);
});

it('gives connect a selector that renders only when its result changes', async () => {
  const app = createApp();
  const List = vi.fn(({ data }) => data?.length);
  const Connected = connect((state, { text }) => api.search.select({ text })(state))(List);
  app.dispatch(api.search({ text: 'a' }));
  const { container } = await app.render(<Connected text="a" />);
  await app.answer(makeIssues(2));
  app.dispatch(cache.actions.merge({ Issue: { id: 9 } }));
  expect([container.textContent, List.mock.calls.length]).toEqual(['2', 2]);
});

it('fetches on demand while it is skipped', async () => {
  const app = createApp();
  const { result } = app.renderHook(() => useResult({ ...issues, skip: true }));
  const outcome = result.current.refetch();
  await app.answer([]);
  expect(await outcome).toEqual({ data: [] });
});
