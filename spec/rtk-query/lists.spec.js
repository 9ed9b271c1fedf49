// @vitest-environment happy-dom
import { createCache, transactions } from 'redux-strata/core';
import { describe, expect, it } from 'vitest';
import {
  adapter,
  book,
  createShop,
  createShopApi,
  idsOf,
  isOldest,
  settle,
} from './support/shop.js';

const guesses = {
  add: (fields, edit) => void edit.create('Book', { likes: 0, ...fields }),
  save: ({ id, ...fields }, edit) => edit.update('Book', id, fields),
  discard: (id, edit) => edit.remove('Book', id),
};
const sort = (a, b) => b.likes - a.likes || a.id - b.id;
const where = (row, { lent }) => row.lent === lent;
const [OUT, IN] = [{ lent: true }, { lent: false }];
const liked = (id, likes, fields = IN) => book(id, { likes, ...fields });

describe('a list', () => {
  async function setUp(options) {
    const shop = createShop({
      guesses,
      lists: { page: { where, sort, total: 'count' } },
      ...options,
    });
    await shop.ask('page', IN, { rows: [liked(1, 9), liked(2, 5)], count: 2 });
    await shop.ask('page', OUT, { rows: [], count: 0 });
    const pages = () =>
      [IN, OUT]
        .map((arg) => shop.shown('page', arg))
        .map(({ rows, count }) => [idsOf(rows), count]);
    return { ...shop, pages };
  }

  it('loses a row to another at once, gets it back on a refusal, and fetches nothing', async () => {
    const { start, pages, open, shown } = await setUp();
    const refused = await start('save', { id: 1, lent: true });
    expect(pages()).toEqual([
      [[2], 1],
      [[1], 1],
    ]);
    await refused.fail();
    expect(pages()).toEqual([
      [[1, 2], 2],
      [[], 0],
    ]);
    await (
      await start('save', { id: 1, lent: true })
    ).answer(liked(1, 9, { ...OUT, note: 'More' }));
    expect(pages()).toEqual([
      [[2], 1],
      [[1], 1],
    ]);
    expect([shown('page', OUT).rows, open()]).toEqual([[liked(1, 9, OUT)], []]);
  });

  it('shows a new row in its place, and gives it the id in the answer', async () => {
    const { start, pages, open } = await setUp();
    const add = await start('add', { title: 'New', likes: 7, ...IN });
    expect(pages()[0]).toEqual([[1, expect.stringMatching(/^tmp_/), 2], 3]);
    await add.answer(liked(3, 7));
    expect([pages()[0], open()]).toEqual([[[1, 3, 2], 3], []]);
  });

  it('follows an answer that had no guess, and a push', async () => {
    const { cache, dispatch, ask, pages } = await setUp({ guesses: {} });
    await ask('add', {}, liked(3, 7));
    dispatch(cache.actions.merge({ Book: { id: 2, likes: 10 } }));
    expect(pages()[0]).toEqual([[2, 1, 3], 3]);
  });

  it('adds to a late answer what has changed since, even to its first', async () => {
    const { start, ask, shown } = createShop({ guesses, lists: { books: { sort } } });
    const books = await start('books');
    await ask('add', { title: 'New', likes: 1 }, book(3, { likes: 1 }));
    await ask('discard', 1, null);
    await books.answer([book(1), book(2)]);
    expect(idsOf(shown('books'))).toEqual([3, 2]);
  });

  it('is fetched again when in doubt, and dropped if nothing subscribes to it', async () => {
    const lists = { books: { where: (_, { search }) => (search ? undefined : true) } };
    const { ask, start, open, entry, shown } = createShop({ lists });
    await ask('books', {}, [book(1)]);
    await ask('books', { search: 'a' }, [book(1)]);
    await (await start('books', { search: 'b' }, { subscribe: false })).answer([book(1)]);
    await ask('add', {}, book(2));
    expect(open()).toMatchObject([{ endpoint: 'books', arg: { search: 'a' } }]);
    expect(entry('books', { search: 'b' }).isUninitialized).toBe(true);
    await open()[0].answer([book(2), book(1)]);
    expect([idsOf(shown('books', { search: 'a' })), open()]).toEqual([[2, 1], []]);
  });

  it('is fetched again after a write whose outcome is unknown, and not again if that fails', async () => {
    const { start, open } = await setUp();
    await (await start('save', { id: 1, lent: true })).fail(503);
    expect(open().map(({ arg }) => arg)).toEqual([IN, OUT]);
    for (const request of open()) await request.fail(503);
    expect(open()).toEqual([]);
  });

  it("is fetched again if a query that overlapped a mutation contradicts that one's answer", async () => {
    const { start, open } = await setUp({ guesses: {} });
    const [save, other] = [await start('save', 1), await start('book', 1)];
    await save.answer(book(1, { likes: 9, ...IN, title: 'Saved' }));
    await other.answer(book(1, { likes: 9, ...IN, title: "Someone else's" }));
    expect(open().map(({ endpoint }) => endpoint)).toContain('page');
  });

  it('fetches a row that it cannot give its own form, and does not show it before', async () => {
    const { ask, open, shown } = createShop({ lists: { books: {} } });
    await ask('books', 1, [book(1, { on: new Date(1) })]);
    await ask('add', {}, book(2, { on: '2031' }));
    expect([idsOf(shown('books', 1)), open().length]).toEqual([[1], 1]);
  });

  it('stops fetching when two endpoints keep contradicting each other', async () => {
    const list = { where: (row) => row.likes > 0, total: 'count' };
    const api = createShopApi({ more: ({ query }, make) => ({ other: query({ query: make }) }) });
    const { ask, open } = createShop({
      api,
      shapes: { other: { rows: ['Book'] } },
      lists: { page: list, other: { ...list, where: (row) => row.likes === 0 } },
    });
    const answers = {
      page: { rows: [liked(1, 1)], count: 9 },
      other: { rows: [liked(1, 0)], count: 9 },
    };
    for (const name in answers) await ask(name, 1, answers[name]);
    let count = 0;
    for (; open().length > 0 && count < 50; count++)
      await open()[0].answer(answers[open()[0].endpoint]);
    expect(count).toBeGreaterThan(0);
    expect(count).toBeLessThanOrEqual(6);
  });

  it('may be an entity adapter', async () => {
    const { ask, start, shown } = createShop({ guesses, lists: { shelf: { sort } } });
    const rows = () => adapter.getSelectors().selectAll(shown('shelf'));
    await ask('shelf', undefined, [liked(2, 9), liked(1, 5)]);
    const add = await start('add', { title: 'New', likes: 7, ...IN });
    expect(rows().map(({ title }) => title)).toEqual(['Book 2', 'New', 'Book 1']);
    await add.answer(liked(3, 7));
    expect([rows(), shown('shelf').ids]).toEqual([
      [liked(2, 9), liked(3, 7), liked(1, 5)],
      [2, 3, 1],
    ]);
  });

  it("keeps an adapter's own keys", async () => {
    const transformResponse = (rows) => ({
      ids: rows.map((it) => it.title),
      entities: Object.fromEntries(rows.map((it) => [it.title, it])),
    });
    const api = createShopApi().enhanceEndpoints({ endpoints: { shelf: { transformResponse } } });
    const { ask, shown } = createShop({ api, lists: { shelf: {} } });
    await ask('shelf', 1, [book(1)]);
    await ask('add', {}, book(2));
    expect(shown('shelf', 1)).toEqual(transformResponse([book(1), book(2)]));
  });

  it('may be injected later, and have a key of its own', async () => {
    const lists = {
      found: { where: (row, { least }) => (least > 5 ? undefined : row.likes >= least) },
    };
    const { api, ask, shown, open } = createShop({ shapes: { found: ['Book'] }, lists });
    const serializeQueryArgs = ({ queryArgs }) => `at least ${queryArgs.least}`;
    api.injectEndpoints({
      endpoints: ({ query }) => ({
        found: query({ query: (arg) => ({ arg }), serializeQueryArgs }),
      }),
    });
    for (const least of [1, 3, 6]) await ask('found', { least }, []);
    await ask('add', {}, liked(1, 2));
    expect([1, 3].map((least) => idsOf(shown('found', { least })))).toEqual([[1], []]);
    expect(open()).toMatchObject([{ arg: { least: 6 } }]);
  });

  it('keeps the tags that it has', async () => {
    const api = createShopApi().enhanceEndpoints({
      addTagTypes: ['All'],
      endpoints: { books: { providesTags: ['All'] } },
    });
    const { ask, dispatch, open } = createShop({ api, lists: { books: {} } });
    await ask('books', 1, []);
    dispatch(api.util.invalidateTags(['All']));
    await settle();
    expect(open()).toHaveLength(1);
  });
});

