import { tempId } from 'redux-strata';
import { persist } from 'redux-strata/persist';
import { syncTabs } from 'redux-strata/tabs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { memoryStorage } from '../persist/support/storage';
import { issue, listen, newName, openTab, pause } from './support/tabs';

afterEach(() => vi.unstubAllGlobals());

/** Two tabs that show the same list, of which `total` may say that it goes on. */
async function openTwo({ first, second, total } = {}) {
  const name = newName();
  const [a, b] = [openTab(name, first), openTab(name, second)];
  const wire = listen(name);
  await Promise.all([a, b].map((tab) => tab.load([issue(1, 'A'), issue(2, 'B')], total)));
  return { a, b, wire, name };
}

const retitle = (tab, title) => tab.run(tab.api.edit({ id: 1, title }), issue(1, title));

describe('a write', () => {
  it('shows in the other tab once confirmed, with one message and no request', async () => {
    const { a, b, wire } = await openTwo();
    a.dispatch(a.api.edit({ id: 1, title: 'Guess' }));
    await pause();
    expect([b.titles(), wire.heard]).toEqual([['A', 'B'], []]);
    await a.send.open[0].resolve(issue(1, 'Sure', { votes: 0 }));
    await pause();
    expect(b.titles()).toEqual(['B', 'Sure']);
    expect([b.result().stale, b.send.sent.length, wire.heard.length]).toEqual([false, 1, 1]);
  });

  it('can be followed by others, from either tab', async () => {
    const { a, b } = await openTwo();
    for (const [title, tab] of Object.entries({ C: a, D: a, E: b, F: a }))
      await retitle(tab, title);
    for (const tab of [a, b]) expect([tab.titles()[0], tab.result().stale]).toEqual(['F', false]);
  });

  it('says nothing if it is refused', async () => {
    const { a, wire } = await openTwo();
    a.dispatch(a.api.edit({ id: 1, title: 'No' }));
    await pause();
    await a.send.open[0].reject({ status: 400 });
    await pause();
    expect(wire.heard).toEqual([]);
  });

  it('adds its row to a list in pages and its total, with what it links to', async () => {
    const { a, b } = await openTwo({ total: 9 });
    a.dispatch(a.actions.merge({ User: { id: 5, name: 'Ann' } }));
    const row = { title: 'New', open: true, votes: 20, author: 5 };
    await a.run(a.api.add(row), { id: 30, ...row });
    expect(b.result()).toMatchObject({ stale: false, data: { total: 10 } });
    expect(b.result().data.rows[0]).toEqual({ ...row, id: 30, author: { id: 5, name: 'Ann' } });
    await a.run(a.api.remove(2), null);
    expect([b.titles(), b.result().data.total]).toEqual([['New', 'A'], 9]);
    expect(b.result().stale).toBe(false);
  });

  it('puts in doubt a total that was fetched while it was under way', async () => {
    const { a, b } = await openTwo({ total: 9 });
    const row = { title: 'Last', open: true, votes: 0 };
    a.dispatch(a.api.add(row));
    b.dispatch(b.actions.invalidate());
    await b.load([issue(1, 'A'), issue(2, 'B')], 10);
    await a.send.open[0].resolve({ id: 30, ...row });
    await pause();
    expect(b.result().stale).toBe(true);
  });

  it('is passed on even if a load brought its outcome first', async () => {
    const { a, b } = await openTwo();
    a.dispatch(a.actions.mutate({ request: { method: 'POST', url: '/x' }, shape: 'Issue' }));
    await pause();
    const load = a.actions.load({ key: 'one', shape: 'Issue', request: { url: '/issues/1' } });
    await a.run(load, issue(1, 'C'));
    await a.send.open[0].resolve(issue(1, 'C'));
    await pause();
    expect(b.titles()).toEqual(['C', 'B']);
  });

  it("goes beneath the other tab's guesses", async () => {
    const { a, b } = await openTwo();
    b.dispatch(b.api.edit({ id: 1, title: 'Mine' }));
    await retitle(a, 'Theirs');
    expect(b.titles()[0]).toBe('Mine');
    await b.send.open[0].reject({ status: 400 });
    expect(b.titles()[0]).toBe('Theirs');
  });

  it('leaves both tabs stale if it crosses another to the same field', async () => {
    const { a, b } = await openTwo();
    a.dispatch(a.api.edit({ id: 1, title: 'X' }));
    b.dispatch(b.api.edit({ id: 1, title: 'Y' }));
    await pause();
    await Promise.all([
      a.send.open[0].resolve(issue(1, 'X')),
      b.send.open[0].resolve(issue(1, 'Y')),
    ]);
    await pause();
    expect([a.result().stale, b.result().stale]).toEqual([true, true]);
    expect(a.titles()).toEqual(b.titles());
  });

  it.each([
    ['follows in an equal copy', [1], { stale: false, data: { total: 2, rows: [{}, { id: 9 }] } }],
    ['makes another copy stale', [2], { stale: true, data: { total: 1 } }],
    ['makes stale what it did not have', undefined, { stale: true }],
  ])('that edits a result by hand %s', async (_, ids, expected) => {
    const { a, b } = await openTwo();
    const receive = ({ actions, dispatch }, rows) =>
      dispatch(actions.receive({ key: 'k', shape: { rows: ['Issue'] }, data: { rows, total: 1 } }));
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    if (ids)
      receive(
        a,
        ids.map((id) => ({ id })),
      );
    receive(b, [{ id: 1 }]);
    const id = tempId();
    const optimistic = [
      a.actions.merge({ Issue: issue(9, 'New', { id }) }),
      a.actions.insert({ key: 'k', path: 'rows', type: 'Issue', id }),
      a.actions.patch({ key: 'k', add: { total: 1 } }),
    ];
    const request = { method: 'POST', url: '/issues' };
    await a.run(a.actions.mutate({ request, optimistic, shape: 'Issue' }), issue(9, 'New'));
    warn.mockRestore();
    expect(b.result('k')).toMatchObject(expected);
  });

  it('reaches the other side of an inverse link', async () => {
    const types = {
      User: { links: { issues: ['Issue'] } },
      Issue: { links: { author: 'User' }, inverse: { author: 'issues' } },
    };
    const { a, b } = await openTwo({ first: { types }, second: { types } });
    a.dispatch(a.actions.merge({ User: { id: 5 } }));
    b.dispatch(b.actions.receive({ key: 'u', shape: 'User', data: { id: 5, issues: [2] } }));
    await a.run(a.api.edit({ id: 1, author: 5 }), issue(1, 'A', { author: { id: 5 } }));
    expect(b.result('u').data.issues.map(({ id }) => id)).toEqual([2, 1]);
    expect(b.result('u').stale).toBe(false);
  });

  it('counts once where both tabs persist', async () => {
    const { a, b } = await openTwo({ total: 9 });
    const storage = memoryStorage();
    const saving = [a, b].map(({ store, cache }) =>
      persist(store, cache, { storage, locks: false }),
    );
    const flush = async () => {
      for (const it of [...saving, ...saving]) await it.flush();
    };
    await flush();
    const row = { title: 'Last', open: true, votes: 0 };
    await a.run(a.api.add(row), { id: 30, ...row });
    await flush();
    // The saved copy of a list may replace a tab's own, which then goes stale.
    for (const { data, stale } of [a.result(), b.result()])
      expect(stale ? [9, 10] : [10]).toContain(data.total);
    await Promise.all(saving.map((it) => it.stop()));
  });
});

