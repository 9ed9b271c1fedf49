// @vitest-environment happy-dom
import { act } from '@testing-library/react';
import { expect, it } from 'vitest';
import { allowConsole, cache, createApp, hooks, makeIssues } from './support/app';

const { useEntity, useWrite } = hooks;

function mount() {
  const app = createApp();
  app.dispatch(cache.actions.merge({ Issue: makeIssues(2) }));
  const view = app.renderHook((token) => {
    const [rename, state] = useWrite((id, title) => ({
      request: { id, title, token },
      shape: 'Issue',
      optimistic: [cache.actions.merge({ Issue: { id, title } })],
    }));
    return { rename, ...state, title: useEntity('Issue', 0)?.title };
  }, 'first');
  function rename(...args) {
    let call;
    act(() => void (call = view.result.current.rename(...args)));
    return call;
  }
  return { app, rename, ...view };
}

it('shows the guess at once, and then the answer', async () => {
  const { app, rename, result } = mount();
  expect(result.current).toMatchObject({ status: 'idle', pending: false });
  const call = rename(0, 'new');
  expect(result.current).toMatchObject({ title: 'new', status: 'loading', pending: true });
  const data = { id: 0, title: 'New' };
  await app.answer(data);
  expect(result.current).toMatchObject({ title: 'New', status: 'complete', pending: false, data });
  expect(await call).toEqual({ data });
});

it('rolls a refusal back and keeps its error until it is reset', async () => {
  const { app, rename, result } = mount();
  rename(0, 'new');
  await app.refuse({ status: 422, message: 'Too short' });
  expect(result.current).toMatchObject({ title: 'Issue 0', error: { message: 'Too short' } });
  act(() => result.current.reset());
  expect(result.current).toMatchObject({ status: 'idle', error: undefined });
});

it('reports its latest call, and is pending until all have settled', async () => {
  const { app, rename, result } = mount();
  rename(0, 'slow');
  rename(1, 'quick');
  await app.answer({ id: 1 }, 1);
  expect(result.current).toMatchObject({ status: 'complete', pending: true });
  await app.refuse({ status: 400 });
  expect(result.current).toMatchObject({ status: 'complete', data: { id: 1 }, pending: false });
});

it('keeps one function, which sees the latest props', () => {
  const { app, rename, result, rerender } = mount();
  const before = result.current.rename;
  rerender('second');
  rename(0, 'new');
  expect(result.current.rename).toBe(before);
  expect(app.send.sent[0].request.token).toBe('second');
});

it('lets a waiting write be cancelled', async () => {
  const { rename, result } = mount();
  rename(0, 'sent');
  const waiting = rename(0, 'waiting');
  await act(async () => void waiting.cancel());
  expect(result.current).toMatchObject({ title: 'sent', error: { code: 'cancelled' } });
});

it('finishes a write whose component has gone', async () => {
  const { app, rename, unmount } = mount();
  const call = rename(0, 'new');
  unmount();
  await app.answer({ id: 0 });
  expect(await call).toEqual({ data: { id: 0 } });
});

it('says that it takes a function', () => {
  allowConsole();
  expect(() => createApp().renderHook(() => useWrite({ request: 1 }))).toThrow(
    /must be a function/,
  );
});

it("forgets the last user's answer on a reset of the cache", async () => {
  const { app, rename, result } = mount();
  rename(0, 'new');
  await app.answer({ id: 0, title: 'Private' });
  act(() =>
    [cache.actions.reset(), cache.actions.merge({ Issue: { id: 0 } })].forEach(app.store.dispatch),
  );
  expect(result.current).toMatchObject({ status: 'idle', data: undefined });
});
