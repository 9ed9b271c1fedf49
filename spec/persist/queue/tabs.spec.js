import { tempId } from 'redux-strata';
import { manualClock } from 'redux-strata/testing';
import { beforeEach, expect, it } from 'vitest';
import { actions, create, list, loadList, openApp, rename, settle } from '../support/app';
import { browser, intercepted } from '../support/storage';

let shared, clock;
beforeEach(() => {
  shared = browser();
  clock = manualClock(1000);
});

async function open(options) {
  const tab = shared.openTab();
  return { ...(await openApp({ clock, ...tab.options, ...options })), close: tab.close };
}

const titlesSent = (...tabs) => tabs.flatMap((tab) => tab.requests()).map(({ body }) => body.title);

it("sends a closed tab's create from one of the tabs that open together", async () => {
  const first = await open({ offline: true });
  first.dispatch(create(tempId(), 'New'));
  await settle();
  first.close();
  const tabs = await Promise.all([open(), open(), open()]);
  await clock.advance(10_000);
  expect(titlesSent(...tabs)).toEqual(['New']);
});

it("leaves a live tab's writes alone, and takes them over when it closes", async () => {
  const earlier = await open();
  const writer = await open({ offline: true });
  const id = tempId();
  [list('A'), create(id, 'New'), rename(id, 'Newer')].forEach(writer.dispatch);
  await clock.advance(5000);
  expect(earlier.requests()).toEqual([]);

  writer.close();
  await settle();
  expect(earlier.titles()).toEqual(['A', 'Newer']);
  await earlier.send.sent[0].resolve({ id: 42 });
  await settle();
  expect(earlier.requests().map(({ url }) => url)).toEqual(['/issues', '/issues/42']);
});

it.each([true, false])('keeps the queued writes of every tab (locks: %s)', async (hasLocks) => {
  const options = { offline: true, ...(!hasLocks && { locks: false }) };
  const tabs = [await open(options), await open(options)];
  for (const round of [0, 1]) {
    tabs.forEach((tab, index) => tab.dispatch(rename(`${index}${round}`, `${index}${round}`)));
    await settle();
  }
  tabs.forEach((tab) => tab.close());
  expect(titlesSent(await open()).sort()).toEqual(['00', '01', '10', '11']);
});

it('has one sender for each write whenever a tab dies while taking it over', async () => {
  const first = await open({ offline: true });
  first.dispatch(rename(1, 'Once'));
  await settle();
  const moments = [];
  const storage = intercepted(shared.storage, () => moments.push(shared.storage.copy()));
  await openApp({ storage, offline: true });

  for (const moment of moments) {
    shared = browser(moment);
    const tabs = await Promise.all([open(), open()]);
    expect(titlesSent(...tabs)).toEqual(['Once']);
  }
  expect(moments.length).toBeGreaterThan(5);
});

it('keeps the newer data of both tabs when they save at once', async () => {
  const tabs = [await open(), await open()];
  tabs[0].dispatch(list('Old', 'B'));
  await clock.advance(10);
  const data = [{ id: 1, title: 'New', author: { id: 9 } }];
  tabs[1].dispatch(actions.receive({ key: 'mine', shape: ['Issue'], data }));
  await Promise.all([tabs[1].flush(), tabs[0].flush()]);

  const next = await open();
  expect([next.titles(), next.result('mine').data, next.errors]).toEqual([['New', 'B'], data, []]);
});

it('marks a list stale when two tabs have edited it apart', async () => {
  const first = await open();
  first.dispatch(list('A', 'B'));
  await first.flush();
  const second = await open();
  first.dispatch(actions.detach({ key: 'issues', type: 'Issue', id: 1 }));
  await first.flush();
  await second.flush();
  expect((await open()).result().stale).toBe(true);
});

it('never restores a mixture of two saves, as tabs with no locks can leave', async () => {
  const [mine, theirs] = [shared.storage, shared.storage.copy()];
  for (const [storage, title] of [
    [mine, 'Mine'],
    [theirs, 'Theirs'],
  ]) {
    const tab = await openApp({ storage });
    tab.dispatch(list(title));
    await tab.flush();
  }
  mine.items.set(...[...theirs.items].find(([, text]) => text.includes('Theirs')));
  const next = await open();
  expect([next.titles(), next.result().stale, next.codes()]).toEqual([[], true, ['torn-cache']]);
});

it('lets two idle tabs stop saving', async () => {
  const tabs = [await open(), await open()];
  for (const tab of tabs) tab.store.subscribe(tab.titles);
  for (const [index, tab] of [...tabs, ...tabs, ...tabs].entries()) {
    tab.dispatch(list(`From ${index}`));
    await clock.advance(400);
  }
  await clock.advance(20_000);
  const before = shared.storage.text();
  await clock.advance(3000);
  expect(shared.storage.text()).toBe(before);
});

it("does not let a slow load undo a write for good, after another tab's stale copy", async () => {
  const [writer, other] = [await open(), await open()];
  writer.dispatch(list('Old'));
  writer.dispatch(loadList({ force: true }));
  writer.dispatch(rename(1, 'New'));
  await settle();
  await writer.send.sent[1].resolve({ id: 1, title: 'New' });
  await clock.advance(1);
  other.dispatch(actions.merge({ Issue: { id: 1, title: 'New' } }));
  other.dispatch(actions.invalidate({ type: 'Issue', id: 1 }));
  await other.flush();
  writer.dispatch(actions.merge({ User: { id: 1 } }));
  await writer.flush();
  await writer.send.sent[0].resolve([{ id: 1, title: 'Old' }]);
  expect(writer.result().stale).toBe(true);
});
