import { defineEndpoints } from 'redux-strata';
import { describe, expect, it } from 'vitest';
import { issueOf } from './support/server';
import { createCache, ranked, tracker } from './support/tracker';

const BY_OFFSET = ['byOffset', { offset: 0, state: 'open' }];
const BY_CURSOR = ['byCursor', { after: null, state: 'open' }];

describe.each([BY_OFFSET, BY_CURSOR])('a list that pages %s', (name, args) => {
  async function open(count = 7) {
    const app = tracker(ranked(count));
    const [list] = await app.open([name, args]);
    return { app, list, more: () => app.start(app.api[name].more(args)) };
  }

  it('counts a new row that sorts after the loaded ones, and shows it with its page', async () => {
    const { app, list, more } = await open(4);
    await app.start(app.api.add({ title: 'a' }));
    expect(list.shown()).toEqual([[1, 2, 3], 5]);
    await app.quiet();
    expect(app.reads()).toBe(1);
    await app.answer(await more());
    expect(list.shown()).toEqual([[1, 2, 3, 4, 5], 5]);
  });

  it('takes back its last row, which had left', async () => {
    const { app, list } = await open();
    for (const state of ['closed', 'open'])
      await app.answer(await app.start(app.api.change({ id: 3, state })));
    expect([list.shown(), list().stale]).toEqual([[[1, 2, 3], 7], false]);
  });

  it('never shows a gap after rows have left', async () => {
    const { app, list, more } = await open();
    await app.answer(await app.start(app.api.remove(1)));
    await app.answer(await app.start(app.api.vote({ id: 2, by: -99 })));
    const seen = new Set();
    app.store.subscribe(() => seen.add(list.ids().join()));
    await more();
    expect(list().loadingMore).toBe(true);
    await app.quiet();
    expect([...seen]).toEqual(['3', name === 'byCursor' ? '3,4,5,6' : '3,4,5,6,7,2']);
    expect(app.reads()).toBe(name === 'byCursor' ? 2 : 3);
  });

  it('gets neither a row that has left nor an old total from a late page', async () => {
    const { app, list, more } = await open();
    await app.answer(await app.start(app.api.issue(4)));
    const page = app.serve(await more());
    await app.answer(await app.start(app.api.change({ id: 4, state: 'closed' })));
    await app.answer(page);
    expect(list.shown()).toEqual([[1, 2, 3, 5, 6], 6]);
  });

  it('counts a pending write once when a page has it already', async () => {
    const { app, list, more } = await open();
    const write = app.serve(await app.start(app.api.add({ title: 'a' })));
    await app.answer(await more());
    expect(list().data.count).toBe(8);
    await app.answer(write);
    expect(list().data.count).toBe(8);
  });

  it('goes stale for a pushed row that it may have counted, but not for one that is read', async () => {
    const { app, list } = await open();
    await app.answer(await app.start(app.api.issue(6)));
    expect(list().stale).toBe(false);
    app.push(issueOf(8));
    expect([list.shown(), list().stale]).toEqual([[[1, 2, 3], 7], true]);
  });

  it.each([
    ['a push that it knew of already', (app) => app.push({ id: 7, state: 'closed' })],
    [
      'a create that is answered with an old row',
      async (app) => (await app.start(app.api.add({ title: 'a' }))).resolve({ id: 6 }),
    ],
    [
      'a write to a row of which it had a masked copy',
      (app) => {
        app.dispatch(
          app.cache.actions.receive({ shape: 'Issue?', key: 'k', data: issueOf(5, { state: '' }) }),
        );
        return app.start(app.api.vote({ id: 5 }));
      },
    ],
  ])('keeps the right total after %s', async (_, change) => {
    const app = tracker(ranked(7));
    await app.open(['issue', 6], ['issue', 7]);
    app.server.issues.get(7).state = 'closed';
    const [list] = await app.open([name, args]);
    await change(app);
    await app.quiet();
    expect([list().data.count, list().stale]).toEqual([6, false]);
  });

  it('keeps its rows when a load shows that all their scores have drifted', async () => {
    const { app, list } = await open();
    for (const issue of app.server.issues.values()) issue.votes -= 99;
    await app.open(['issues', {}]);
    expect([list.shown(), app.reads()]).toEqual([[[1, 2, 3], 7], 2]);
  });

  it('loses a row that a load shows to have fallen behind the others', async () => {
    const { app, list } = await open();
    app.server.issues.get(1).votes = 0;
    await app.open(['issue', 1]);
    expect(list.ids()).toEqual([2, 3, 4]);
  });

  it('tells the failure of a page from its own', async () => {
    const { app, list, more } = await open();
    await app.refuse(await more());
    expect(list().moreError).toBe(list().error);
    expect(list().moreError.status).toBe(422);
    await app.refuse(await app.start(app.api[name](args, { force: true })));
    expect([list().error.status, list().moreError]).toEqual([422, undefined]);
  });
});

