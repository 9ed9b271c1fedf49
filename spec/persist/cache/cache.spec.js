import { applyMiddleware, createStore } from 'redux';
import { createSelectors, defineCache, transportMiddleware, withEntities } from 'redux-strata';
import { persist } from 'redux-strata/persist';
import { manualClock } from 'redux-strata/testing';
import { describe, expect, it } from 'vitest';
import { actions, cache, createApp, list, loadList, openApp, rename, types } from '../support/app';
import { ifDevelopment } from '../../support/development';
import { intercepted, memoryStorage } from '../support/storage';

const many = (count, prefix = 'Issue') => Array.from({ length: count }, (_, i) => `${prefix} ${i}`);

/** The storage that an app leaves after these actions. */
async function savedAfter(...steps) {
  const storage = memoryStorage();
  const app = await openApp({ storage, offline: true });
  steps.forEach(app.dispatch);
  await app.flush();
  return storage.copy();
}

describe('saving', () => {
  it('brings fresh data back, and needs no request for it', async () => {
    const app = await openApp({ storage: await savedAfter(list('A', 'B')) });
    const { data } = await app.dispatch(loadList());
    expect(data.map(({ title }) => title)).toEqual(['A', 'B']);
    expect([app.requests(), app.errors]).toEqual([[], []]);
  });

  it('puts what was saved over initial data', async () => {
    const initial = [list('Seed', 'Seed'), actions.merge({ Issue: { id: 3, title: 'Seed' } })];
    const storage = await savedAfter(list('Saved'), actions.remove({ Issue: 3 }));
    const store = createStore(
      withEntities(cache, { initial })((state = {}) => state),
      applyMiddleware(transportMiddleware()),
    );
    const saving = persist(store, cache, { storage });
    await saving.ready;
    await saving.stop();

    const selectors = createSelectors(cache);
    const { data } = selectors.makeResultSelector()(store.getState(), 'issues');
    expect(data).toEqual([{ id: 1, title: 'Saved' }]);
    expect(selectors.makeEntitySelector('Issue')(store.getState(), 3)).toBeUndefined();
  });

  it('works with a storage that answers at once', async () => {
    const items = new Map();
    const storage = {
      getItem: (key) => items.get(key),
      setItem: (key, value) => items.set(key, value),
      removeItem: (key) => items.delete(key),
    };
    const first = await openApp({ storage });
    first.dispatch(list('A'));
    await first.stop();
    expect((await openApp({ storage })).titles()).toEqual(['A']);
  });

  it('saves a burst of changes once', async () => {
    const storage = memoryStorage();
    const app = await openApp({ storage, throttle: 500 });
    for (const title of many(20)) {
      app.dispatch(list(title));
      await app.clock.advance(10);
    }
    expect(storage.written).toEqual([]);
    await app.clock.advance(500);
    expect(storage.written.filter((key) => key === 'strata:cache')).toHaveLength(1);
    expect(storage.text()).toContain('Issue 19');
  });

  it('rewrites one small part for one change, after a reload too', async () => {
    const storage = await savedAfter(list(...many(2000)));
    const app = await openApp({ storage });
    app.dispatch(actions.merge({ Issue: { id: 8, title: 'Changed' } }));
    await app.flush();
    expect(storage.written).toHaveLength(2);
    expect(storage.items.get(storage.written[0]).length).toBeLessThan(storage.size() / 10);
    expect((await openApp({ storage })).issue(8).title).toBe('Changed');
  });

  it('leaves one whole cache whenever the page dies during a save', async () => {
    const storage = await savedAfter(list(...many(20, 'Old')));
    const moments = [];
    const spy = (method) => method !== 'getItem' && moments.push(storage.copy());
    const app = await openApp({ storage: intercepted(storage, spy) });
    await app.clock.advance(1);
    app.dispatch(list(...many(30, 'New')));
    await app.flush();

    const found = new Set();
    for (const moment of moments) {
      const next = await openApp({ storage: moment });
      found.add(next.titles().join());
      next.dispatch(actions.reset());
      await next.flush();
      expect([next.errors, moment.contents()]).toEqual([[], {}]);
    }
    expect([...found]).toEqual([many(20, 'Old').join(), many(30, 'New').join()]);
  });

  it('drops from storage what is collected', async () => {
    const storage = await savedAfter(list('A'));
    const app = await openApp({ storage, ttl: { keepUnused: 5000 } });
    await app.clock.advance(10_000);
    expect(storage.contents()).toEqual({});
  });
});

