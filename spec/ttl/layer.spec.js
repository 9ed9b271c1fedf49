import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import { describe, expect, it } from 'vitest';
import {
  createSelectors,
  defineCache,
  enhance,
  keyDriver,
  sweeperMiddleware,
  tempId,
  transportMiddleware,
  withEntities,
  withOptimistic,
  withTtl,
  wrapDriver,
} from 'redux-strata';
import { dehydrate, hydrate, persist, revertPending } from 'redux-strata/persist';
import { manualClock, manualSender } from 'redux-strata/testing/manual';
import { memoryStorage } from '../persist/support/storage';
import { itemsReducer } from '../support/actions';
import { trackerTypes } from '../support/tracker';
import { expectRefusal, roundTrip } from '../support/values';

const cache = defineCache({ types: trackerTypes });
const { invalidate, load, merge, mutate, receive, remove, reset, retain, sweep } = cache.actions;
const { selectStats } = createSelectors(cache);

const apart = { driver: keyDriver('expiry') };
const PLACES = { inside: {}, apart };

/** Without `ttl` it has no expiry. */
function setUp(ttl, state) {
  const [send, clock] = [manualSender(), manualClock(1000)];
  const expiry = ttl ? [withTtl(cache, { keepUnused: 1000, ...ttl })] : [];
  const reducer = enhance(itemsReducer, withEntities(cache), ...expiry);
  const store = createStore(
    reducer,
    state && roundTrip(state),
    applyMiddleware(transportMiddleware({ send, clock })),
  );
  const run = (...actions) => actions.forEach((action) => store.dispatch(action));
  return {
    ...store,
    store,
    reducer,
    send,
    run,
    text: () => JSON.stringify(store.getState()),
    entities: () => selectStats(store.getState()).entities,
  };
}

const issues = receive({
  key: 'issues',
  shape: ['Issue'],
  data: [{ id: 1, author: { id: 'ann' } }],
});

/** Leaves behind one of everything that a sweep must find. */
async function litter({ run, send }) {
  run(
    issues,
    merge({ Comment: { id: 1, author: { id: 'dropped' } } }),
    merge({ Comment: { id: 1, author: null } }),
    remove({ Issue: 'deleted' }),
    invalidate({ type: 'User', id: 'unknown' }),
    mutate({ request: 'create', creates: tempId(), shape: 'Issue' }),
  );
  await send.open[0].resolve({ id: 'created' });
}

it('is absent from a state without withTtl, even one that was saved with it', async () => {
  const [plain, expiring] = [setUp(), setUp({})];
  await litter(plain);
  await litter(expiring);
  expect(expiring.text()).toContain('leases');
  expect(plain.text()).not.toMatch(/leases|usage/);
  expect(setUp(undefined, expiring.getState()).text()).not.toContain('leases');
});

it('lies where its driver says, and nowhere else, through a reset too', async () => {
  const app = setUp(apart);
  await litter(app);
  app.run(retain({ key: 'issues' }), reset(), issues);
  const { cache: own, expiry } = app.getState();
  expect(JSON.stringify(own)).not.toMatch(/leases|usage/);
  expect(expiry).toMatchObject({
    leases: [{ key: '@issues' }],
    usage: { retained: { '@issues': 1 } },
  });
  expect(roundTrip(expiry)).toStrictEqual(expiry);
});

describe.each(Object.keys(PLACES))('added %s', (name) => {
  const ttl = PLACES[name];

  it.each([
    ['without it', undefined],
    ['with it inside', {}],
  ])(
    'to a state that was saved %s, it keeps what is in use and collects the rest',
    async (_, before) => {
      const saved = setUp(before);
      await litter(saved);
      const app = setUp(ttl, saved.getState());
      const held = { held: ['issues'] };
      app.run(sweep(1000, held), sweep(1900, held));
      expect(app.entities()).toBe(5);
      app.run(sweep(2000, held));
      expect(app.entities()).toBe(2);
      expect(app.text()).not.toMatch(/dropped|deleted|unknown|created|tmp_/);
    },
  );

  it('to a storage that was saved without it, it gives the data a grace period', async () => {
    const storage = memoryStorage();
    const [first, second] = [setUp(), setUp(ttl)];
    const persistence = persist(first.store, cache, { storage, locks: false });
    await persistence.ready;
    first.run(issues);
    await persistence.stop();

    await persist(second.store, cache, { storage, locks: false }).ready;
    second.run(sweep(50_000));
    expect(second.entities()).toBe(2);
    second.run(sweep(51_000));
    expect(second.entities()).toBe(0);
  });

  it('lets revertPending end its retains and its loads', () => {
    const saved = setUp(ttl);
    saved.run(
      issues,
      retain({ key: 'issues' }),
      load({ key: 'issues', request: 'get', force: true }),
      sweep(0),
      sweep(5000),
    );
    const app = setUp(ttl, revertPending(saved.reducer, roundTrip(saved.getState())));
    app.run(sweep(6000), sweep(7000));
    expect(app.entities()).toBe(0);
  });
});

