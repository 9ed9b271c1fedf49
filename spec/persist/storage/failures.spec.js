import { localStorageAdapter } from 'redux-strata/persist';
import { describe, expect, it } from 'vitest';
import { actions, createApp, list, openApp, rename, settle } from '../support/app';
import { intercepted, memoryStorage } from '../support/storage';

async function filled() {
  const storage = memoryStorage();
  const app = await openApp({ storage, offline: true });
  [list('A', 'B'), rename(1, 'Queued')].forEach(app.dispatch);
  await app.flush();
  return storage.copy();
}

const keyLike = (storage, pattern) => [...storage.items.keys()].find((key) => pattern.test(key));

describe.each([
  ['the manifest', /:cache$/],
  ['a part of the cache', /:cache:/],
  ['the roster', /:queues$/],
  ['a queue', /:queue:/],
])('%s', (_, pattern) => {
  it.each([
    ['cut short', (text) => text.slice(0, 15), 'corrupt-data'],
    ['of another form', () => '{"format":1,"records":7}', 'corrupt-data'],
    ['from a newer version', (text) => text.replace(/"format":\d/, '"format":9'), 'unknown-format'],
  ])('%s is reported and kept until a reset, and the app works', async (_, spoil, code) => {
    const storage = await filled();
    const key = keyLike(storage, pattern);
    const spoilt = spoil(storage.items.get(key));
    storage.items.set(key, spoilt);

    const app = await openApp({ storage, send: async () => null });
    app.dispatch(list('New', 'Newer'));
    expect(await app.dispatch(rename(2, 'Sent'))).toEqual({ data: null });
    await app.clock.advance(120_000);
    await app.flush();
    expect([app.codes()[0], storage.items.get(key)]).toEqual([code, spoilt]);
    expect(app.errors[0].message).toContain(key);

    app.dispatch(actions.reset());
    await app.flush();
    expect(storage.items.has(key)).toBe(false);
  });
});

it('sends the queue although the cache is corrupt', async () => {
  const storage = await filled();
  storage.items.set('strata:cache', '<html>');
  expect((await openApp({ storage })).requests()).toHaveLength(1);
});

it('never shows as fresh a result that may lack its entities', async () => {
  const storage = await filled();
  storage.items.delete(keyLike(storage, /:cache:/));
  const app = await openApp({ storage });
  expect([app.result().stale, app.codes()]).toEqual([true, ['torn-cache']]);
  app.dispatch(list('New'));
  await app.flush();
  expect((await openApp({ storage })).result().data).toHaveLength(1);
});

it('writes nothing over what it could not read, and restores that once it can', async () => {
  const storage = await filled();
  const before = storage.contents();
  let isBroken = true;
  const fail = (method) => method === 'getItem' && isBroken && Promise.reject(new Error('Busy'));
  const app = await openApp({ storage: intercepted(storage, fail) });
  app.dispatch(actions.merge({ User: { id: 1 } }));
  app.dispatch(rename(2, 'Now'));
  await app.clock.advance(10_000);
  expect([storage.contents(), app.requests().length]).toEqual([before, 1]);
  expect(app.codes().filter((code) => code === 'storage-failed')).toHaveLength(2);

  isBroken = false;
  await app.clock.advance(3000);
  expect([app.titles(), app.requests().length]).toEqual([['Queued', 'Now'], 2]);
});

it('does not hold writes back for ever when the storage never answers', async () => {
  const never = () => new Promise(() => {});
  const app = createApp({ storage: intercepted(memoryStorage(), never) });
  app.dispatch(rename(1, 'B'));
  await app.clock.advance(100_000);
  expect([app.requests().length > 0, app.codes()[0]]).toEqual([true, 'storage-failed']);
});

it('starts where there is no localStorage', async () => {
  const app = await openApp({ storage: localStorageAdapter(), send: async () => 'Done' });
  expect(await app.dispatch(actions.mutate({ request: 1 }))).toEqual({ data: 'Done' });
  expect(app.codes()).toContain('storage-failed');
});

describe('a full storage', () => {
  it('gives up the cache to keep the queue, and says so', async () => {
    const storage = await filled();
    const app = await openApp({ storage, offline: true });
    storage.quota = storage.size();
    app.dispatch(rename(2, 'Also queued'));
    await app.clock.advance(5000);

    expect(app.codes()).toEqual(['storage-full']);
    expect(app.titles()).toEqual(['Queued', 'Also queued']);
    expect([...storage.items.keys()].filter((key) => key.includes('cache'))).toEqual([]);
    const next = await openApp({ storage: storage.copy() });
    expect(next.requests().map(({ body }) => body.title)).toEqual(['Queued', 'Also queued']);
  });

  it('keeps the queue when the cache outgrows it, and saves the cache again later', async () => {
    const storage = await filled();
    storage.quota = 5000;
    const app = await openApp({ storage, offline: true });
    app.dispatch(list('A'.repeat(9000)));
    await app.flush();
    const next = await openApp({ storage: storage.copy() });
    expect([app.codes(), next.titles()]).toEqual([['storage-full'], undefined]);
    expect(next.requests()).toHaveLength(1);

    app.dispatch(list('Short'));
    await app.clock.advance(70_000);
    expect(storage.text()).toContain('Short');
  });

  it('sends a write that cannot fit, and still notes what becomes of the others', async () => {
    const storage = await filled();
    storage.quota = 3000;
    const app = await openApp({ storage, offline: true });
    app.dispatch(rename(2, 'B'.repeat(9000)));
    await app.online.set(true);
    await settle();
    expect([app.requests().length, app.codes()]).toEqual([2, ['storage-full', 'unsaved-write']]);
    expect(storage.text()).toContain('"attempted":true');
    await app.send.sent[0].resolve(null);
    await settle();
    expect(storage.text()).not.toContain('"writes"');
  });

  it('takes over a queue that leaves no room for a copy of itself', async () => {
    const storage = await filled();
    for (const key of storage.items.keys()) if (key.includes('cache')) storage.items.delete(key);
    storage.quota = storage.size();
    const app = await openApp({ storage, offline: true });
    expect(app.codes()).not.toContain('unsaved-write');
    expect((await openApp({ storage: storage.copy() })).requests()).toHaveLength(1);
  });
});

it('reports a browser that refuses locks, and goes on in memory', async () => {
  const locks = { request: () => Promise.reject(new DOMException('Denied', 'SecurityError')) };
  const app = await openApp({ storage: memoryStorage(), locks });
  expect(app.codes()).toEqual(['storage-failed']);
  app.dispatch(rename(1, 'B'));
  await settle();
  expect(app.requests()).toHaveLength(1);
});
