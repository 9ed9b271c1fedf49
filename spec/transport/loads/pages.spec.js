import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { issuesOf, liveTracker, tracker } from '../../support/tracker';
import { roundTrip } from '../../support/values';

const SIZE = 3;
const range = (from, count) => Array.from({ length: count }, (_, index) => from - index);

/** A feed of falling ids, which pages by `before` or by `offset`, and can lose pages. */
function feedOf(ids) {
  const feed = {
    ids,
    sent: [],
    async send(request) {
      feed.sent.push(request);
      const failure = feed.fail?.(request);
      if (failure) throw failure;
      const { before = Infinity, offset = 0 } = request;
      const rest = feed.ids.filter((id) => id < before).slice(offset);
      const page = rest.slice(0, SIZE);
      return { items: page.map((id) => ({ id })), next: rest.length > SIZE ? page.at(-1) : null };
    },
  };
  return feed;
}

const BY_CURSOR = { next: ({ next }) => next, request: (before) => ({ before }) };
const BY_OFFSET = {
  next: ({ next }, offset = 0) => next && offset + SIZE,
  request: (offset) => ({ offset }),
};

function open(feed, { paging, preloaded } = {}) {
  const app = liveTracker({ transport: { send: feed.send }, preloaded });
  const first = { key: 'k', shape: { items: ['Issue'] }, request: {}, paging };
  app.mount(() => app.result('k'));
  return {
    ...app,
    first: (more) => app.load({ ...first, ...more }),
    more: () => app.load({ ...first, more: true }),
    append: (request = { before: app.result('k').data.next }) =>
      app.load({ ...first, request, append: true }),
    shown: () => app.result('k').data.items.map(({ id }) => id),
    refresh: () => (app.invalidate(), app.clock.advance(500)),
  };
}

async function withPages(count, feed, paging) {
  const app = open(feed, { paging });
  await app.first();
  for (let page = 1; page < count; page++) await (paging ? app.more() : app.append());
  return app;
}

describe('appended pages, when they are fetched again', () => {
  it.each([
    ['nothing changed', range(9, 9), range(9, 6)],
    ['the first now reaches into the second', [9, 7, 6, 5, 4, 3], [9, 7, 6, 5, 4]],
    ['the second lost its first row', [9, 8, 7, 5, 4, 3], [9, 8, 7, 5, 4, 3]],
    ['new rows push others into a hole', range(11, 11), range(11, 3)],
  ])('stay as far as they follow, where %s', async (_, ids, expected) => {
    const feed = feedOf(range(9, 9));
    const app = await withPages(2, feed);
    feed.ids = ids;
    await app.refresh();
    expect(app.shown()).toEqual(expected);
  });

  it('do not claim the end that a dropped page stated, and are not asked for again', async () => {
    const feed = feedOf(range(6, 6));
    const app = await withPages(2, feed);
    feed.ids = range(8, 8);
    await app.refresh();
    expect(app.result('k').data.next).toBe(6);
    feed.sent.length = 0;
    await app.refresh();
    expect(feed.sent).toEqual([{}]);
  });

  it.each([
    [404, 'complete', range(9, 3)],
    [410, 'complete', range(9, 3)],
    [500, 'error', range(9, 6)],
    [401, 'error', range(9, 6)],
  ])('take a %i for the second as %s', async (status, expected, ids) => {
    const feed = feedOf(range(9, 9));
    const app = await withPages(2, feed);
    feed.fail = ({ before }) => before && { status };
    await app.refresh();
    expect([app.result('k').status, app.shown()]).toEqual([expected, ids]);
  });

  it('do not skip the pages whose requests a reload lost', async () => {
    const feed = feedOf(range(12, 12));
    const app = open(feed, { preloaded: roundTrip((await withPages(2, feed)).getState()) });
    await app.first();
    await app.append();
    expect(app.shown()).toEqual(range(12, 9));
    await app.refresh();
    expect(app.shown()).toEqual(range(12, 3));
  });

  it('are not cut back to a page that answers 304, whose cursor is no longer known', async () => {
    const feed = feedOf(range(6, 6));
    const app = await withPages(2, feed);
    feed.fail = ({ before }) => ({ status: before ? 404 : 304 });
    await app.refresh();
    expect(app.result('k')).toMatchObject({ status: 'error', stale: true });
  });

  it('leave nothing behind when they are dropped', async () => {
    const feed = feedOf(range(9, 9));
    const app = await withPages(2, feed);
    feed.ids = [12, 11, 10, 9, 8, 7, 6.5, 6];
    await app.refresh();
    await app.clock.advance(700_000);
    expect(app.stats().entities).toBe(3);
  });
});

it('joins a page to a long list without putting the list into a set', () => {
  const app = tracker();
  const receive = (ids, append) =>
    app.receive({ key: 'k', shape: ['Issue'], data: issuesOf(...ids), append });
  receive(range(5000, 5000));
  const add = vi.spyOn(Set.prototype, 'add');
  receive([1, 0], true);
  const { length } = add.mock.calls;
  add.mockRestore();
  expect(length).toBeLessThan(100);
  expect(app.ids('k')).toEqual(range(5000, 5001));
});

it('joins the pages of a map', () => {
  const app = tracker();
  for (const id of ['a', 'b']) {
    app.receive({ key: 'k', shape: { '[id]': 'User' }, data: { [id]: { id } }, append: true });
  }
  expect(app.result('k').data).toEqual({ a: { id: 'a' }, b: { id: 'b' } });
});

