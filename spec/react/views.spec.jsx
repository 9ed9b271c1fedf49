// @vitest-environment happy-dom
import { combineSlices, configureStore } from '@reduxjs/toolkit';
import { render, screen } from '@testing-library/react';
import * as React from 'react';
import { Provider } from 'react-redux';
import { withEntities } from 'redux-strata';
import { describe, expect, it } from 'vitest';
import { cache, createApp, hooks, issues, selectStats, TTL } from './support/app';

const { useEntity, useList, useResult } = hooks;
const { merge } = cache.actions;
const issue = { id: 1, title: 'Hello', author: { id: 'ann', name: 'Ann' } };

function watch(hook) {
  const app = createApp();
  app.dispatch(merge({ Issue: issue }));
  const seen = [];
  const { rerender } = app.renderHook(() => seen.push(hook()));
  return { app, seen, rerender };
}

describe('a hook', () => {
  it.each([
    ['useEntity', () => useEntity('Issue', 1, { include: {} })],
    ['useList', () => useList('Issue', { include: {} })],
  ])('%s renders only for its view, given inline', (_, hook) => {
    const { app, seen, rerender } = watch(hook);
    app.dispatch(merge({ User: { id: 'ann', name: 'Anne' } }));
    rerender();
    expect(seen.flat()).toMatchObject([{ author: 'ann' }, { author: 'ann' }]);
    expect(seen[1]).toBe(seen[0]);
  });

  it('useEntity renders only for what it selects', () => {
    const { app, seen } = watch(() => useEntity('Issue', 1, { select: (it) => [it.author.name] }));
    app.dispatch(merge({ Issue: { id: 1, title: 'New' } }));
    app.dispatch(merge({ User: { id: 'ann', name: 'Anne' } }));
    app.dispatch(cache.actions.remove({ Issue: 1 }));
    expect(seen).toEqual([['Ann'], ['Anne'], undefined]);
  });

  it('shows the initial data of a cache that was injected and has had no action', () => {
    const reducer = combineSlices({ app: () => null });
    const store = configureStore({ reducer });
    const enhancer = withEntities(cache, { initial: [merge({ Issue: issue })] });
    reducer.inject({ reducerPath: 'data', reducer: enhancer((state = {}) => state) });
    const Title = () => <p>{useEntity('Issue', 1)?.title}</p>;
    render(
      <Provider store={store}>
        <Title />
      </Provider>,
    );
    expect(screen.getByText('Hello')).toBeTruthy();
  });
});

// React 18 has no Activity.
it.runIf(React.Activity)(
  'a hidden Activity keeps its data, unpolled, until it unmounts',
  async () => {
    const app = createApp();
    const Page = () => [useResult(issues).data?.[0].title, useEntity('User', 'bo')?.name].join();
    const page = (mode) => (
      <React.Activity mode={mode}>
        <Page />
      </React.Activity>
    );
    const left = () => selectStats(app.store.getState()).entities;
    app.dispatch(merge({ User: { id: 'bo', name: 'Bo' } }));
    const { rerender, unmount } = await app.render(page('visible'));
    await app.answer([issue]);
    rerender(page('hidden'));
    await app.advance(2 * TTL);
    expect([left(), app.send.open.length]).toEqual([3, 0]);
    unmount();
    await app.advance(TTL);
    expect(left()).toBe(0);
  },
);
