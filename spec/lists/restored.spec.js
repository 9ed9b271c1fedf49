import { defineEndpoints } from 'redux-strata';
import { dehydrate, hydrate } from 'redux-strata/persist';
import { manualClock } from 'redux-strata/testing';
import { expect, it } from 'vitest';
import { memoryStorage } from '../persist/support/storage';
import { createServer } from './support/server';
import { createCache, LIST, ranked, tracker } from './support/tracker';

const OPEN = ['issues', { state: 'open' }];
const ALL = ['issues', {}];

/** Gives a function that starts one more app on the same server and clock. */
function world(count, shared) {
  const options = { server: createServer(ranked(count)), clock: manualClock(1000), ...shared };
  return async (own) => {
    const app = tracker([], { ...options, ...own });
    await app.ready;
    return app;
  };
}

function snapshotOf({ cache, store, clock }) {
  const snapshot = dehydrate(cache, store.getState(), { now: clock.now() });
  return (app) => app.dispatch(hydrate(app.cache, snapshot, { now: clock.now() }));
}

it.each([
  ['closed', ({ change }) => change({ id: 1, state: 'closed' }), [2, 3]],
  ['deleted', ({ remove }) => remove(1), [2, 3]],
  ['moved', ({ vote }) => vote({ id: 3, by: 99 }), [3, 1, 2]],
  ['added', ({ add }) => add({ title: 'a' }), [1, 2, 3, 4]],
])("mends an old snapshot's list for a row that was %s since", async (_, write, ids) => {
  const start = world(3);
  const [server, app] = [await start(), await start()];
  await server.open(OPEN);
  const hydrateInto = snapshotOf(server);
  await app.open(ALL);
  await app.start(write(app.api)).then(app.quiet);
  hydrateInto(app);
  const [open] = await app.open(OPEN);
  expect(open.shown()).toEqual([ids, ids.length]);
});

it('mends a list for a row that a newer snapshot brings, and fetches none that agrees', async () => {
  const start = world(2);
  const [server, app] = [await start(), await start()];
  const [open] = await app.open(OPEN, ['issues', { state: 'closed' }]);
  await server.start(server.api.add({ title: 'a' })).then(server.quiet);
  await server.open(ALL);
  snapshotOf(server)(app);
  await app.quiet();
  expect([open.shown(), app.reads()]).toEqual([[[1, 2, 3], 3], 3]);
});

it('mends a list that one tab saved, for a row that another changed', async () => {
  const start = world(3, { storage: memoryStorage() });
  const [first, second] = [await start(), await start()];
  await first.open(ALL);
  await second.open(OPEN).then(second.stop);
  await first.start(first.api.change({ id: 1, state: 'closed' })).then(first.quiet);
  await first.stop();
  const [open] = await (await start()).open(OPEN);
  expect(open.shown()).toEqual([[2, 3], 2]);
});

it('takes up a result that was saved before its endpoint had `list`', async () => {
  const start = world(3, { storage: memoryStorage() });
  const define = (cache, list) =>
    defineEndpoints(cache, ({ query }) => ({
      late: query({ request: (params) => ({ params }), shape: { results: ['Issue'] }, list }),
    }));
  const cache = createCache();
  const old = await start({ cache, api: define(cache) });
  await old.open(['late', OPEN[1]]).then(old.stop);

  const app = await start();
  const open = app.mount(define(app.cache, LIST).late, OPEN[1]);
  await app.start(app.api.change({ id: 1, state: 'closed' }));
  expect(open.shown()).toEqual([[2, 3], 2]);
  await app.quiet();
  expect([open.shown(), app.reads()]).toEqual([[[2, 3], 2], 0]);
});
