import { ActionCreators, instrument } from '@redux-devtools/instrument';
import { configureStore, createSlice } from '@reduxjs/toolkit';
import {
  applyMiddleware,
  combineReducers,
  compose,
  legacy_createStore as createStore,
} from 'redux';
import * as original from 'redux-optimistic-ui';
import { describe, expect, it } from 'vitest';
import {
  createSelectors,
  defineCache,
  enhance,
  ensureState,
  optimistic,
  sweeperMiddleware,
  transportMiddleware,
  withEntities,
  withOptimistic,
  withTtl,
  wrapDriver,
} from 'redux-strata';
import { add, begin, commit, itemsReducer, listReducer, revert } from '../support/actions';
import { manualClock } from '../support/manualClock';
import { manualServer } from '../support/manualServer';
import { issuesOf, trackerTypes } from '../support/tracker';
import { captureConsole } from '../support/values';

const cache = defineCache({ types: trackerTypes });
const { load, merge, mutate, receive } = cache.actions;
const selectors = createSelectors(cache);
const selectIssue = selectors.makeEntitySelector('Issue');
const enhanced = (app = itemsReducer) =>
  enhance(app, withOptimistic(), withEntities(cache), withTtl(cache, { keepUnused: 1000 }));
const edit = (fields) => merge({ Issue: { id: 1, ...fields } });
const run = (store, ...actions) => (actions.forEach((it) => store.dispatch(it)), store.getState());

describe('a slice', () => {
  it.each([
    ['in plain Redux', undefined],
    ['under Redux DevTools', instrument()],
  ])('can be enhanced and preloaded with plain data %s', (_, enhancer) => {
    const lines = captureConsole();
    const list = enhance(listReducer, withOptimistic({ driver: wrapDriver() }));
    const preloaded = { list: ['x'], data: { items: ['y'] } };
    const store = createStore(combineReducers({ list, data: enhanced() }), preloaded, enhancer);
    const state = run(store, begin(1, add('a')), add('b'), edit(), revert(1));
    expect([ensureState(state.list), state.data.items]).toEqual([
      ['x', 'b'],
      ['y', 'b'],
    ]);
    const sliced = createSelectors(cache, { getState: ({ data }) => data });
    expect(sliced.makeEntitySelector('Issue')(state, 1)).toEqual({ id: 1 });
    expect(lines).toEqual([]);
  });

  it('shares nothing with another that the same enhancer wraps', () => {
    const enhancer = withOptimistic({ driver: wrapDriver() });
    const only =
      (name) =>
      (list = [], action) =>
        action.payload?.startsWith(name) ? listReducer(list, action) : list;
    const store = createStore(combineReducers({ a: enhancer(only('a')), b: enhancer(only('b')) }));
    const { a, b } = run(store, begin(1, add('a1')), begin(2, add('b1')), add('b2'), revert(2));
    expect([a.current, b.current]).toEqual([['a1'], ['b2']]);
  });

  it('can be loaded into and swept from the root', async () => {
    const clock = manualClock();
    const store = createStore(
      combineReducers({ deep: combineReducers({ data: enhanced() }) }),
      applyMiddleware(
        transportMiddleware({ send: () => issuesOf(1), clock }),
        sweeperMiddleware(cache, { clock }),
      ),
    );
    await store.dispatch(load({ key: 'k', shape: ['Issue'], request: 'k' }));
    expect(selectIssue(store.getState(), 1)).toBeDefined();
    await clock.advance(2000);
    expect(selectIssue(store.getState(), 1)).toBeUndefined();
  });
});

