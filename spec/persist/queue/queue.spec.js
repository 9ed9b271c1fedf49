import { applyMiddleware, createStore } from 'redux';
import { defineCache, enhance, keyDriver, tempId } from 'redux-strata';
import { transportMiddleware, withEntities } from 'redux-strata';
import { persist } from 'redux-strata/persist';
import { manualSender } from 'redux-strata/testing';
import { describe, expect, it } from 'vitest';
import { actions, cache, create, createApp, list, loadList } from '../support/app';
import { network, openApp, rename, settle, types } from '../support/app';
import { inDevelopment } from '../../support/development';
import { intercepted, memoryStorage } from '../support/storage';

async function start(options) {
  const storage = memoryStorage();
  const app = await openApp({ storage, ...options });
  app.dispatch(list('A'));
  await app.flush();
  const reload = async (more) => {
    await settle();
    return openApp({ storage: storage.copy(), ...more });
  };
  return { app, storage, reload };
}

describe('a reload', () => {
  it('finds each write in storage by the time it is sent', async () => {
    const storage = memoryStorage();
    const found = [];
    const send = (_, { idempotencyKey }) =>
      void found.push(storage.text().includes(idempotencyKey));
    const app = await openApp({ storage: intercepted(storage, settle), send });
    await Promise.all([1, 1, 2].map((id) => app.dispatch(rename(id, 'B'))));
    expect(found).toEqual([true, true, true]);
  });

  it('shows the guesses again, and sends the writes in order with the real id', async () => {
    const { app, reload } = await start({ offline: true });
    const id = tempId();
    app.dispatch(create(id, 'New'));
    app.dispatch(rename(id, 'Newer'));

    const next = await reload({ offline: true });
    expect(next.titles()).toEqual(['A', 'Newer']);
    await next.online.set(true);
    await next.send.sent[0].resolve({ id: 42, title: 'New' });
    await next.send.sent[1].resolve({ id: 42, title: 'Newer' });
    expect(next.requests().map(({ url }) => url)).toEqual(['/issues', '/issues/42']);
    expect([next.titles(), next.stats().pending]).toEqual([['A', 'Newer'], 0]);
  });

  it('runs a load in flight again, and resends a write in flight with the same key', async () => {
    const { app, reload } = await start();
    const loadOther = loadList({ key: 'other' });
    app.dispatch(loadOther);
    app.dispatch(rename(1, 'B'));
    await app.flush();

    const next = await reload();
    expect(next.result('other').status).toBe('idle');
    next.dispatch(loadOther);
    const { idempotencyKey } = app.send.sent[1];
    expect(next.send.sent).toMatchObject([
      { idempotencyKey, repeated: true },
      { request: { url: '/issues' } },
    ]);
  });

  it('resends through a sender that does not say whether repeating is safe', async () => {
    const { app, reload } = await start();
    app.dispatch(rename(1, 'B'));
    const keys = [];
    await reload({ send: (_, { idempotencyKey }) => void keys.push(idempotencyKey) });
    expect(keys).toEqual([app.send.sent[0].idempotencyKey]);
  });

  it('reports a write in flight that cannot be repeated, and marks its data stale', async () => {
    const { app, reload } = await start({ idempotent: false });
    app.dispatch(create(tempId(), 'New'));
    const next = await reload({ idempotent: false });
    expect([next.requests(), next.failures]).toMatchObject([[], [{ code: 'outcome-unknown' }]]);
    expect(next.result()).toMatchObject({ data: [{ title: 'A' }], stale: true });
  });

  it('never loses a settled write, or sends a temporary id, whenever the page dies', async () => {
    const storage = memoryStorage();
    const moments = [];
    const app = await openApp({
      storage: intercepted(storage, () => moments.push(storage.copy())),
    });
    const id = tempId();
    [list('A'), create(id, 'New'), rename(id, 'Newer')].forEach(app.dispatch);
    await app.flush();
    await settle();
    moments.length = 0;
    await app.send.sent[0].resolve({ id: 42, title: 'New' });
    await app.send.sent[1].resolve({ id: 42, title: 'Newer' });

    expect(moments.length).toBeGreaterThan(5);
    for (const moment of [...moments, storage]) {
      const next = await openApp({ storage: moment });
      expect(next.titles()).toEqual(['A', 'Newer']);
      while (next.send.open[0]) {
        const [attempt] = next.send.open;
        await attempt.resolve({ id: 42, ...attempt.request.body });
      }
      expect(JSON.stringify(next.requests())).not.toContain(id);
      expect([next.titles(), next.issue(id).id]).toEqual([['A', 'Newer'], 42]);
    }
  });

  it('sends stored writes before one that was made while they were being read', async () => {
    const { app, storage } = await start({ offline: true });
    app.dispatch(rename(1, 'Older'));
    await settle();
    const next = createApp({ storage: storage.copy() });
    next.dispatch(rename(1, 'Newer'));
    await settle();
    expect([next.titles(), next.requests()]).toMatchObject([
      ['Newer'],
      [{ body: { title: 'Older' } }],
    ]);
  });

  it('does not let a restored edit bring back what the server deleted', async () => {
    const { app, reload } = await start({ offline: true });
    app.dispatch(rename(1, 'B'));
    app.dispatch(actions.remove({ Issue: 1 }));
    await app.flush();
    const next = await reload({ offline: true });
    expect([next.issue(1), next.writes().length]).toEqual([undefined, 1]);
  });

  it('does not send a write that was cancelled', async () => {
    const { app, reload } = await start({ offline: true });
    const write = app.dispatch(rename(1, 'B'));
    await settle();
    write.cancel();
    expect((await reload()).requests()).toEqual([]);
  });

  it("restores the app's own optimistic actions, and reverts them when refused", async () => {
    const { app, reload } = await start({ offline: true });
    app.dispatch({ type: 'note/add', payload: 'Hi', meta: { isOptimistic: true } });
    const next = await reload();
    expect(next.store.getState().notes).toEqual(['Hi']);
    await next.send.sent[0].reject({ status: 403 });
    expect([next.store.getState().notes, next.failures]).toMatchObject([[], [{ status: 403 }]]);
  });

  it('keeps guesses working after a type is added to the cache', async () => {
    const { app, reload } = await start({ offline: true });
    app.dispatch(rename(1, 'B'));
    const next = await reload({ cache: defineCache({ types: { ...types, Label: {} } }) });
    expect(next.titles()).toEqual(['B']);
    await next.send.sent[0].resolve({ id: 1, title: 'B!' });
    expect(next.titles()).toEqual(['B!']);
  });

  it('still sends a write whose guess names a type that is gone', async () => {
    const { app, reload } = await start({ offline: true });
    const optimistic = [actions.merge({ User: { id: 1, name: 'Ann' } })];
    app.dispatch(actions.mutate({ request: 'rename user', optimistic }));
    const next = await reload({ cache: defineCache({ types: { Issue: {} } }) });
    await next.send.sent[0].resolve(null);
    expect([next.requests(), next.failures, next.stats().pending]).toEqual([
      ['rename user'],
      [],
      0,
    ]);
  });

  it('restores the queues of two caches in one store, each write once', async () => {
    const other = defineCache({ types: { Tag: {} }, driver: keyDriver('tags') });
    const storage = memoryStorage();
    async function open(isOnline) {
      const send = manualSender();
      const store = createStore(
        enhance((state = {}) => state, withEntities(cache), withEntities(other)),
        applyMiddleware(
          transportMiddleware({ send, online: network(isOnline), timeout: Infinity }),
        ),
      );
      await persist(store, cache, { storage }).ready;
      await persist(store, other, { storage, key: 'tags' }).ready;
      return { store, send };
    }
    const { store } = await open(false);
    store.dispatch(actions.mutate({ request: 'issue' }));
    store.dispatch(other.actions.mutate({ request: 'tag' }));
    store.dispatch({ type: 'own', meta: { isOptimistic: true, request: 'own' } });
    await settle();
    const { send } = await open(true);
    await settle();
    expect(send.sent.map(({ request }) => request).sort()).toEqual(['issue', 'own', 'tag']);
  });
});