it('passes on a removal and an invalidation, but no load, push or collection', async () => {
  const { a, b, wire } = await openTwo();
  a.dispatch(a.actions.remove({ Issue: 2 }));
  a.dispatch(a.actions.invalidate({ type: 'Issue' }));
  await pause();
  expect([b.titles(), b.result().stale]).toEqual([['A'], true]);
  await b.load([issue(1, 'Loaded')]);
  a.dispatch(a.actions.merge({ Issue: { id: 1, title: 'Pushed' } }));
  for (const days of [1, 2]) a.dispatch(a.actions.sweep(Date.now() + days * 86_400_000));
  await pause();
  expect([a.issue(1), b.titles(), wire.heard.length]).toEqual([undefined, ['Loaded'], 2]);
});

it('keeps a refetch on focus in its tab', async () => {
  let focus;
  const refetchOnFocus = (listener) => void (focus = listener);
  const { a, b, wire } = await openTwo({ first: { transport: { refetchOnFocus } } });
  focus();
  await pause();
  expect([a.result().stale, b.result().stale, wire.heard]).toEqual([true, false, []]);
});

describe('a reset', () => {
  it('reaches the reducers of the other tab once, from a batch too', async () => {
    const { a, b, wire } = await openTwo({ first: { user: 1 }, second: { user: 1 } });
    a.dispatch({ type: 'batch', batch: [{ type: 'signIn' }, a.actions.reset()] });
    await pause();
    expect([b.titles(), b.store.getState().resets, wire.heard.length]).toEqual([undefined, 1, 1]);
  });

  it('reaches a tab that has yet to learn who is signed in', async () => {
    const { a, b } = await openTwo({ first: { user: 1 } });
    a.dispatch(a.actions.reset());
    await pause();
    expect(b.titles()).toBeUndefined();
  });

  it('stays in its tab if another account set it off', async () => {
    const { a, b, wire } = await openTwo({ first: { user: 1 }, second: { user: 1 } });
    a.dispatch({ type: 'signIn', payload: 2 });
    await pause();
    expect([a.titles(), b.titles(), wire.heard]).toEqual([undefined, ['A', 'B'], []]);
  });
});

