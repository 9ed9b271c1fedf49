import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { actions, list, openApp, rename, settle } from '../support/app';
import { memoryStorage, withMoments } from '../support/storage';

const LIMIT = 2 * 2 ** 20;

/** As AsyncStorage on Android: it keeps UTF-8, and takes more than it can read back. */
function android(storage = memoryStorage()) {
  return {
    ...storage,
    setItem: (key, value) => storage.setItem(key, Buffer.from(value).toString()),
    async getItem(key) {
      const value = await storage.getItem(key);
      if (Buffer.byteLength(value ?? '') <= LIMIT) return value;
      throw new Error('Row too big to fit into CursorWindow');
    },
  };
}

const TEXTS = [
  ['plain text', 'x'.repeat(LIMIT + 1)],
  ['three bytes a character', '語'.repeat(LIMIT / 2)],
  ['surrogate pairs', '😀'.repeat(LIMIT / 3)],
  ['surrogate pairs, one place on', `x${'😀'.repeat(LIMIT / 3)}`],
];

it.each(TEXTS)('brings back one huge record and one huge write of %s', async (_, text) => {
  const storage = android();
  const first = await openApp({ storage, offline: true });
  [list(text), actions.mutate({ request: { text } })].forEach(first.dispatch);
  await first.stop();

  const app = await openApp({ storage });
  expect([app.titles()[0] === text, app.requests()[0].text === text]).toEqual([true, true]);
  await app.send.sent[0].resolve(null);
  app.dispatch(list('Short'));
  await app.flush();
  expect([first.errors, app.errors]).toEqual([[], []]);
  expect(storage.size()).toBeLessThan(2000);
});

it('sends a queue that is larger than any item may be', async () => {
  const storage = android();
  const first = await openApp({ storage, offline: true });
  for (let id = 1; id <= 6; id++) first.dispatch(rename(id, 'x'.repeat(200_000)));
  await first.stop();
  const app = await openApp({ storage, send: async () => null });
  await settle();
  expect([app.issue(6).title.length, app.writes(), app.errors]).toEqual([200_000, [], []]);
});

it('has all of a huge write or none, and no piece for ever, whenever the page dies', async () => {
  const text = 'x'.repeat(1_100_000);
  const { moments, storage } = withMoments(memoryStorage());
  const app = await openApp({ storage });
  app.dispatch(actions.mutate({ request: text }));
  await settle();
  await app.send.sent[0].resolve(null);
  await app.flush();

  const found = new Set();
  for (const moment of moments) {
    const next = await openApp({ storage: moment });
    found.add(next.requests()[0]?.length);
    await next.send.sent[0]?.resolve(null);
    await next.flush();
    expect([next.errors, moment.text().includes('xxx')]).toEqual([[], false]);
  }
  expect([...found]).toEqual([undefined, text.length]);
});

it('gives up a cache of format 1 that is too big to read, and saves again', async () => {
  const sample = JSON.parse(readFileSync(new URL('../format-1.json', import.meta.url), 'utf8'));
  const storage = android(memoryStorage({ ...sample.storage, 'strata:cache:29b': TEXTS[0][1] }));
  const app = await openApp({ storage, offline: true });
  app.dispatch(actions.merge({ Issue: { id: 70, title: 'New' } }));
  await app.stop();
  expect([app.codes(), storage.items.has('strata:cache:29b')]).toEqual([['torn-cache'], false]);
  expect((await openApp({ storage })).issue(70).title).toBe('New');
});
