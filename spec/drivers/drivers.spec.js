import { Map as ImmutableMap } from 'immutable';
import { combineReducers, compose, legacy_createStore as createStore } from 'redux';
import { describe, expect, it } from 'vitest';
import {
  createSelectors,
  defineCache,
  enhance,
  ensureState,
  keyDriver,
  optimistic,
  withEntities,
  withOptimistic,
  withTtl,
  wrapDriver,
} from 'redux-strata';
import { add, begin, itemsReducer, listReducer, revert } from '../support/actions';
import { ifDevelopment } from '../support/development';
import { captureConsole, expectRefusal, roundTrip } from '../support/values';

const types = { User: {} };
const counter = (count = 0, { type }) => (type === 'add' ? count + 1 : count);

describe('the shipped drivers', () => {
  it.each([
    ['a name', keyDriver('own')],
    ['a symbol', keyDriver(Symbol('own'))],
    ['a wrapper', wrapDriver()],
  ])('get back what was set, replace it and remove it, under %s', (_, driver) => {
    const state = Object.freeze({ app: 1 });
    expect(driver.get(state)).toBeUndefined();
    const twice = driver.set(driver.set(state, { v: 1 }), { v: 2 });
    expect(driver.get(twice)).toEqual({ v: 2 });
    expect(driver.set(twice, undefined)).toStrictEqual(state);
    expect(driver.set(state, undefined)).toStrictEqual(state);
  });

  it('wraps a history in the shape of redux-optimistic-ui', () => {
    const store = createStore(enhance(listReducer, withOptimistic({ driver: wrapDriver() })));
    const action = store.dispatch(begin(1, add('a')));
    expect(store.getState()).toStrictEqual({ history: [action], beforeState: [], current: ['a'] });
  });

  it.each([
    ['a list', listReducer, []],
    ['a number', counter, 0],
    ['null', (state = null) => state, null],
  ])('enhances %s with wrapDriver, and names it when keyDriver is used', (_, reducer, empty) => {
    const store = createStore(enhance(reducer, withOptimistic({ driver: wrapDriver() })));
    store.dispatch(begin(1, add('a')));
    store.dispatch(revert(1));
    expect(ensureState(store.getState())).toEqual(empty);
    const wrong = enhance(reducer, withOptimistic());
    expectRefusal(() => createStore(wrong), 'bad-driver', 'wrapDriver()');
  });
});

describe('ensureState', () => {
  it('unwraps any depth of wrappers in one call, and selectors need none', () => {
    const cache = defineCache({ types, driver: wrapDriver() });
    const wrapped = withOptimistic({ driver: wrapDriver() });
    const store = createStore(enhance(listReducer, wrapped, withEntities(cache), optimistic));
    store.dispatch(add('a'));
    store.dispatch(cache.actions.merge({ User: { id: 1 } }));
    const selectUser = createSelectors(cache).makeEntitySelector('User');
    for (const state of [store.getState(), roundTrip(store.getState())]) {
      expect(ensureState(state)).toEqual(['a']);
      expect(selectUser(state, 1)).toEqual({ id: 1 });
    }
  });

  it('unwraps a wrapper in which an outer enhancer keeps its key', () => {
    const keyed = defineCache({ types });
    const wrapped = defineCache({ types, driver: wrapDriver() });
    for (const enhancers of [
      [withOptimistic({ driver: wrapDriver() }), withEntities(keyed)],
      [withEntities(wrapped), withOptimistic()],
    ]) {
      const store = createStore(enhance(listReducer, ...enhancers));
      store.dispatch(add('a'));
      expect(ensureState(roundTrip(store.getState()))).toEqual(['a']);
      store.dispatch(begin(1, add('b')));
      expect(ensureState(store.getState())).toEqual(['a', 'b']);
    }
  });

  it.each([[undefined], [null], [3], [{ current: 1 }], [{ current: 1, history: ['/'] }]])(
    'gives back %j, which is no wrapper',
    (state) => expect(ensureState(state)).toBe(state),
  );
});