describe('restoring', () => {
  it('counts the time that the app was closed', async () => {
    const storage = await savedAfter(list('A'));
    const after = async (ms) => {
      const app = await openApp({ storage: storage.copy(), clock: manualClock(1000 + ms) });
      await app.clock.advance(200);
      return app;
    };
    expect((await after(30_000)).result()).toMatchObject({ status: 'complete', stale: false });
    expect((await after(90_000)).result()).toMatchObject({ status: 'complete', stale: true });
    expect((await after(400_000)).stats()).toMatchObject({ entities: 0, results: 0 });
  });

  it('gives what was on screen a whole grace period', async () => {
    const storage = memoryStorage();
    const first = await openApp({ storage });
    first.dispatch(list('A'));
    first.store.subscribe(first.titles);
    await first.clock.advance(900_000);
    const app = await openApp({ storage, clock: manualClock(5_000_000) });
    await app.clock.advance(200_000);
    expect(app.stats()).toMatchObject({ entities: 1, results: 1 });
    await app.clock.advance(200_000);
    expect(app.stats().entities).toBe(0);
  });

  it.each([
    ['everything', []],
    ['the result', [{ key: 'issues' }]],
    ['its type', [{ type: 'Issue' }]],
    ['one of its entities', [{ type: 'Issue', id: 2 }]],
  ])('keeps a result stale, over two reloads, after invalidating %s', async (_, targets) => {
    const storage = await savedAfter(list('A', 'B'), actions.invalidate(...targets));
    await (await openApp({ storage })).flush();
    const app = await openApp({ storage });
    expect(app.result().stale).toBe(true);
    app.dispatch(loadList());
    await app.send.sent[0].resolve([{ id: 2, title: 'B' }]);
    expect(app.result().stale).toBe(false);
  });

  it('keeps fresh what was fetched after an invalidation', async () => {
    const other = actions.receive({ key: 'other', data: 1 });
    const storage = await savedAfter(other, list('A'), actions.invalidate(), list('B'));
    const app = await openApp({ storage });
    expect([app.result().stale, app.result('other').stale]).toEqual([false, true]);
  });

  it('keeps stale an empty link to a type that was invalidated', async () => {
    const data = [{ id: 1, author: null }];
    const received = actions.receive({ key: 'issues', shape: ['Issue'], data });
    const storage = await savedAfter(received, actions.invalidate({ type: 'User' }));
    expect((await openApp({ storage })).result().stale).toBe(true);
  });

  it('keeps a deleted entity out of its lists', async () => {
    const storage = await savedAfter(list('A', 'B'), actions.remove({ Issue: 1 }));
    expect((await openApp({ storage })).result()).toMatchObject({
      data: [{ title: 'B' }],
      stale: false,
    });
  });

  it('keeps a field that holds null', async () => {
    const storage = await savedAfter(actions.merge({ Issue: { id: 0, author: null } }));
    expect((await openApp({ storage })).issue(0)).toEqual({ id: 0, author: null });
  });

  it('writes nothing while a slow read lasts, and then keeps the newer of each', async () => {
    const storage = await savedAfter(list('A', 'B'));
    const clock = manualClock(2000);
    const slow = new Promise((done) => clock.schedule(done, 10_000));
    const app = createApp({ clock, storage: intercepted(storage, () => slow) });
    app.dispatch(actions.merge({ Issue: { id: 1, title: 'Pushed' } }));
    app.dispatch(rename(2, 'Mine'));
    await clock.advance(9000);
    expect([storage.written, app.requests(), app.issue(2).title]).toEqual([[], [], 'Mine']);

    await clock.advance(1000);
    expect(app.titles()).toEqual(['Pushed', 'Mine']);
    expect(app.requests()).toHaveLength(1);
  });

  it('lets the answer to a load that began before the restore win', async () => {
    const app = createApp({ storage: await savedAfter(list('Old')) });
    app.dispatch(loadList());
    await app.ready;
    expect(app.result()).toMatchObject({ status: 'loading', data: [{ title: 'Old' }] });
    await app.send.sent[0].resolve([{ id: 1, title: 'New' }]);
    expect(app.result()).toMatchObject({ status: 'complete', data: [{ title: 'New' }] });
  });
});

describe('a newer version of the app', () => {
  const issue = { id: 1, title: 'A', author: { id: 9, name: 'Ann' } };
  const received = actions.receive({ key: 'issues', shape: ['Issue'], data: [issue] });

  it('keeps the data when a type is added', async () => {
    const next = defineCache({ types: { ...types, Label: {} } });
    const app = await openApp({ storage: await savedAfter(received), cache: next });
    expect(app.result()).toMatchObject({ data: [issue], stale: false });
  });

  it('drops what named a removed type, and marks stale what lost a field', async () => {
    const users = actions.receive({ key: 'users', shape: ['User'], data: [{ id: 9 }] });
    const next = defineCache({ types: { Issue: {} } });
    const app = await openApp({ storage: await savedAfter(received, users), cache: next });
    expect(app.result().data).toEqual([{ id: 1, title: 'A' }]);
    expect([app.result().stale, app.result('users').status]).toEqual([true, 'idle']);
    expect([app.stats().entities, app.errors]).toEqual([1, []]);
  });

  it('does not read plain text as a link', async () => {
    const next = defineCache({ types: { User: {}, Issue: { links: { title: 'User' } } } });
    const app = await openApp({ storage: await savedAfter(list('User:1')), cache: next });
    expect([app.issue(1), app.result().stale]).toEqual([{ id: 1 }, true]);
  });

  it('discards the cache but not the queue when the version changes', async () => {
    const storage = await savedAfter(list('A', 'Secret'), rename(1, 'B'));
    const app = await openApp({ storage, version: 2 });
    await app.flush();
    expect([app.titles(), app.requests().length]).toEqual([undefined, 1]);
    expect(storage.text()).not.toContain('Secret');
  });
});

describe('wrong uses', () => {
  it.each([
    [{}, /storage must have getItem/],
    ...ifDevelopment([{ storage: memoryStorage(), throtle: 1 }, /no option "throtle"/]),
    [{ storage: memoryStorage(), throttle: -1 }, /throttle must be/],
    [{ storage: memoryStorage(), key: 7 }, /key must be a string/],
    [{ storage: memoryStorage(), locks: true }, /locks must be/],
    [{ storage: memoryStorage(), onError: 'log' }, /onError must be/],
  ])('refuses bad options (%#)', (options, message) => {
    expect(() => persist(createApp().store, cache, options)).toThrow(message);
  });

  it('refuses to persist one store twice under one key', () => {
    const storage = memoryStorage();
    const { store } = createApp({ storage });
    expect(() => persist(store, cache, { storage })).toThrow(/does not persist under yet/);
  });
});