it('drops a page that was asked for just before its list was replaced', async () => {
  const feed = feedOf(range(9, 9));
  const app = await withPages(1, feed);
  feed.ids = range(11, 11);
  await Promise.all([app.first({ force: true }), app.append()]);
  expect(app.shown()).toEqual(range(11, 3));
});

describe.each([
  ['cursors', BY_CURSOR],
  ['offsets', BY_OFFSET],
])('paging by %s', (_, paging) => {
  it('says whether there is more and whether it is on its way, and stops at the end', async () => {
    const feed = feedOf(range(5, 5));
    const app = await withPages(1, feed, paging);
    expect(app.result('k')).toMatchObject({ hasMore: true, loadingMore: false });
    const outcomes = [app.more(), app.more()];
    expect(app.result('k')).toMatchObject({ status: 'loading', loadingMore: true });
    await Promise.all(outcomes);
    expect(app.result('k')).toMatchObject({ hasMore: false, loadingMore: false });
    expect((await app.more()).data.items).toHaveLength(5);
    expect(feed.sent).toHaveLength(2);
  });

  it('goes on after a reload, and fetches every page again', async () => {
    const feed = feedOf(range(12, 12));
    const preloaded = roundTrip((await withPages(2, feed, paging)).getState());
    const app = open(feed, { paging, preloaded });
    await app.more();
    feed.ids = range(14, 14);
    await app.refresh();
    expect(app.shown()).toEqual(range(14, 9));
  });

  it('passes over no row after one was deleted', async () => {
    const feed = feedOf(range(9, 9));
    const app = await withPages(1, feed, paging);
    feed.ids = feed.ids.filter((id) => id !== 8);
    app.remove({ Issue: 8 });
    await app.more();
    await app.clock.advance(500);
    expect(app.shown()).toEqual([9, 7, 6, 5, 4, 3]);
  });

  it('keeps the pages that answer 304, and replaces those after them', async () => {
    const feed = feedOf(range(9, 9));
    const app = await withPages(3, feed, paging);
    feed.ids = [9, 8, 7, 5, 4, 3, 2];
    feed.fail = ({ before, offset }) => !before && !offset && { status: 304 };
    await app.refresh();
    expect(app.shown()).toEqual(feed.ids);
    feed.fail = () => ({ status: 304 });
    await app.refresh();
    expect(app.result('k')).toMatchObject({ status: 'complete', stale: false, hasMore: false });
    expect(app.shown()).toEqual(feed.ids);
  });
});

it('shows a start of the feed, and an end only at its end, whatever happens in between', async () => {
  const step = fc.tuple(fc.constantFrom('add', 'delete', 'page', 'refresh', 'reload'), fc.nat(20));
  const property = fc.asyncProperty(fc.boolean(), fc.array(step), async (isPaged, steps) => {
    const paging = isPaged ? BY_CURSOR : undefined;
    const feed = feedOf(range(12, 12));
    let app = await withPages(1, feed, paging);
    for (const [kind, number] of [...steps, ['refresh']]) {
      if (kind === 'add') feed.ids = [(feed.ids[0] ?? 0) + 1, ...feed.ids];
      if (kind === 'delete') feed.ids = feed.ids.filter((_, index) => index !== number);
      if (kind === 'page' && app.result('k').data.next) await (paging ? app.more() : app.append());
      if (kind === 'reload') {
        app = open(feed, { paging, preloaded: roundTrip(app.getState()) });
        await app.first();
      }
      if (kind !== 'refresh') continue;
      await app.refresh();
      const shown = app.shown();
      expect(shown).toEqual(feed.ids.slice(0, shown.length));
      expect(app.result('k').data.next === null).toBe(shown.length === feed.ids.length);
    }
  });
  await fc.assert(property, { seed: 11, numRuns: 200 });
});

it('drops a page that was asked for on an earlier list, though another went just before it', async () => {
  const app = liveTracker();
  const load = (request, more) => app.load({ key: 'k', shape: ['Issue'], request, ...more });
  app.receiveIssues('k', 5, 4);
  load('first', { force: true });
  load('after 4', { append: true });
  load('first', { force: true });
  await app.calls[1].answer(issuesOf(9, 8));
  load('after 8', { append: true });
  await app.calls[0].answer(issuesOf(9, 8));
  await app.calls[2].answer(issuesOf(7, 6));
  await app.calls[3].answer(issuesOf(3, 2));
  expect(app.ids('k')).toEqual([9, 8, 7, 6]);
});

it('leaves no hole when a load comes during a refetch of appended pages that is in doubt', async () => {
  const app = liveTracker();
  const load = (request, more) => app.load({ key: 'k', shape: ['Issue'], request, ...more });
  await (load('first'), app.calls[0].answer(issuesOf(5, 4)));
  await (load('after 4', { append: true }), app.calls[1].answer(issuesOf(3, 2)));
  for (let doubts = 0; doubts < 2; doubts++) {
    app.invalidate();
    load('first');
  }
  for (let at = 2; at < app.calls.length; at++) {
    const { request, answer } = app.calls[at];
    await answer(request === 'first' ? issuesOf(6, 5) : issuesOf(3, 2));
  }
  expect(app.ids('k')).toEqual([6, 5]);
});