describe('numbered pages', () => {
  const PAGES = [3, 0].map((offset) => ['issues', { offset }]);

  it("take in none of each other's rows", async () => {
    const app = tracker(ranked(7));
    const [second] = await app.open(...PAGES);
    await app.start(app.api.change({ id: 1, state: 'closed' }));
    await app.start(app.api.vote({ id: 6, by: 11 }));
    await app.quiet();
    expect([second.ids(), app.reads()]).toEqual([[4, 6, 5], 2]);
  });

  it('change at once, and are filled up from the server', async () => {
    const app = tracker(ranked(7));
    const [second, first] = await app.open(...PAGES);
    await app.start(app.api.remove(1));
    expect([first.shown(), second.shown()].flat()).toEqual([[2, 3], 6, [4, 5, 6], 6]);
    await app.quiet();
    expect([first.ids(), second.ids()]).toEqual([
      [2, 3, 4],
      [5, 6, 7],
    ]);
  });
});

describe('a list with maxPages', () => {
  const args = { offset: 0 };

  async function scrolled() {
    const app = tracker(ranked(11), { ttl: { keepUnused: 1000 } });
    const [list] = await app.open(['window', args]);
    const turn = async (method) => app.answer(await app.start(app.api.window[method](args)));
    for (let page = 0; page < 3; page++) await turn('more');
    return { app, list, turn };
  }

  it('drops the page at the other end, and frees its rows', async () => {
    const { app, list, turn } = await scrolled();
    expect(list.ids()).toEqual([7, 8, 9, 10, 11]);
    expect(list()).toMatchObject({ hasPreviousPage: true, hasMore: false });
    await app.clock.advance(5000);
    expect(app.issue(1)).toBeUndefined();

    await turn('fetchPreviousPage');
    expect([list.ids(), list().hasMore]).toEqual([[4, 5, 6, 7, 8, 9], true]);
    await turn('fetchPreviousPage');
    expect([list.ids(), list().hasPreviousPage]).toEqual([[1, 2, 3, 4, 5, 6], false]);
  });

  it('leaves no gap where a row has moved across the end of a page that it drops', async () => {
    const app = tracker(ranked(12));
    const [list] = await app.open(['window', args]);
    const { more, fetchPreviousPage } = app.api.window;
    for (const action of [
      more(args),
      app.api.vote({ id: 3, by: -25 }),
      more(args),
      fetchPreviousPage(args),
    ])
      await app.start(action).then(app.quiet);
    expect(list.ids()).toEqual([1, 2, 4, 5, 3, 6]);
  });

  it('is fetched again from its first page, or from the start if that is gone', async () => {
    const { app, list } = await scrolled();
    const refetch = () => app.start(app.api.window(args, { force: true }));
    await refetch();
    await app.quiet();
    expect(
      app
        .requests()
        .slice(-2)
        .map(({ params }) => params.offset),
    ).toEqual([6, 9]);
    await (await refetch()).reject({ status: 404 });
    await app.quiet();
    expect(list.ids()).toEqual([1, 2, 3]);
  });

  it.each([
    [{ maxPages: 2 }, 'needs a way to the next page'],
    [{ maxPages: 0, nextPage() {} }, 'maxPages must be a whole number from 1'],
    [{ previousPage: 1 }, 'previousPage must be a function'],
  ])('is refused as %j', (config, message) => {
    const build = ({ query }) => ({ feed: query({ request() {}, ...config }) });
    expect(() => defineEndpoints(createCache(), build)).toThrow(message);
  });
});

it('pages a chat backwards, fetches it again from its end, and adds to that end', async () => {
  const app = tracker([]);
  const { chat } = defineEndpoints(app.cache, ({ query }) => ({
    chat: query({
      request: (before = 7) => ({ before }),
      transform: (results, _, before) => ({ results, before }),
      shape: { results: ['Issue'] },
      previousPage: ({ results }) => (results[0].id > 1 ? results[0].id : undefined),
      keyset: true,
      list: {},
    }),
  }));
  app.dispatch(app.cache.actions.merge({ User: { id: 1 } }));
  const list = app.mount(chat);
  async function reply() {
    await app.clock.advance(0);
    const [attempt] = app.send.open;
    await attempt.resolve([2, 1].map((back) => ({ id: attempt.request.before - back })));
  }
  await reply();
  await app.start(chat.fetchPreviousPage());
  expect(list()).toMatchObject({
    isFetchingPreviousPage: true,
    loadingMore: false,
    hasMore: false,
  });
  await reply();
  expect([list.ids(), list().data.before]).toEqual([[3, 4, 5, 6], 5]);

  await app.start(chat(undefined, { force: true }));
  await reply().then(reply);
  expect(app.requests().map(({ before }) => before)).toEqual([7, 5, 7, 5]);
  await (await app.start(app.api.add({ title: 'Hi' }))).resolve({ id: 7 });
  expect([list.ids(), list().hasPreviousPage, list().stale]).toEqual([
    [3, 4, 5, 6, 7],
    true,
    false,
  ]);
});

it('fetches nothing again for a page that ends with a row of an earlier one', async () => {
  const pages = [[1, 2], [3, 1], [4]];
  const serve = (page) => ({ results: pages[page].map((id) => ({ id })) });
  const app = tracker([], { server: { serve } });
  const { feed } = defineEndpoints(app.cache, ({ query }) => ({
    feed: query({
      request: (page) => page,
      shape: { results: ['Issue'] },
      nextPage: (_, page) => page + 1,
    }),
  }));
  const list = app.mount(feed, 0);
  for (let page = 0; page < 2; page++) await app.quiet().then(() => app.start(feed.more(0)));
  await app.answer();
  expect([list.ids(), list().stale, app.requests()]).toEqual([[1, 2, 3, 4], false, [0, 1, 2]]);
});
