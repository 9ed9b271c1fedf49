import { combineSlices, configureStore } from '@reduxjs/toolkit';
import { applyMiddleware, compose, legacy_createStore as createStore } from 'redux';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import {
  createSelectors,
  defineCache,
  enhance,
  sweeperMiddleware,
  transportMiddleware,
  withEntities,
  withTtl,
} from 'redux-strata';
import { itemsReducer } from '../support/actions';
import { inDevelopment } from '../support/development';
import { manualClock } from '../support/manualClock';
import { issuesOf, liveTracker } from '../support/tracker';

const reducerOf = (cache) =>
  enhance(itemsReducer, withEntities(cache), withTtl(cache, { keepUnused: 10_000 }));

describe('a use between two probes', () => {
  it.each([
    ['a result', (app) => app.result('k')],
    ['an entity', (app) => app.entity('Issue', 1)],
    ['a live list', (app) => app.selectors.makeListSelector('Issue')(app.getState())],
  ])('starts the grace period of %s again, even if it is one read', async (_, read) => {
    const app = liveTracker();
    app.receiveIssues('k', 1);
    await app.clock.advance(250_000);
    read(app);
    await app.clock.advance(299_000);
    expect(app.stats().entities).toBe(1);
    await app.clock.advance(3000);
    expect(app.stats().entities).toBe(0);
  });

  it('counts until its unmount', async () => {
    const app = liveTracker();
    app.receiveIssues('k', 1);
    await app.clock.advance(245_000);
    const unmount = app.mount(() => app.result('k'));
    await app.clock.advance(50_000);
    unmount();
    await app.clock.advance(299_000);
    expect(app.stats().entities).toBe(1);
  });
});

describe('a view that is mounted', () => {
  it.each([
    ['a result', (selectors, include) => [selectors.makeResultSelector({ include }), 'k']],
    ['an entity', (selectors, include) => [selectors.makeEntitySelector('Issue', { include }), 1]],
    ['a live list', (selectors, include) => [selectors.makeListSelector('Issue', { include })]],
  ])('of %s fetches only for what it shows', async (_, make) => {
    const app = liveTracker();
    app.load({ key: 'k', shape: ['Issue'], request: 'k' });
    await app.calls[0].answer([{ id: 1, author: { id: 1 }, comments: [{ id: 1 }] }]);
    const [select, argument] = make(app.selectors, { comments: true });
    app.mount(() => select(app.getState(), argument));
    app.invalidate({ type: 'User', id: 1 });
    await app.clock.advance(1000);
    expect([app.calls.length, app.stats().entities]).toEqual([1, 3]);
    app.invalidate({ type: 'Comment', id: 1 });
    await app.clock.advance(100);
    expect(app.calls).toHaveLength(2);
  });
});

it.each([16, 400])('a store that tells its subscribers %i ms late keeps and polls', async (lag) => {
  const clock = manualClock();
  const cache = defineCache({ types: { Issue: {} }, ttl: 20_000 });
  const send = vi.fn(async () => issuesOf(1));
  const late = (create) => (reducer) => {
    const store = create(reducer);
    let isOn = true;
    const subscribe = (listener) => {
      store.subscribe(() => clock.schedule(() => isOn && listener(), lag));
      return () => (isOn = false);
    };
    return { ...store, subscribe };
  };
  const middleware = [transportMiddleware({ send, clock }), sweeperMiddleware(cache, { clock })];
  const store = createStore(reducerOf(cache), compose(applyMiddleware(...middleware), late));
  const select = createSelectors(cache).makeResultSelector();
  const shown = new Set();
  await store.dispatch(cache.actions.load({ key: 'k', shape: ['Issue'], request: 'k' }));
  const unmount = store.subscribe(() => shown.add(select(store.getState(), 'k').data?.length));

  await clock.advance(65_000);
  expect([[...shown], send.mock.calls.length]).toEqual([[1], 4]);
  unmount();
  await clock.advance(20_000);
  expect([store.getState().cache.entities, send.mock.calls.length]).toEqual([0, 4]);
});

describe('a cache that is injected lazily', () => {
  function setUp() {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const cache = defineCache({ types: { Issue: {} } });
    const reducer = combineSlices({ clicks: (count = 0, { type }) => count + (type === 'click') });
    return { warn, cache, reducer, store: configureStore({ reducer }) };
  }

  it.each([[undefined], [{ getState: (state) => state.data }]])(
    'reads as empty at first',
    (options) => {
      const { warn, cache, reducer, store } = setUp();
      const selectors = createSelectors(cache, options);
      const read = (state = store.getState()) => [
        selectors.makeEntitySelector('Issue')(state, 1),
        selectors.makeListSelector('Issue')(state),
        selectors.makeResultSelector()(state, 'k').status,
      ];
      reducer.inject({ reducerPath: 'data', reducer: reducerOf(cache) });
      expect(read()).toEqual([undefined, [], 'idle']);
      store.dispatch(cache.actions.receive({ key: 'k', shape: 'Issue', data: { id: 1 } }));
      expect(read()).toEqual([{ id: 1 }, [{ id: 1 }], 'complete']);
      expect(warn).not.toHaveBeenCalled();
    },
  );

  it.runIf(inDevelopment)('is warned about, once, if actions go by and it does not appear', () => {
    const { warn, cache, store } = setUp();
    const select = createSelectors(cache).makeEntitySelector('Issue');
    store.subscribe(() => select(store.getState(), 1));
    for (let click = 0; click < 4; click++) store.dispatch({ type: 'click' });
    expect(warn.mock.calls).toEqual([[expect.stringContaining('withEntities')]]);
  });
});

describe('after a hot reload', () => {
  function reload(types) {
    const clock = manualClock();
    const old = defineCache({ types: { Issue: {} } });
    const store = createStore(reducerOf(old), applyMiddleware(sweeperMiddleware(old, { clock })));
    store.dispatch(old.actions.receive({ key: 'k', shape: ['Issue'], data: issuesOf(1) }));
    const cache = defineCache({ types });
    store.replaceReducer(reducerOf(cache));
    return { clock, store, old, cache };
  }

  it.each([
    ['a lifetime', { Issue: { ttl: 700 } }],
    ['the types', { Issue: { ttl: 700 }, User: {} }],
  ])('that changes %s, the sweeper ages, keeps and collects', async (_, types) => {
    const { clock, store, cache } = reload(types);
    const select = createSelectors(cache).makeResultSelector();
    const read = () => select(store.getState(), 'k');
    const unmount = store.subscribe(read);
    await clock.advance(700);
    expect(read().stale).toBe(true);
    await clock.advance(30_000);
    expect(read().data).toHaveLength(1);
    unmount();
    await clock.advance(15_000);
    expect(store.getState().cache.entities).toBe(0);
  });

  it('old and new selectors both keep their identities', () => {
    const { store, old, cache } = reload({ Issue: {} });
    const read = () =>
      [old, cache].map((it) => createSelectors(it).makeResultSelector()(store.getState(), 'k'));
    const before = read();
    expect(read().filter((result, index) => result !== before[index])).toEqual([]);
  });
});