describe('two caches in one store', () => {
  it('each take only their own actions, even with the same types', async () => {
    const caches = ['a', 'b'].map((name) => defineCache({ types: trackerTypes, name }));
    const [a, b] = caches.map((each) => enhance(itemsReducer, withEntities(each)));
    const send = (title) => ({ id: 1, title });
    const store = createStore(
      combineReducers({ a, b }),
      applyMiddleware(transportMiddleware({ send })),
    );
    const loads = caches.map(({ actions }, index) =>
      store.dispatch(actions.load({ key: 'k', shape: 'Issue', request: `From ${index}` })),
    );
    await Promise.all(loads);
    const read = (each) => createSelectors(each).makeEntitySelector('Issue')(store.getState(), 1);
    expect(caches.map((each) => read(each).title)).toEqual(['From 0', 'From 1']);
    store.dispatch(caches[0].actions.reset());
    expect(caches.map((each) => read(each)?.title)).toEqual([undefined, 'From 1']);
  });

  it('keep their own data when a lazy route wraps one around the other', () => {
    const [inner, outer] = ['A', 'B'].map((name) =>
      defineCache({ types: { [name]: {} }, driver: wrapDriver() }),
    );
    const store = createStore(enhance(listReducer, withEntities(inner)));
    store.dispatch(inner.actions.merge({ A: { id: 1 } }));
    store.replaceReducer(enhance(listReducer, withEntities(inner), withEntities(outer)));
    const count = (each) => createSelectors(each).selectStats(store.getState()).entities;
    expect([count(inner), count(outer)]).toEqual([1, 0]);
  });
});

describe('two stores', () => {
  it('share nothing, though they share a reducer and selectors', () => {
    const reducer = enhanced();
    const [a, b] = [createStore(reducer), createStore(reducer)];
    const first = selectIssue(run(a, begin(1, edit({ title: 'A' }))), 1);
    expect(selectIssue(run(b, begin(1, edit({ title: 'B' })), revert(1)), 1)).toBeUndefined();
    expect(selectIssue(a.getState(), 1)).toBe(first);
  });
});

describe('an enhancer that is added later', () => {
  it('keeps the data that was there before it', () => {
    captureConsole();
    const store = createStore(itemsReducer, { items: ['saved'] });
    store.replaceReducer(enhance(itemsReducer, withOptimistic()));
    run(store, begin(1, add('guess')));
    store.replaceReducer(enhance(itemsReducer, withEntities(cache), withOptimistic()));
    run(store, edit());
    store.replaceReducer(enhanced());
    const state = run(store, revert(1));
    expect([state.items, selectIssue(state, 1)]).toEqual([['saved'], { id: 1 }]);
  });

  it('keeps saved entities when the definition has gained a type', () => {
    const grown = defineCache({ types: { ...trackerTypes, Label: {} } });
    const saved = run(createStore(enhanced()), edit());
    const store = createStore(enhance(itemsReducer, withOptimistic(), withEntities(grown)), saved);
    expect(createSelectors(grown).selectStats(store.getState()).entities).toBe(1);
  });
});

describe.each([
  ["redux-optimistic-ui's optimistic()", original.optimistic],
  ['the drop-in', optimistic],
  ['withOptimistic', withOptimistic()],
])('a cache beneath %s', (_, outer) => {
  const inner = enhance(itemsReducer, withEntities(cache), withTtl(cache));

  it.each([
    ['at the root', inner],
    ['in a slice', combineReducers({ inner })],
  ])('keeps pending writes on top %s', (_, reducer) => {
    const lines = captureConsole();
    const store = createStore(outer(reducer));
    const after = (...actions) => selectIssue(run(store, ...actions), 1);
    expect(after(begin(1, edit({ a: 1 })), edit({ a: 0 }), begin(2, edit({ b: 1 })))).toEqual({
      id: 1,
      a: 1,
      b: 1,
    });
    expect(after(commit(1), begin(3, edit({ c: 1 })), revert(3))).toEqual({ id: 1, a: 1, b: 1 });
    expect(after(revert(2))).toEqual({ id: 1, a: 1 });
    expect([selectors.selectStats(store.getState()).pending, lines]).toEqual([0, []]);
  });

  it('takes loads and writes through the transport', async () => {
    const { send, calls } = manualServer();
    const store = createStore(outer(inner), applyMiddleware(transportMiddleware({ send })));
    store.dispatch(mutate({ request: 'edit', optimistic: [edit({ title: 'Mine' })] }));
    store.dispatch(load({ key: 'k', shape: ['Issue'], request: 'k' }));
    await calls[1].answer(issuesOf(1));
    expect(selectIssue(store.getState(), 1).title).toBe('Mine');
    await calls[0].refuse();
    expect(selectIssue(store.getState(), 1).title).toBe('Issue 1');
  });
});

