import { dehydrate, hydrate } from 'redux-strata/persist';
import { manualClock } from 'redux-strata/testing';
import { expect, it } from 'vitest';
import { actions, cache, createApp, list, openApp } from '../support/app';
import { intercepted, memoryStorage } from '../support/storage';

const DAY = 86_400_000;

async function savedAt(time, ...steps) {
  const storage = memoryStorage();
  const app = await openApp({ storage, clock: manualClock(time) });
  steps.forEach(app.dispatch);
  await app.stop();
  return storage;
}

it('shows as stale what was saved under a fast clock, on later starts too', async () => {
  const storage = await savedAt(9 * DAY, list('A'));
  for (const time of [DAY, DAY + 1000]) {
    const app = await openApp({ storage, clock: manualClock(time) });
    expect(app.result()).toMatchObject({ data: [{ title: 'A' }], stale: true });
    await app.stop();
  }
});

it('trusts no age in such a save, although the clock has since passed it', async () => {
  const storage = memoryStorage();
  const first = await openApp({ storage, clock: manualClock(DAY), ttl: { keepUnused: DAY } });
  first.dispatch(list('A'));
  await first.clock.advance(3_600_000);
  first.dispatch(actions.merge({ User: { id: 1 } }));
  await first.stop();
  expect((await openApp({ storage, clock: manualClock(DAY + 1000) })).result().stale).toBe(true);
});

it.each([1000, DAY])('lets no save that is %i ms ahead undo a newer answer', async (lead) => {
  const saved = await savedAt(DAY + lead, list('Old', 'Old'), actions.remove({ Issue: 2 }));
  const clock = manualClock(DAY);
  const slow = new Promise((done) => clock.schedule(done, 500));
  const app = createApp({ clock, storage: intercepted(saved, () => slow) });
  app.dispatch(list('New', 'Back'));
  await clock.advance(500);
  await app.ready;
  expect([app.titles(), app.result().stale]).toEqual([['New', 'Back'], false]);
});

it('collects it one grace period after the restore', async () => {
  const app = await openApp({
    storage: await savedAt(9 * DAY, list('A')),
    clock: manualClock(DAY),
  });
  await app.clock.advance(200_000);
  expect(app.stats().entities).toBe(1);
  await app.clock.advance(200_000);
  expect(app.stats().entities).toBe(0);
});

it('keeps the ages in a snapshot from a server whose clock is ahead', async () => {
  const server = createApp({ clock: manualClock(9 * DAY) });
  server.dispatch(list('A'));
  const snapshot = dehydrate(cache, server.store.getState(), { now: 9 * DAY + 20_000 });
  const app = createApp({ clock: manualClock(DAY) });
  app.dispatch(hydrate(cache, snapshot, { now: DAY }));
  await app.clock.advance(30_000);
  expect(app.result().stale).toBe(false);
  await app.clock.advance(15_000);
  expect(app.result().stale).toBe(true);
});