it('collects a cache that changed, or was saved, without the part that lies apart', () => {
  const empty = setUp(apart).getState();
  const filled = setUp(apart);
  filled.run(issues);
  const app = setUp(apart, { ...filled.getState(), expiry: empty.expiry });
  app.run(sweep(0), sweep(1000));
  expect(app.entities()).toBe(0);
});

it('keeps two caches apart when each has it in a wrapper', async () => {
  const clock = manualClock();
  const caches = ['A', 'B'].map((name) =>
    defineCache({ types: { [name]: {} }, driver: wrapDriver() }),
  );
  const [a, b] = caches;
  const expiry = (own, keepUnused) => withTtl(own, { keepUnused, driver: wrapDriver() });
  const inner = [withEntities(a), withEntities(b), expiry(a, 1000)];
  const store = createStore(
    enhance(itemsReducer, ...inner, expiry(b, 9000)),
    applyMiddleware(...caches.map((own) => sweeperMiddleware(own, { clock }))),
  );
  store.dispatch(a.actions.merge({ A: { id: 1 } }));
  store.dispatch(b.actions.merge({ B: { id: 1 } }));
  const counts = () =>
    caches.map((own) => createSelectors(own).selectStats(store.getState()).entities);
  await clock.advance(3000);
  expect(counts()).toEqual([0, 1]);
  await clock.advance(9000);
  expect(counts()).toEqual([0, 0]);
});

it('goes on sweeping after a hot reload renames the cache', async () => {
  const clock = manualClock();
  const reducerOf = (own) =>
    enhance(itemsReducer, withEntities(own), withTtl(own, { keepUnused: 1000, ...apart }));
  const store = createStore(reducerOf(cache), applyMiddleware(sweeperMiddleware(cache, { clock })));
  store.dispatch(issues);
  store.replaceReducer(reducerOf(defineCache({ types: { ...trackerTypes, Label: {} } })));
  expect(store.getState().cache.entities).toBe(2);
  await clock.advance(3000);
  expect(store.getState().cache.entities).toBe(0);
});

it('refuses a driver that is none, or whose place is taken', () => {
  expectRefusal(() => setUp({ driver: keyDriver }), 'bad-driver', '{ get, set }');
  expectRefusal(() => setUp({ driver: keyDriver('items') }), 'driver-conflict', '"items"');
});

it("gives a grace period to an old snapshot that is a store's first action", () => {
  const server = setUp();
  server.run(issues);
  const snapshot = dehydrate(cache, server.getState(), { now: 1 });
  const app = setUp({}, setUp({}).reducer(undefined, hydrate(cache, snapshot)));
  app.run(sweep(3_600_000));
  expect(app.entities()).toBe(2);
});

it('passes over the part that a driver left behind', () => {
  const app = setUp({}, setUp(apart).getState());
  app.run(receive({ key: 'k', data: 1, ttl: 10 }), sweep(0), sweep(20));
  expect(createSelectors(cache).makeResultSelector()(app.getState(), 'k').stale).toBe(true);
});

it("is found in a wrapper that holds an outer enhancer's key", async () => {
  const clock = manualClock();
  const expiry = withTtl(cache, { keepUnused: 1000, driver: wrapDriver() });
  const store = createStore(
    enhance(itemsReducer, withEntities(cache), expiry, withOptimistic()),
    applyMiddleware(sweeperMiddleware(cache, { clock })),
  );
  store.dispatch(issues);
  await clock.advance(3000);
  expect(selectStats(store.getState()).entities).toBe(0);
});
