import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { defineCache, enhance, sweeperMiddleware, withEntities, withTtl } from 'redux-strata';
import { itemsReducer } from '../support/actions';
import { inDevelopment } from '../support/development';
import { manualClock } from '../support/manualClock';
import { issuesOf, liveTracker, tracker } from '../support/tracker';
import { expectRefusal, flush, roundTrip } from '../support/values';

const setUp = (options) => liveTracker({ ttl: { keepUnused: 1000 }, ...options });

describe('the sweeper', () => {
  it('collects what nobody reads, with one background timer, and then sets none', async () => {
    const app = setUp();
    app.receiveIssues('a', 1);
    app.receiveIssues('b', 2);
    await app.clock.advance(900);
    expect([...app.clock.timers]).toMatchObject([{ background: true }]);
    expect(app.stats().entities).toBe(2);
    await app.clock.advance(300);
    expect([app.stats().entities, app.clock.timers.size]).toEqual([0, 0]);
  });

  it.each([
    ['a result', (app) => app.result('k'), 2],
    ['an entity', (app) => app.entity('Issue', 1), 1],
    ['a live list', (app, selectEven) => selectEven(app.getState()), 1],
  ])('keeps %s while a subscriber reads it', async (_, read, kept) => {
    const app = setUp();
    const selectEven = app.selectors.makeListSelector('Issue', {
      filter: ({ id }) => id % 2 === 0,
    });
    app.receiveIssues('k', 1, 2);
    await app.clock.advance(500);
    const unmount = app.mount(() => read(app, selectEven));
    await app.clock.advance(10_000);
    expect(app.stats().entities).toBe(kept);
    unmount();
    await app.clock.advance(999);
    expect(app.stats().entities).toBe(kept);
    await app.clock.advance(400);
    expect(app.stats().entities).toBe(0);
  });

  it('keeps data that comes into use between the probe and its sweep', async () => {
    const app = setUp();
    app.receiveIssues('k', 1);
    await app.clock.advance(999);
    while (app.log.at(-1).type !== 'strata/probe') app.clock.step();
    app.mount(() => app.result('k'));
    await app.clock.advance(5000);
    expect(app.ids('k')).toEqual([1]);
  });

  it('keeps what was read during a probe when a retain follows it', async () => {
    const app = setUp({ ttl: { keepUnused: 0 } });
    app.receiveIssues('k', 1);
    while (app.log.at(-1).type !== 'strata/probe') app.clock.step();
    app.result('k');
    app.retain({ key: 'other' });
    app.clock.step();
    expect(app.ids('k')).toEqual([1]);
  });

  it('ages what a handler wrote, and what the store started with', async () => {
    const first = setUp({ on: { seed: () => first.actions.merge({ User: { id: 1 } }) } });
    first.dispatch({ type: 'seed' });
    for (const app of [setUp({ preloaded: roundTrip(first.getState()) }), first]) {
      await app.clock.advance(900);
      expect(app.stats().entities).toBe(1);
      await app.clock.advance(300);
      expect(app.stats().entities).toBe(0);
    }
  });

  it('enforces maxEntities soon after a write', async () => {
    const app = setUp({ ttl: { maxEntities: 1 } });
    app.receiveIssues('a', 1);
    app.receiveIssues('b', 2);
    await app.clock.advance(100);
    expect([app.ids('a'), app.ids('b')]).toEqual([undefined, [2]]);
  });

  it('starts once a lazy route adds the cache', async () => {
    const clock = manualClock();
    const cache = defineCache({ types: { User: {} } });
    const store = createStore(itemsReducer, applyMiddleware(sweeperMiddleware(cache, { clock })));
    store.dispatch({ type: 'early' });
    await clock.advance(100);
    store.replaceReducer(enhance(itemsReducer, withEntities(cache), withTtl(cache)));
    store.dispatch(cache.actions.merge({ User: { id: 1 } }));
    await clock.advance(301_000);
    expect(store.getState().cache.entities).toBe(0);
  });

  it('sets no timer in a server store', () => {
    const clock = manualClock();
    const app = tracker({
      middleware: (cache) => [sweeperMiddleware(cache, { clock, server: true })],
    });
    app.receiveIssues('k', 1);
    expect([app.ids('k'), clock.timers.size]).toEqual([[1], 0]);
  });

  it('keeps neither the process nor an abandoned store alive', async () => {
    const spy = vi.spyOn(globalThis, 'setTimeout');
    onTestFinished(() => spy.mockRestore());
    const state = (() => {
      const app = tracker({ middleware: (cache) => [sweeperMiddleware(cache)] });
      app.receiveIssues('k', 1);
      return new WeakRef(app.getState());
    })();
    expect(spy.mock.results.map(({ value }) => value.hasRef())).toEqual([false]);
    await flush();
    globalThis.gc();
    expect(state.deref()).toBeUndefined();
  });

  it('says so when withTtl is missing, or an option is misspelt', () => {
    const cache = defineCache({ types: {} });
    const reducer = enhance(itemsReducer, withEntities(cache));
    const middleware = applyMiddleware(sweeperMiddleware(cache));
    expectRefusal(() => createStore(reducer, middleware), 'missing-ttl', 'withTtl(cache)');
    if (inDevelopment)
      expectRefusal(() => sweeperMiddleware(cache, { ssr: true }), 'bad-option', 'server');
  });
});

