import { expect, it } from 'vitest';
import { actions, list, openApp, rename, settle } from '../support/app';
import { browser, memoryStorage, withMoments } from '../support/storage';

async function signIn(options) {
  const app = await openApp({ offline: true, ...options });
  [list('Private'), rename(1, 'Secret')].forEach(app.dispatch);
  await app.flush();
  return app;
}

async function expectNothingBack(storage) {
  const next = await openApp({ storage });
  await next.flush();
  expect([next.stats().entities, next.requests(), next.errors]).toEqual([0, [], []]);
  expect(storage.contents()).toEqual({});
}

it('brings nothing back when the page leaves as reset() returns', async () => {
  const storage = memoryStorage();
  (await signIn({ storage })).dispatch(actions.reset());
  await expectNothingBack(storage.copy());
});

it('brings nothing back whenever the page leaves later, a save being under way', async () => {
  const { moments, storage } = withMoments(memoryStorage());
  const app = await signIn({ storage });
  [list('Private', 'Too'), rename(2, 'Secret')].forEach(app.dispatch);
  void app.flush();
  await null;
  app.dispatch(actions.reset());
  await app.flush();

  const since = moments.slice(moments.findIndex(({ items }) => items.has('strata:reset')));
  const distinct = new Map(since.map((moment) => [moment.text(), moment]));
  expect(distinct.size).toBeGreaterThan(5);
  for (const moment of distinct.values()) await expectNothingBack(moment);
});

it('makes room for its note in a storage that is full', async () => {
  const storage = memoryStorage();
  const tab = browser(storage).openTab();
  const app = await signIn({ storage, locks: tab.options.locks });
  storage.quota = storage.size();
  tab.freeze();
  app.dispatch(actions.reset());
  await settle();
  await expectNothingBack(storage.copy());
});

it('keeps an open tab from sending the writes of one that logged out and left', async () => {
  const { storage, openTab } = browser();
  const leaving = openTab();
  const app = await signIn({ storage, locks: leaving.options.locks });
  const other = await openApp(openTab().options);
  leaving.freeze();
  app.dispatch(actions.reset());
  leaving.close();
  await other.clock.advance(5000);
  expect([other.requests(), storage.text().includes('Secret')]).toEqual([[], false]);
});

it("keeps the next user's first write, made before the old data is gone", async () => {
  const storage = memoryStorage();
  (await signIn({ storage })).dispatch(actions.reset());
  const left = storage.copy();
  const next = await openApp({ storage: left, offline: true });
  [list('Mine'), rename(1, 'Edited')].forEach(next.dispatch);
  await next.stop();
  expect((await openApp({ storage: left })).titles()).toEqual(['Edited']);
});
