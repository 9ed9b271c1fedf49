import { readFileSync } from 'node:fs';
import { createStore } from 'redux';
import { COMMIT, createSelectors, REVERT } from 'redux-strata';
import { hydrate } from 'redux-strata/persist';
import { expect, it } from 'vitest';
import { actions, cache, createApp, openApp, reducerFor, settle } from './support/app';
import { memoryStorage, withMoments } from './support/storage';

// Users have data like this on their devices. Never regenerate it: add a sample for a new format.
const read = (file) => JSON.parse(readFileSync(new URL(file, import.meta.url), 'utf8'));
const sample = read('format-1.json');
// The second has a part and a write in pieces, cut much shorter than real ones.
const storages = { 1: sample.storage, 2: read('format-2.json').storage };
const [settledId, pendingId] = ['a', 'b'].map((digit) => `tmp_${digit.repeat(32)}`);

function expectConfirmedData(app) {
  const author = { id: 9, name: 'Ann' };
  expect(app.issue(1)).toEqual({ id: 1, title: 'First', votes: 4, author });
  expect([app.issue(2), app.issue(settledId).id]).toEqual([undefined, 3]);
  expect([app.result().stale, app.result('total')]).toMatchObject([
    false,
    { data: 3, stale: true },
  ]);
}

it('opens a snapshot of format 1', () => {
  const app = createApp();
  app.dispatch(hydrate(cache, sample.snapshot));
  expectConfirmedData(app);
  expect(app.titles()).toEqual(['First', 'Created']);
});

async function expectWhole(storage) {
  const app = await openApp({ storage });
  expectConfirmedData(app);
  expect(app.titles()).toEqual(['First', 'Created', 'Waiting']);
  expect([app.store.getState().notes, app.errors]).toEqual([['Note'], []]);

  const idempotencyKey = sample.state.cache.pending[0].id;
  expect(app.send.sent[0]).toMatchObject({ idempotencyKey, repeated: true });
  await app.send.sent[0].resolve({ id: 4, title: 'Sent' });
  await settle();
  expect(app.requests()).toEqual([
    { method: 'POST', url: '/issues', body: { title: 'Sent' } },
    { type: 'note/add', payload: 'Note' },
    { method: 'PATCH', url: '/issues/4', body: { title: 'Waiting' } },
  ]);
}

it.each([1, 2])('opens a storage of format %i, and sends its queue', (format) =>
  expectWhole(memoryStorage(storages[format])),
);

it('migrates format 1 whole, and can erase it, whenever the page dies meanwhile', async () => {
  const last = memoryStorage(sample.storage);
  const { moments, storage } = withMoments(last);
  await (await openApp({ storage, offline: true })).stop();
  expect(last.text()).not.toMatch(/"writes"|"side"/);

  const distinct = new Map([...moments, last].map((moment) => [moment.text(), moment]));
  expect(distinct.size).toBeGreaterThan(6);
  for (const moment of distinct.values()) {
    await expectWhole(moment.copy());
    const app = createApp({ storage: moment });
    app.dispatch(actions.reset());
    await app.flush();
    expect(moment.contents()).toEqual({});
  }
});

it('migrates a queue that leaves no room for a second copy', async () => {
  const items = Object.entries(sample.storage).filter(([key]) => key.includes('queue'));
  const storage = memoryStorage(Object.fromEntries(items));
  storage.quota = storage.size() * 1.3;
  const app = await openApp({ storage, offline: true });
  const requests = ({ writes }) => writes().map(({ request }) => request);
  expect([app.codes(), requests(app).length]).toEqual([['storage-full'], 3]);
  expect(requests(await openApp({ storage: storage.copy(), offline: true }))).toEqual(
    requests(app),
  );
});

it('opens a state of format 1, and settles its transactions', () => {
  const store = createStore(reducerFor(), sample.state);
  const selectors = createSelectors(cache);
  const select = selectors.makeResultSelector();
  const titles = () => select(store.getState(), 'issues').data.map(({ title }) => title);
  expect(titles()).toEqual(['First', 'Created', 'Waiting']);

  [COMMIT, REVERT, REVERT].forEach((type, index) => {
    const { id } = sample.state.cache.pending[index];
    store.dispatch({ type: 'settled', meta: { optimistic: { type, id } } });
  });
  expect([titles(), store.getState().notes]).toEqual([['First', 'Created', 'Sent'], []]);
  expect(selectors.makeEntitySelector('Issue')(store.getState(), pendingId).title).toBe('Sent');
});
