import { runInNewContext } from 'node:vm';
import { applyMiddleware, createStore } from 'redux';
import { defineCache, sweeperMiddleware, tempId } from 'redux-strata';
import { transportMiddleware, transportOf } from 'redux-strata';
import { dehydrate, hydrate, serialize } from 'redux-strata/persist';
import { manualClock } from 'redux-strata/testing';
import { describe, expect, it, vi } from 'vitest';
import { actions, cache, create, createApp, list, loadList } from '../support/app';
import { reducerFor, rename, settle } from '../support/app';

const serverStore = (own, send) =>
  createStore(
    reducerFor(own),
    applyMiddleware(transportMiddleware({ send }), sweeperMiddleware(own, { server: true })),
  );

function snapshotAt(time, ...steps) {
  const app = createApp({ clock: manualClock(time), offline: true });
  steps.forEach(app.dispatch);
  return JSON.parse(serialize(dehydrate(cache, app.store.getState())));
}

describe('on the server', () => {
  it('waits for loads, those that they set off included', async () => {
    const store = serverStore(cache, ({ url }) => settle().then(() => [{ id: url }]));
    const second = loadList({ key: 'second', request: { url: '/second' } });
    store.dispatch(loadList()).then(() => store.dispatch(second));
    await transportOf(store).whenLoaded();

    const app = createApp();
    app.dispatch(hydrate(cache, dehydrate(cache, store.getState())));
    expect(await app.dispatch(second)).toEqual({ data: [{ id: '/second' }] });
    expect(app.requests()).toEqual([]);
  });

  it('leaves no timer and no store behind after 1,000 renders', async () => {
    const own = defineCache({ types: { Issue: {} }, ttl: 86_400_000 });
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval'] });
    async function render() {
      const store = serverStore(own, async () => [{ id: 1 }]);
      store.dispatch(own.actions.load({ key: 'issues', shape: ['Issue'], request: {} }));
      await transportOf(store).whenLoaded();
      serialize(dehydrate(own, store.getState()));
      return new WeakRef(store.getState().cache);
    }
    const states = [];
    for (let count = 0; count < 1000; count++) states.push(await render());
    const timers = vi.getTimerCount();
    vi.useRealTimers();
    expect(timers).toBe(0);
    // The optimizing compiler holds on to a few objects while it works.
    const alive = () => (globalThis.gc(), states.filter((state) => state.deref()).length);
    await expect.poll(alive, { timeout: 20_000 }).toBe(0);
  });

  it('leaves guesses, errors and loads in flight out of a snapshot', async () => {
    const server = createApp();
    [list('A'), create(tempId(), 'Guess'), loadList({ key: 'slow' })].forEach(server.dispatch);
    server.dispatch(loadList({ force: true }));
    await server.send.sent[2].reject({ status: 403, message: 'Internal detail' });
    const snapshot = dehydrate(cache, server.store.getState());
    expect(serialize(snapshot)).not.toMatch(/Guess|Internal|slow/);

    const app = createApp();
    app.dispatch(hydrate(cache, snapshot));
    expect(app.result()).toMatchObject({ status: 'complete', data: [{ title: 'A' }] });
  });
});