describe('stale data', () => {
  async function loaded(ttl = 2000) {
    const app = setUp({ types: { Issue: { ttl } }, ttl: { keepUnused: 60_000 } });
    app.load({ key: 'k', shape: ['Issue'], request: 'k' });
    await app.calls[0].answer(issuesOf(1));
    return app;
  }

  it.each([
    ['as a result', (app) => app.mount(() => app.result('k'))],
    ['as an entity', (app) => app.mount(() => app.entity('Issue', 1))],
    ['by a retain', (app) => app.retain({ key: 'k' })],
  ])('is fetched again on time while it is in use %s', async (_, use) => {
    const app = await loaded();
    use(app);
    await app.clock.advance(1999);
    expect(app.calls).toHaveLength(1);
    await app.clock.advance(1);
    await app.calls[1].answer([{ id: 1, title: 'New' }]);
    await app.clock.advance(1999);
    expect(app.calls).toHaveLength(2);
    expect(app.result('k')).toMatchObject({ data: [{ title: 'New' }], stale: false });
  });

  it('is not fetched again while nobody uses it', async () => {
    const app = await loaded();
    await app.clock.advance(10_000);
    expect([app.result('k').stale, app.calls.length]).toEqual([true, 1]);
    await app.clock.advance(60_000);
    app.invalidate();
    await app.clock.advance(1000);
    expect([app.result('k').status, app.calls.length]).toEqual(['idle', 1]);
  });

  it('is fetched through the newest result that has it, and no other', async () => {
    const app = await loaded();
    app.load({ key: 'newer', shape: 'Issue', request: 'newer' });
    await app.calls[1].answer({ id: 1, title: 'a' });
    app.mount(() => app.entity('Issue', 1));
    app.invalidate({ type: 'Issue', id: 1 });
    await app.clock.advance(100);
    expect(app.requests()).toEqual(['k', 'newer', 'newer']);
  });

  it.each([
    ['the request fails', (call) => call.refuse()],
    ['the answer lacks the stale field', (call) => call.answer([{ id: 1 }])],
  ])('waits a whole lifetime before the next attempt when %s', async (_, respond) => {
    const app = await loaded();
    app.mount(() => [app.result('k'), app.entity('Issue', 1)]);
    await app.clock.advance(2000);
    await respond(app.calls[1]);
    await app.clock.advance(1999);
    expect(app.calls).toHaveLength(2);
    await app.clock.advance(1);
    expect(app.calls).toHaveLength(3);
  });

  it('is not fetched in a loop when its lifetime is zero', async () => {
    const app = await loaded(0);
    app.mount(() => app.result('k'));
    await app.clock.advance(100_000);
    expect([app.result('k').stale, app.calls.length]).toEqual([true, 1]);
  });
});
