import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import { describe, expect, it, vi } from 'vitest';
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
import { manualClock } from '../support/manualClock';
import { issuesOf } from '../support/tracker';
import { roundTrip } from '../support/values';

const DAY = 86_400_000;
const cache = defineCache({ types: { Issue: {} }, ttl: 60_000 });
const reducer = enhance(itemsReducer, withEntities(cache), withTtl(cache));

/** Its timers keep their pace when its time is set, as a device's do. */
function setUp({ offset = 10 * DAY, state } = {}) {
  const timers = manualClock();
  const clock = { now: () => timers.now() + offset, schedule: timers.schedule };
  const send = vi.fn(async () => issuesOf(1));
  const middleware = [transportMiddleware({ send, clock }), sweeperMiddleware(cache, { clock })];
  const store = createStore(reducer, state, applyMiddleware(...middleware));
  const select = createSelectors(cache).makeResultSelector();
  return {
    store,
    send,
    advance: (ms) => timers.advance(ms),
    setBack: (ms) => (offset -= ms),
    load: () => store.dispatch(cache.actions.load({ key: 'k', shape: ['Issue'], request: 'k' })),
    result: () => select(store.getState(), 'k'),
  };
}

describe('a clock that is set back', () => {
  it.each([30_000, DAY])('by %i ms delays no poll, and sets off no flood', async (ms) => {
    const app = setUp();
    app.store.subscribe(app.result);
    await app.load();
    await app.advance(50_000);
    app.setBack(ms);
    await app.advance(11_000);
    expect(app.send).toHaveBeenCalledTimes(2);
    await app.advance(600_000);
    expect(app.send).toHaveBeenCalledTimes(12);
  });

  it('keeps nothing fresh, and nothing that is unused', async () => {
    const app = setUp();
    await app.load();
    await app.advance(1000);
    app.setBack(DAY);
    await app.advance(60_000);
    expect(app.result().stale).toBe(true);
    await app.advance(302_000);
    expect(app.store.getState().cache.entities).toBe(0);
  });

  it('by a moment changes nothing', async () => {
    const app = setUp();
    await app.load();
    app.setBack(500);
    await app.advance(10_000);
    expect(app.result().stale).toBe(false);
  });
});

it('a state from a clock that was ahead is stale until it is fetched again', async () => {
  const fast = setUp({ offset: 11 * DAY });
  await fast.load();
  const app = setUp({ state: roundTrip(fast.store.getState()) });
  await app.advance(100);
  expect(app.result().stale).toBe(true);
  await app.load();
  expect([app.result().stale, app.send.mock.calls.length]).toEqual([false, 1]);
});
