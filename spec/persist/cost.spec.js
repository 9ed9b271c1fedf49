import { expect, it } from 'vitest';
import { actions, openApp, rename, settle } from './support/app';
import { memoryStorage } from './support/storage';

function metered(storage = memoryStorage()) {
  const meter = { calls: 0, bytes: 0 };
  const count =
    (method) =>
    (key, value = '') => {
      meter.calls++;
      meter.bytes += value.length;
      return storage[method](key, value);
    };
  const [getItem, setItem, removeItem] = ['getItem', 'setItem', 'removeItem'].map(count);
  return { ...storage, getItem, setItem, removeItem, meter };
}

it('stores a write, and takes it out, at a cost that the rest of the queue does not raise', async () => {
  async function costs(count) {
    const storage = metered();
    const app = await openApp({ storage, offline: true });
    for (let n = 0; n < count; n++) {
      app.dispatch(rename(1, 'Title'));
      await settle();
    }
    const [stored, queuing] = [storage.size(), storage.meter.bytes];
    await app.online.set(true);
    for (let n = 0; n < count; n++) await app.send.sent[n].resolve(null);
    await app.flush();
    expect([app.writes(), storage.text().includes('PATCH')]).toEqual([[], false]);
    expect(queuing).toBeLessThan(1.2 * stored);
    return storage.meter;
  }
  const [few, many] = [await costs(20), await costs(200)];
  expect(many.calls).toBeLessThan(11 * few.calls);
  expect(many.bytes).toBeLessThan(11 * few.bytes);
});

it('takes over a queue without writing it again', async () => {
  const storage = metered();
  const first = await openApp({ storage, offline: true });
  for (let id = 0; id < 50; id++) first.dispatch(rename(id, 'Title'));
  await first.stop();
  storage.written.length = 0;
  expect((await openApp({ storage, offline: true })).writes()).toHaveLength(50);
  expect(storage.written).toEqual(['strata:queues']);
});

const users = (count) =>
  actions.merge({ User: Array.from({ length: count }, (_, id) => ({ id })) });

it('rewrites under a tenth of a large cache when a thousandth of it changes', async () => {
  const storage = metered();
  const app = await openApp({ storage });
  app.dispatch(users(20_000));
  await app.flush();
  storage.meter.bytes = 0;
  for (let id = 0; id < 20_000; id += 1000)
    app.dispatch(actions.merge({ User: { id, name: 'A' } }));
  await app.flush();
  expect(storage.meter.bytes).toBeLessThan(storage.size() / 10);
  expect(storage.text().match(/"name":"A"/g)).toHaveLength(20);
});

it('keeps one whole copy as the cache grows and shrinks', async () => {
  const storage = memoryStorage();
  const app = await openApp({ storage, ttl: { keepUnused: 5000 } });
  app.store.subscribe(() => app.issue(1));
  app.dispatch(actions.merge({ Issue: { id: 1, title: 'Shown' } }));
  for (const count of [100, 2100, 4200, 0]) {
    app.dispatch(users(count));
    if (count === 0) await app.clock.advance(10_000);
    await app.flush();
    const next = await openApp({ storage: storage.copy(), clock: app.clock });
    expect([next.stats().entities, next.errors]).toEqual([count + 1, []]);
    expect(storage.text().match(/"row"/g)).toHaveLength(count + 1);
    await next.stop();
  }
});
