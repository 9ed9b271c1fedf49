import { Map as ImmutableMap } from 'immutable';
import { applyMiddleware, combineReducers, legacy_createStore as createStore } from 'redux';
import { describe, expect, it } from 'vitest';
import {
  createSelectors,
  defineCache,
  enhance,
  ensureState,
  keyDriver,
  sweeperMiddleware,
  transportMiddleware,
  withEntities,
  withOptimistic,
  withTtl,
  wrapDriver,
} from 'redux-strata';
import { manualClock, manualSender } from 'redux-strata/testing/manual';

const count = (state = { count: 0 }, { type }) =>
  type === 'count' ? { count: state.count + 1 } : state;

/** Holds its parts where no search could see them. */
class Safe {
  #parts;
  constructor(parts) {
    this.#parts = parts;
  }
  open = (name) => this.#parts[name];
  with = (name, part) => new Safe({ ...this.#parts, [name]: part });
}

const places = {
  'an Immutable.js map': {
    app: (state = ImmutableMap({ count: 0 }), { type }) =>
      type === 'count' ? state.update('count', (it) => it + 1) : state,
    at: (name) => ({
      get: (state) => state.get(name),
      set: (state, part) => (part === undefined ? state.delete(name) : state.set(name, part)),
    }),
    countOf: (state) => state.get('count'),
  },
  'a class with private fields': {
    app: (state = new Safe({ count: 0 }), { type }) =>
      type === 'count' ? state.with('count', state.open('count') + 1) : state,
    at: (name) => ({
      get: (state) => state.open(name),
      set: (state, part) => state.with(name, part),
    }),
    countOf: (state) => state.open('count'),
  },
  keys: { app: count, at: keyDriver, countOf: (state) => state.count },
  wrappers: { app: count, at: wrapDriver, countOf: (state) => ensureState(state).count },
};

const ORDERS = ['history cache expiry', 'cache history expiry', 'cache expiry history'];

function setUp({ app, at }, order, around = (reducer) => reducer) {
  const cache = defineCache({ types: { Post: {} }, ttl: 500, driver: at('cache') });
  const enhancers = {
    history: withOptimistic({ driver: at('history') }),
    cache: withEntities(cache),
    expiry: withTtl(cache, { keepUnused: 1000, driver: at('expiry') }),
  };
  const [send, clock] = [manualSender(), manualClock(1000)];
  const store = createStore(
    around(enhance(app, ...order.split(' ').map((name) => enhancers[name]))),
    applyMiddleware(transportMiddleware({ send, clock }), sweeperMiddleware(cache, { clock })),
  );
  const select = createSelectors(cache).makeResultSelector();
  return { ...store, ...cache.actions, send, clock, read: () => select(store.getState(), 'posts') };
}

async function expectWholeLife(
  { dispatch, subscribe, load, mutate, merge, send, clock, read },
  countNow,
) {
  const unmount = subscribe(read);
  dispatch(load({ key: 'posts', shape: ['Post'], request: 'posts' }));
  await send.open[0].resolve([{ id: 1, title: 'First' }]);

  dispatch(mutate({ request: 'edit', optimistic: [merge({ Post: { id: 1, title: 'Guess' } })] }));
  dispatch({ type: 'count', meta: { isOptimistic: true } });
  dispatch({ type: 'count' });
  expect([read().data[0].title, countNow()]).toEqual(['Guess', 2]);
  while (send.open.length > 0) await send.open[0].reject({ status: 400 });
  expect([read().data[0].title, countNow()]).toEqual(['First', 1]);

  await clock.advance(5000);
  expect(read()).toMatchObject({ data: [{ id: 1 }], stale: true, status: 'loading' });
  await send.open[0].resolve([{ id: 1 }]);
  unmount();
  await clock.advance(5000);
  expect(read().data).toBeUndefined();
}

describe.each(Object.keys(places))('with each part in %s', (name) => {
  const place = places[name];

  it.each(ORDERS)('a result is loaded, guessed at, refetched and collected, under %s', (order) => {
    const app = setUp(place, order);
    return expectWholeLife(app, () => place.countOf(app.getState()));
  });

  it('an action on nothing leaves the state as it is', () => {
    const { dispatch, getState, merge } = setUp(place, ORDERS[0]);
    dispatch(merge({ Post: { id: 1 } }));
    const before = getState();
    dispatch({ type: 'other' });
    expect(getState()).toBe(before);
  });
});

it.each(['an Immutable.js map', 'keys', 'wrappers'])(
  'a slice with its parts in %s is searched for',
  (name) => {
    const app = setUp(places[name], ORDERS[0], (slice) => combineReducers({ slice }));
    return expectWholeLife(app, () => places[name].countOf(app.getState().slice));
  },
);

it('believes the driver, and not a copy of the cache that lies nearer the root', () => {
  const driver = {
    get: (state) => state.deep?.own,
    set: (state, own) => ({ ...state, deep: { own } }),
  };
  const cache = defineCache({ types: { Post: {} }, driver });
  const app = (state = {}, { type, payload }) =>
    type === 'keep' ? { ...state, copy: payload } : state;
  const { dispatch, getState } = createStore(enhance(app, withEntities(cache)));
  dispatch(cache.actions.merge({ Post: { id: 1, title: 'Old' } }));
  dispatch({ type: 'keep', payload: getState().deep.own });
  dispatch(cache.actions.merge({ Post: { id: 1, title: 'New' } }));
  expect(createSelectors(cache).makeEntitySelector('Post')(getState(), 1).title).toBe('New');
});