describe('a cache in a slice beneath withOptimistic', () => {
  it.each([
    ['without', undefined],
    ['with', ({ type }) => type !== 'committed'],
  ])('keeps a committed write through a replay, %s a filter', (_, filter) => {
    const store = createStore(
      enhance(combineReducers({ inner: enhanced() }), withOptimistic({ filter })),
    );
    run(store, begin(1, add('a')), begin(2, edit({ a: 1 })), edit({ a: 0 }), commit(2));
    const state = run(store, revert(1));
    expect([selectIssue(state, 1).a, selectors.selectStats(state).pending]).toEqual([1, 0]);
  });
});

describe('configureStore with its default checks', () => {
  it('has no complaint over 10,000 entities, loads, writes, errors and sweeps', async () => {
    const lines = captureConsole();
    const clock = manualClock();
    const { send, calls } = manualServer();
    const slice = createSlice({
      name: 'notes',
      initialState: { items: [] },
      reducers: { added: ({ items }, { payload }) => void items.push(payload) },
    });
    const store = configureStore({
      reducer: enhanced(slice.reducer),
      middleware: (defaults) =>
        defaults().concat(
          transportMiddleware({ send, clock }),
          sweeperMiddleware(cache, { clock }),
        ),
    });

    store.dispatch(load({ key: 'k', shape: ['Issue'], request: 'k', transform: (it) => it.rows }));
    await calls[0].answer({ rows: Array.from({ length: 10_000 }, (_, id) => ({ id })) });
    store.dispatch({ ...slice.actions.added('guess'), meta: { isOptimistic: true } });
    store.dispatch(mutate({ request: 'edit', optimistic: [edit({ votes: 0 })], shape: 'Issue' }));
    for (let votes = 0; votes < 5; votes++) run(store, edit({ votes }), slice.actions.added(votes));
    store.dispatch(load({ key: 'bad', request: 'bad' }));
    await calls[1].refuse();
    await calls[2].answer({ id: 1 });
    await calls[3].refuse();
    expect(store.getState().items).toEqual([0, 1, 2, 3, 4]);
    await clock.advance(2000);

    expect(selectors.selectStats(store.getState())).toEqual({
      entities: 0,
      results: 0,
      pending: 0,
    });
    // The checks also remark on their own speed, which depends on the machine.
    expect(lines.filter((line) => !line.includes('warning threshold'))).toEqual([]);
  });
});

describe('Redux DevTools', () => {
  function setUp() {
    const clock = manualClock();
    const store = createStore(
      enhanced(),
      compose(applyMiddleware(sweeperMiddleware(cache, { clock })), instrument()),
    );
    const first = receive({ key: 'k', shape: ['Issue'], data: issuesOf(1) });
    run(store, first, begin(1, edit({ title: 'Guess' })), revert(1));
    return {
      store,
      clock,
      tools: store.liftedStore,
      title: () => selectIssue(store.getState(), 1)?.title,
    };
  }

  it('can jump to any step, and selectors follow', async () => {
    const { tools, title, clock } = setUp();
    await clock.advance(2000);
    const titles = [2, 0, 3, 2, 1].map(
      (at) => (tools.dispatch(ActionCreators.jumpToState(at)), title()),
    );
    expect(titles).toEqual(['Guess', undefined, 'Issue 1', 'Guess', 'Issue 1']);
  });

  it('gets the same states when it replays, and can skip an action', async () => {
    const { store, tools, title, clock } = setUp();
    await clock.advance(2000);
    const { computedStates } = tools.getState();
    store.replaceReducer(enhanced());
    expect(tools.getState().computedStates).toEqual(computedStates);
    tools.dispatch(ActionCreators.toggleAction(3));
    expect(title()).toBe('Guess');
  });

  it('is not flooded with sweeps while it shows a past state', async () => {
    const { tools, clock, title } = setUp();
    tools.dispatch(ActionCreators.jumpToState(1));
    await clock.advance(60_000);
    const { stagedActionIds } = tools.getState();
    expect(stagedActionIds).toHaveLength(5);
    tools.dispatch(ActionCreators.jumpToState(4));
    await clock.advance(5000);
    expect(title()).toBeUndefined();
  });
});