it.each([2, undefined])("keeps an account's news from a tab of account %s", async (user) => {
  const { a, b } = await openTwo({ first: { user: 1 }, second: { user } });
  const state = b.store.getState();
  await retitle(a, 'Secret');
  if (user) a.dispatch(a.actions.reset());
  await pause();
  expect(b.store.getState()).toBe(state);
});

it.each([
  ['version', { version: 2 }],
  ['types', { types: { Issue: {} } }],
  ['links', { types: { User: {}, Issue: {} } }],
])('only goes stale for a tab with other %s, but follows its reset', async (_, second) => {
  const { a, b } = await openTwo({ second });
  await a.run(a.api.edit({ id: 1, title: 'C' }), issue(1, 'C', { author: { id: 5 } }));
  expect([b.issue(1), b.result().stale]).toEqual([issue(1, 'A'), true]);
  a.dispatch(a.actions.reset());
  await pause();
  expect(b.titles()).toBe(undefined);
});

describe('a message', () => {
  /** What a tab said of its two writes, and a tab that has heard neither. */
  async function record() {
    const { a, wire } = await openTwo();
    const other = await openTwo();
    await a.run(a.api.edit({ id: 1, title: 'C' }), issue(1, 'C', { author: { id: 5 } }));
    await retitle(a, 'D');
    return { ...other, said: wire.heard };
  }

  it('that is malformed does no harm', async () => {
    const { b, wire, said } = await record();
    const error = vi.spyOn(console, 'error');
    const good = JSON.parse(said[0]);
    const [row] = good.news.records;
    const records = [null, { ...row, key: 'Nope:1' }, { ...row, rest: 1 }, { ...row, key: '@x' }];
    for (const odd of [{ author: 'Issue:2' }, { author: [1] }, { id: 2 }])
      records.push({ ...row, stated: { ...row.stated, ...odd } });
    const parts = [{ marks: [1] }, { removed: ['x'], records: [] }, { records: 3 }];
    const news = [...parts, ...records.map((it) => ({ records: [it] }))];
    const messages = [null, 7, ...news.map((it) => ({ ...good.news, ...it }))];
    for (const data of [null, 7, '{', 'null', {}, '{"tab":"x"}']) wire.post(data);
    messages.forEach((it, tab) => wire.post(JSON.stringify({ ...good, tab: `${tab}`, news: it })));
    await pause();
    expect([b.result().data.rows, error.mock.calls]).toEqual([[issue(1, 'A'), issue(2, 'B')], []]);
    error.mockRestore();
  });

  it('that was missed makes the tab stale', async () => {
    const { b, wire, said } = await record();
    wire.post(said[1]);
    await pause();
    expect([b.titles()[0], b.result().stale]).toEqual(['D', true]);
  });

  it('may have been missed by a page that was frozen or put away', async () => {
    const page = new EventTarget();
    vi.stubGlobal('document', page);
    vi.stubGlobal('addEventListener', page.addEventListener.bind(page));
    const { a, wire } = await openTwo();
    page.dispatchEvent(new Event('pageshow'));
    expect(a.result().stale).toBe(false);
    for (const type of ['pageshow', 'resume']) {
      page.dispatchEvent(Object.assign(new Event(type), { persisted: true }));
      expect(a.result().stale).toBe(true);
      await a.load([]);
    }
    expect(wire.heard).toEqual([]);
  });
});

it('neither tells nor hears after stop()', async () => {
  const { a, b } = await openTwo();
  a.stop();
  a.dispatch(a.actions.remove({ Issue: 1 }));
  b.dispatch(b.actions.remove({ Issue: 2 }));
  await pause();
  expect([a.titles(), b.titles()]).toEqual([['B'], ['A']]);
});

it('does nothing without BroadcastChannel, but checks its options', () => {
  vi.stubGlobal('BroadcastChannel', undefined);
  const { store, cache, stop } = openTab('none');
  expect(stop).not.toThrow();
  for (const options of [{ name: 1 }, { account: 'me' }])
    expect(() => syncTabs(store, cache, options)).toThrow(/name|account/);
});

it('does not keep Node alive', () => {
  const count = () => process.getActiveResourcesInfo().filter((it) => it === 'MessagePort').length;
  const before = count();
  openTab(newName());
  expect(count()).toBe(before);
});