describe.skipIf(isOldest)('an infinite list', () => {
  async function setUp(keyset) {
    const shop = createShop({ guesses, lists: { feed: { sort, keyset } } });
    await shop.ask('feed', 1, [liked(1, 9), liked(2, 7)]);
    await (await shop.more(1)).answer([liked(3, 5), liked(4, 3)]);
    return { ...shop, pages: () => shop.shown('feed', 1).pages.map(idsOf) };
  }

  it('moves rows across its pages, and leaves out one that sorts after them', async () => {
    const { ask, start, pages, open } = await setUp(true);
    const refused = await start('save', { id: 4, likes: 8 });
    expect(pages()).toEqual([[1, 4, 2], [3]]);
    await refused.fail();
    await ask('add', { title: 'Low', likes: 1, ...IN }, liked(5, 1));
    await ask('add', { title: 'High', likes: 4, ...IN }, liked(6, 4));
    expect([pages(), open()]).toEqual([
      [
        [1, 2],
        [3, 6, 4],
      ],
      [],
    ]);
  });

  it('shows a row once that an offset gives again', async () => {
    const { ask, more, pages } = await setUp();
    await ask('add', { title: 'Top', likes: 10, ...IN }, liked(5, 10));
    await (await more(1)).answer([liked(4, 3), liked(6, 1)]);
    expect(pages()).toEqual([[5, 1, 2], [3, 4], [6]]);
  });

  it.each([
    [undefined, 1],
    [true, 0],
  ])(
    'with keyset %s, refetches %i times where an offset would skip a row',
    async (keyset, count) => {
      const { ask, more, open } = await setUp(keyset);
      await ask('save', { id: 4, likes: 0 }, liked(4, 0));
      expect(open()).toEqual([]);
      await (await more(1)).answer([liked(6, 1), liked(4, 0)]);
      expect(open()).toHaveLength(count);
    },
  );

  it('checks its total if a page and then another query show a write before its answer does', async () => {
    const lists = { feed: { where: (row) => !row.lent, sort, keyset: true, total: 'count' } };
    const api = createShopApi({
      pages: { getNextPageParam: (_, all) => (all.length < 2 ? 1 : undefined) },
    });
    const { ask, start, more, open } = createShop({
      api,
      guesses,
      lists,
      shapes: { feed: { rows: ['Book'] } },
    });
    await ask('feed', 1, { rows: [liked(1, 9), liked(2, 7)], count: 3 });
    const save = await start('save', { id: 1, ...OUT });
    await (await more(1)).answer({ rows: [liked(3, 5)], count: 2 });
    await ask('book', 1, liked(1, 9, OUT));
    await save.answer(liked(1, 9, OUT));
    expect(open()).toMatchObject([{ endpoint: 'feed' }]);
  });

  it('takes a page that is asked for with the same argument in another order', async () => {
    const { ask, more, shown } = createShop({ lists: { feed: {} } });
    await ask('feed', { a: 1, z: 2 }, [book(1), book(2)]);
    await (await more({ z: 2, a: 1 })).answer([book(3)]);
    expect(shown('feed', { a: 1, z: 2 }).pages.map(idsOf)).toEqual([[1, 2], [3]]);
  });

  it('keeps its patches as a page comes', async () => {
    const { patch, more, pages } = await setUp(true);
    patch('feed', 1, (data) => {
      data.pages[0][0] = liked(9, 9);
      for (const list of [data.pages, data.pageParams]) list.pop();
    });
    await (await more(1)).answer([liked(3, 5)]);
    expect(pages()).toEqual([[9, 2], [3]]);
  });

  it('pages backwards, and keeps only some pages', async () => {
    const param = (step) => (_, __, page) => (page + step >= 0 ? page + step : undefined);
    const pages = {
      maxPages: 2,
      initialPageParam: 1,
      getNextPageParam: param(1),
      getPreviousPageParam: param(-1),
    };
    const { ask, more, shown } = createShop({
      api: createShopApi({ pages }),
      lists: { feed: { sort, keyset: true } },
    });
    await ask('feed', 1, [liked(3, 50), liked(4, 40)]);
    await (await more(1)).answer([liked(5, 30), liked(6, 20)]);
    expect(shown('feed', 1).pages.map(idsOf)).toEqual([
      [3, 4],
      [5, 6],
    ]);
    await (await more(1, 'backward')).answer([liked(7, 99), liked(2, 60)]);
    await ask('add', {}, liked(8, 100));
    await ask('add', {}, liked(9, 25));
    expect(shown('feed', 1).pages.map(idsOf)).toEqual([
      [8, 7, 2],
      [3, 4],
    ]);
  });
});

it('refuses a wrong set-up, and names the mistake', () => {
  const setUp = (options) => () => createShop(options);
  const lean = createCache({ types: { Book: {} } }, [transactions()]);
  const merged = createShopApi().enhanceEndpoints({ endpoints: { books: { merge() {} } } });
  expect(setUp({ edits: 'shared' })).toThrow(/edits must be 'local'/);
  expect(setUp({ edits: undefined, lists: { books: {} } })).toThrow(
    /edits must be 'local' for lists/,
  );
  expect(setUp({ lists: { book: {} } })).toThrow(/lists\.book needs a shape with a list/);
  expect(setUp({ lists: { like: {} } })).toThrow(/lists\.like needs a shape/);
  expect(setUp({ lists: { books: { sort: 'title' } } })).toThrow(
    /lists\.books\.sort must be a function/,
  );
  expect(setUp({ api: merged, lists: { books: {} } })).toThrow(/lists\.books .*merge/);
  expect(setUp({ guesses: { like: {} } })).toThrow(/guesses\.like must be a function/);
  expect(setUp({ cache: lean, lists: { books: {} } })).toThrow(/needs lists\(\)/);
  expect(setUp({ cache: lean, guesses })).toThrow(/needs guesses\(\)/);
});
