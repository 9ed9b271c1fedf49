import { manualClock } from 'redux-strata/testing';
import { expect, it } from 'vitest';
import { list, openApp, rename, settle } from '../support/app';
import { browser, intercepted } from '../support/storage';

const titles = (word) => Array.from({ length: 8 }, (_, n) => `${word} ${n}`);

/** Opens a tab that freezes at its nth call to storage from now on, if it makes that many. */
async function freezing(shared, clock, nth) {
  const tab = shared.openTab();
  let calls = -Infinity;
  const storage = intercepted(tab.options.storage, () => ++calls === nth && tab.freeze());
  const app = await openApp({ ...tab.options, storage, clock, offline: true });
  app.dispatch(list(...titles('First')));
  await app.flush();
  calls = 0;
  return { ...app, thaw: tab.thaw, isFrozen: () => calls >= nth };
}

it('sends and saves in one tab, at whichever step of a save another froze', async () => {
  let nth = 1;
  for (; ; nth++) {
    const [shared, clock] = [browser(), manualClock(1000)];
    const frozen = await freezing(shared, clock, nth);
    await clock.advance(1);
    [list(...titles('Frozen')), rename(1, 'Waits')].forEach(frozen.dispatch);
    void frozen.flush();
    await settle();
    if (!frozen.isFrozen()) break;

    await clock.advance(500);
    const live = await openApp({ ...shared.openTab().options, clock, send: async () => 'Done' });
    live.dispatch(list(...titles('Live')));
    const write = live.dispatch(rename(99, 'Sent', { shape: undefined }));
    await clock.advance(5000);
    expect(await write).toEqual({ data: 'Done' });

    const reload = () => openApp({ storage: shared.storage.copy(), clock, offline: true });
    expect((await reload()).titles().slice(1)).toEqual(titles('Live').slice(1));
    frozen.thaw();
    await clock.advance(5000);
    const next = await reload();
    expect(next.titles()).toEqual(['Waits', ...titles('Live').slice(1)]);
    expect([frozen.errors, live.errors, next.errors]).toEqual([[], [], []]);
  }
  expect(nth).toBeGreaterThan(15);
}, 30_000);

it("takes over a closed tab's write although a frozen tab was waiting to", async () => {
  const [shared, clock] = [browser(), manualClock(1000)];
  const [writer, sleeper] = [shared.openTab(), shared.openTab()];
  (await openApp({ ...writer.options, clock, offline: true })).dispatch(rename(1, 'B'));
  await settle();
  await openApp({ ...sleeper.options, clock });
  const live = await openApp({ ...shared.openTab().options, clock });
  sleeper.freeze();
  writer.close();
  await settle();
  expect(live.requests()).toHaveLength(1);
});

it('lets two tabs finish whose saves each take longer than the other will wait', async () => {
  const [shared, clock] = [browser(), manualClock(1000)];
  const lag = (method) => method === 'setItem' && new Promise((done) => clock.schedule(done, 900));
  const open = ({ options }) =>
    openApp({ ...options, clock, storage: intercepted(options.storage, lag) });
  const tabs = [await open(shared.openTab()), await open(shared.openTab())];
  let finished = 0;
  for (const [index, tab] of tabs.entries()) {
    tab.dispatch(list(...titles(index)));
    tab.flush().then(() => finished++);
    await clock.advance(1);
  }
  await clock.advance(30_000);
  const next = await openApp({ storage: shared.storage.copy(), clock });
  expect([finished, next.titles(), next.errors]).toEqual([2, titles(1), []]);
});