describe('an enhancer', () => {
  it('hides its part from the wrapped reducer, so combineReducers does not warn', () => {
    const lines = captureConsole();
    const cache = defineCache({ types });
    const combined = combineReducers({ items: listReducer });
    const seen = new Set();
    const app = (state, action) => (
      seen.add(Object.keys(state ?? {}).join()),
      combined(state, action)
    );
    const store = createStore(enhance(app, withOptimistic(), withEntities(cache), withTtl(cache)));
    [begin(1, add('a')), add('b'), revert(1)].forEach((action) => store.dispatch(action));
    expect([...seen]).toEqual(['', 'items']);
    expect(lines).toEqual([]);
  });

  it('never calls a driver on an undefined state', () => {
    const states = [];
    const driver = {
      get: (state) => (states.push(state), state.own),
      set: (state, own) => (states.push(state), { ...state, own }),
    };
    const cache = defineCache({ types, driver });
    createStore(enhance(itemsReducer, withOptimistic({ driver })));
    createStore(enhance(itemsReducer, withEntities(cache), withTtl(cache)));
    expect(states.length).toBeGreaterThan(0);
    expect(states).not.toContain(undefined);
  });

  it('works with compose', () => {
    const cache = defineCache({ types });
    const store = createStore(
      compose(withTtl(cache), withEntities(cache), withOptimistic())(itemsReducer),
    );
    expect(Object.keys(store.getState())).toEqual(['items', 'optimistic', 'cache']);
  });

  it('works on Immutable.js state, with the obvious driver', () => {
    const at = (key) => ({ get: (s) => s.get(key), set: (s, v) => s.set(key, v) });
    const cache = defineCache({ types, driver: at('cache') });
    const app = (state = ImmutableMap({ n: 0 }), action) =>
      state.update('n', (n) => counter(n, action));
    const store = createStore(
      enhance(app, withOptimistic({ driver: at('log') }), withEntities(cache), withTtl(cache)),
    );
    const selectUser = createSelectors(cache).makeEntitySelector('User');
    const read = () => [store.getState().get('n'), selectUser(store.getState(), 1)];

    store.dispatch(begin(1, add()));
    store.dispatch(begin(1, cache.actions.merge({ User: { id: 1 } })));
    store.dispatch(add());
    expect(read()).toEqual([2, { id: 1 }]);
    store.dispatch(revert(1));
    expect(read()).toEqual([1, undefined]);
    const idle = store.getState();
    store.dispatch({ type: 'unrelated' });
    expect(store.getState()).toBe(idle);
  });

  it('finds a cache in a state that only its driver can look into', () => {
    const driver = { get: ([, own]) => own, set: ([app], own) => [app, own] };
    const cache = defineCache({ types, driver });
    const store = createStore(enhance((state = ['app']) => state, withEntities(cache)));
    store.dispatch(cache.actions.merge({ User: { id: 1 } }));
    expect(createSelectors(cache).selectStats(store.getState()).entities).toBe(1);
  });
});

describe('a mistake in the set-up', () => {
  const cache = defineCache({ types });
  const other = defineCache({ types: { Post: {} } });
  const start = (...args) => createStore(enhance(...args));

  it.each([
    ['bad-driver', 'a string or a symbol', () => keyDriver(3)],
    [
      'bad-driver',
      '{ get, set }',
      () => start(itemsReducer, withOptimistic({ driver: keyDriver })),
    ],
    ['bad-enhancer', 'argument 3', () => enhance(itemsReducer, withOptimistic(), undefined)],
    ['bad-enhancer', 'takes a reducer', () => withOptimistic()({})],
    ['bad-enhancer', 'returned undefined', () => start(() => undefined, withOptimistic())],
    ['bad-cache', 'defineCache()', () => withEntities({ types })],
    ...ifDevelopment([
      'bad-option',
      'no option "maxhistory"',
      () => withOptimistic({ maxhistory: 1 }),
    ]),
    ['bad-option', 'filter', () => start(itemsReducer, withOptimistic({ filter: ['a'] }))],
    ['bad-option', 'maxHistory', () => optimistic(itemsReducer, { maxHistory: '5' })],
    ...ifDevelopment([
      'bad-option',
      'no option "handlers"',
      () => withEntities(cache, { handlers: {} }),
    ]),
    ['bad-option', 'on["a"]', () => withEntities(cache, { on: { a: 1 } })],
    ['bad-option', 'keepUnused', () => withTtl(cache, { keepUnused: -1 })],
    ...ifDevelopment(['bad-option', 'no option "ttl"', () => withTtl(cache, { ttl: 1 })]),
    ['driver-conflict', 'key "cache"', () => start(() => ({ cache: 1 }), withEntities(cache))],
    [
      'driver-conflict',
      'in use',
      () => start(itemsReducer, withEntities(cache), withEntities(other)),
    ],
    ['enhancer-order', 'outside', () => start(itemsReducer, withTtl(cache), withEntities(cache))],
    [
      'enhancer-order',
      'same cache',
      () => start(itemsReducer, withEntities(other), withTtl(cache)),
    ],
  ])('is refused as %s, mentioning %s', (code, part, run) => expectRefusal(run, code, part));
});