describe('a request that is not JSON', () => {
  it('is reported once and sent as it is, and neither it nor its dependant is stored', async () => {
    const { app, reload } = await start({ offline: true });
    const id = tempId();
    const body = new File(['hello'], 'hello.txt');
    app.dispatch(actions.mutate({ request: { body }, creates: id }));
    app.dispatch(rename(id, 'Upload'));
    app.dispatch(rename(1, 'B'));

    expect((await reload()).requests()).toMatchObject([{ url: '/issues/1' }]);
    await app.online.set(true);
    expect(app.requests()[0].body).toBe(body);
    expect(app.codes()).toEqual(['unsaved-write', 'unsaved-write']);
    if (inDevelopment)
      expect(app.errors[0].message).toMatch(/write\.request\.body, but got an instance of File/);
  });
});

describe('stop', () => {
  it('leaves unsettled writes to the next store, and saves nothing more', async () => {
    const { app, storage } = await start({ offline: true });
    const write = app.dispatch(rename(1, 'B'));
    await app.stop();
    expect((await write).error.code).toBe('handed-over');

    const before = storage.contents();
    app.dispatch(list('Later'));
    await app.online.set(true);
    await app.clock.advance(5000);
    expect([app.requests(), storage.contents()]).toEqual([[], before]);
    expect((await openApp({ storage })).requests()).toHaveLength(1);
  });

  it('can be followed by persisting the same store again', async () => {
    const { app, storage } = await start({ offline: true });
    const id = tempId();
    app.dispatch(create(id, 'New'));
    await app.stop();
    await persist(app.store, cache, { storage }).ready;
    app.dispatch(rename(id, 'Newer'));
    expect([app.titles(), app.writes().length]).toEqual([['A', 'Newer'], 2]);
  });
});