describe('hydrate', () => {
  it('keeps what was fetched since when an old page is hydrated again', async () => {
    const v1 = snapshotAt(500, list('v1', 'Gone'));
    const app = createApp();
    app.dispatch(hydrate(cache, v1));
    app.dispatch(loadList({ force: true }));
    await app.send.sent[0].resolve([{ id: 1, title: 'v2' }]);
    const before = app.result();
    app.dispatch(hydrate(cache, v1));
    expect([app.titles(), app.result() === before]).toEqual([['v2'], true]);
  });

  it('changes nothing the second time', () => {
    const action = hydrate(cache, snapshotAt(500, list('A')));
    const app = createApp();
    app.dispatch(action);
    const state = app.store.getState();
    app.dispatch(JSON.parse(JSON.stringify(action)));
    expect(app.store.getState()).toBe(state);
  });

  it('takes the newer of each field, beneath a pending edit', async () => {
    const app = createApp();
    app.dispatch(actions.merge({ Issue: { id: 1, title: 'Old', votes: 1, mine: true } }));
    await app.clock.advance(2000);
    app.dispatch(actions.merge({ Issue: { id: 1, votes: 3 } }));
    const write = app.dispatch(rename(1, 'Guess'));
    const theirs = actions.merge({ Issue: { id: 1, title: 'Newer', votes: 2, theirs: true } });
    app.dispatch(hydrate(cache, snapshotAt(2000, theirs)));
    expect(app.issue(1).title).toBe('Guess');
    await app.send.sent[0].reject({ status: 400 });
    await write;
    expect(app.issue(1)).toEqual({ id: 1, title: 'Newer', votes: 3, mine: true, theirs: true });
  });

  it('applies a newer deletion, and does not undo one with older data', () => {
    const app = createApp();
    [list('A', 'B', 'C'), actions.remove({ Issue: 1 }), rename(2, 'Edit')].forEach(app.dispatch);
    app.dispatch(
      hydrate(cache, snapshotAt(500, list('A', 'B', 'C'), actions.remove({ Issue: 3 }))),
    );
    app.dispatch(hydrate(cache, snapshotAt(2000, actions.remove({ Issue: 2 }))));
    expect(app.titles()).toEqual(['C']);
  });

  it('marks a list stale that a snapshot replaces after it was edited here', () => {
    const app = createApp({ offline: true });
    [list('A', 'B'), rename(9, 'Any')].forEach(app.dispatch);
    app.dispatch(actions.detach({ key: 'issues', type: 'Issue', id: 1 }));
    app.dispatch(hydrate(cache, snapshotAt(1500, list('A', 'B'))));
    expect(app.result().stale).toBe(true);
  });

  it('shows an old page as stale, and collects all of it after a whole grace period', async () => {
    const app = createApp({ clock: manualClock(9_000_000) });
    app.dispatch(list('Mine'));
    const data = [{ id: 5, author: { id: 9 } }];
    const steps = ['issues', 'old'].map((key) => actions.receive({ key, shape: ['Issue'], data }));
    app.dispatch(hydrate(cache, snapshotAt(0, ...steps)));
    await app.clock.advance(200_000);
    expect(app.result('old')).toMatchObject({ data, stale: true });
    // Reading it was a use, which starts its grace period again.
    await app.clock.advance(400_000);
    expect(app.stats()).toEqual({ entities: 0, results: 0, pending: 0 });
  });

  it('dates writes that carried no time by the snapshot', () => {
    const server = createStore(reducerFor());
    server.dispatch(list('Newer'));
    const app = createApp();
    app.dispatch(list('Older'));
    app.dispatch(hydrate(cache, dehydrate(cache, server.getState(), { now: 999 })));
    expect(app.titles()).toEqual(['Older']);
    app.dispatch(hydrate(cache, dehydrate(cache, server.getState())));
    expect(app.titles()).toEqual(['Newer']);
  });

  it.each([
    [undefined, 'corrupt-data'],
    ['{"format":1}', 'corrupt-data'],
    [{ ...snapshotAt(0), records: [{ key: '@list', row: null }] }, 'corrupt-data'],
    [{ format: 2 }, 'unknown-format'],
  ])('refuses what is no snapshot (%#)', (snapshot, code) => {
    expect(() => hydrate(cache, snapshot)).toThrow(`[${code}]`);
  });
});

describe('serialize', () => {
  it('keeps markup and line separators as text, in JavaScript and in JSON', () => {
    const value = { '</script>': '</ScRiPt><!--<script>\u2028\u2029&amp;]]>\ud800\\u003c' };
    const text = serialize(value);
    expect(text).not.toMatch(/[<>&\u2028\u2029\ud800]/);
    expect([JSON.parse(text), runInNewContext(`(${text})`)]).toEqual([value, value]);
  });

  it('refuses what JSON has no text for', () => {
    expect(() => serialize(undefined)).toThrow('[not-json]');
  });
});
