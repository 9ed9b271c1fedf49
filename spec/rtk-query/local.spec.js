// @vitest-environment happy-dom
import { describe, expect, it } from 'vitest';
import { inDevelopment } from '../support/development';
import {
  adapter,
  book,
  createShop,
  createShopApi,
  drive,
  idsOf,
  isOldest,
  settle,
  warnings,
} from './support/shop.js';

const guesses = {
  discard: (id, edit) => edit.remove('Book', id),
  like: (id, edit) => edit.update('Book', id, ({ likes }) => ({ likes: likes + 1 })),
};

/** `like` and `save` have the usual recipe, on the list and on the detail. */
function withRecipes() {
  const recipe =
    (own, change) =>
    (arg, { dispatch, queryFulfilled }) => {
      const { updateQueryData } = own().util;
      const id = arg.id ?? arg;
      const patches = [
        updateQueryData(
          'books',
          'all',
          (rows) =>
            void change(
              rows.find((it) => it.id === id),
              arg,
            ),
        ),
        updateQueryData('book', id, (row) => void change(row, arg)),
      ].map(dispatch);
      queryFulfilled.catch(() => patches.forEach((patch) => patch.undo()));
    };
  return createShopApi({
    more: ({ mutation }, query, own) => ({
      like: mutation({ query, onQueryStarted: recipe(own, (row) => row.likes++) }),
      unlike: mutation({ query, onQueryStarted: recipe(own, (row) => row.likes--) }),
      save: mutation({ query, onQueryStarted: recipe(own, Object.assign) }),
    }),
  });
}

async function setUp(options) {
  const shop = createShop(options);
  await shop.ask('books', 'all', [book(1), book(2), book(3)]);
  await shop.ask('book', 1, book(1));
  const both = (field) => [shop.shown('books', 'all')[0][field], shop.shown('book', 1)[field]];
  return { ...shop, both };
}

describe('a recipe', () => {
  it('counts once in each entry, and not at all after a refusal', async () => {
    const { start, both } = await setUp({ api: withRecipes() });
    const like = await start('like', 1);
    expect(both('likes')).toEqual([1, 1]);
    await like.fail();
    expect(both('likes')).toEqual([0, 0]);
  });

  it("stands against a query that began during its mutation, and gives way to the mutation's answer", async () => {
    const { start, ask, both } = await setUp({ api: withRecipes() });
    const save = await start('save', { id: 1, title: ' typed' });
    await ask('page', 1, { rows: [book(1, { title: 'Changed long ago' })] });
    expect(both('title')).toEqual([' typed', ' typed']);
    await save.answer(book(1, { title: 'Typed' }));
    expect(both('title')).toEqual(['Typed', 'Typed']);
  });

  it('outlasts the answer of an earlier mutation, and an empty one of its own', async () => {
    const { start, ask, both } = await setUp({ api: withRecipes() });
    const save = await start('save', { id: 1, title: 'Saved' });
    const like = await start('like', 1);
    await save.answer(book(1, { title: 'Saved' }));
    await like.answer(null);
    expect(both('likes')).toEqual([1, 1]);
    await ask('page', 1, { rows: [book(1, { likes: 8 })] });
    expect(both('likes')).toEqual([8, 8]);
  });

  it('is undone to the newest value, not the one that it started from', async () => {
    const { start, ask, both } = await setUp({ api: withRecipes() });
    const like = await start('like', 1);
    await ask('book', 1, book(1, { likes: 5 }));
    await like.fail();
    expect(both('likes')).toEqual([5, 5]);
  });

  it('is not taken for the undo of the one before', async () => {
    const { start, both } = await setUp({ api: withRecipes(), shapes: { like: 'Book' } });
    await (await start('like', 1)).answer(book(1, { likes: 1 }));
    await (await start('unlike', 1)).answer(null);
    expect(both('likes')).toEqual([0, 0]);
  });
});

describe('a patch', () => {
  it("stays in its entry, until a later request or the entry's own answer", async () => {
    const { start, patch, both } = await setUp();
    const [early, own] = [await start('page', 1), await start('book', 1)];
    patch('book', 1, (row) => void (row.title = 'Typed'));
    await early.answer({ rows: [book(1, { title: 'Early', likes: 2 })] });
    expect([both('title'), both('likes')]).toEqual([
      ['Early', 'Typed'],
      [2, 2],
    ]);
    await own.answer(book(1, { title: 'Own' }));
    expect(both('title')).toEqual(['Own', 'Own']);
  });

  it.each([
    ['a field', (rows) => void (rows[2].title = 'Typed')],
    ['a row at the end', (rows) => void rows.push(book(9))],
    ['a row at the start', (rows) => void rows.unshift(book(9))],
    ['a removal', (rows) => void rows.splice(1, 1)],
    ['an order', (rows) => void rows.reverse()],
    ['the whole list', (rows) => rows.filter(({ id }) => id !== 3)],
  ])('of %s is undone though a row has gone since', async (_, recipe) => {
    const { ask, patch, shown } = await setUp({ guesses });
    const { undo } = patch('books', 'all', recipe);
    await ask('discard', 1, null);
    undo();
    expect(shown('books', 'all')).toEqual([book(2), book(3)]);
  });

  it("is not taken for an earlier one's undo, though rows have moved", async () => {
    const { ask, patch, shown } = createShop({ guesses });
    await ask('books', 'all', [book(1), book(2), book(3, { likes: 1 })]);
    patch('books', 'all', (rows) => void rows[1].likes++);
    await ask('discard', 1, null);
    patch('books', 'all', (rows) => void rows[1].likes--);
    expect(shown('books', 'all')).toEqual([book(2, { likes: 1 }), book(3)]);
  });

  it('is undone by its inverse patches, while some recipe is under way', async () => {
    const { api, dispatch, ask, start, patch, shown } = await setUp({
      api: withRecipes(),
      guesses: { discard: guesses.discard },
    });
    await start('like', 1);
    const { inversePatches } = patch('books', 'all', (rows) => void (rows[2].title = 'Typed'));
    await ask('discard', 2, null);
    dispatch(api.util.patchQueryData('books', 'all', inversePatches));
    expect(shown('books', 'all')).toEqual([book(1, { likes: 1 }), book(3)]);
  });

  it('does not keep a guess on a row that it moves', async () => {
    const { ask, start, patch, shown } = createShop({
      guesses,
      shapes: { page: { todo: ['Book'], done: ['Book'] } },
    });
    await ask('page', 1, { todo: [book(1)], done: [] });
    const like = await start('like', 1);
    patch('page', 1, ({ todo, done }) => void done.push(todo.shift()));
    expect(shown('page', 1).done).toEqual([book(1, { likes: 1 })]);
    await like.fail();
    expect(shown('page', 1)).toEqual({ todo: [], done: [book(1)] });
  });

  it('confirms none of the guesses that it saw', async () => {
    const { start, patch, shown } = await setUp({ guesses });
    const writes = [await start('discard', 1), await start('like', 2)];
    patch('books', 'all', (rows) => [{ ...rows[0], title: 'Typed' }, rows[1], book(4)]);
    for (const write of writes) await write.fail();
    expect(shown('books', 'all')).toEqual([book(1), book(2, { title: 'Typed' }), book(3), book(4)]);
  });

  it('adds a row that later answers and guesses reach', async () => {
    const { start, ask, patch, shown } = await setUp({ guesses });
    patch('books', 'all', (rows) => void rows.push(book(4, { likes: 3 }), book(5)));
    await start('like', 4);
    await ask('save', 5, book(5, { title: 'Saved' }));
    expect(shown('books', 'all').slice(3)).toEqual([
      book(4, { likes: 4 }),
      book(5, { title: 'Saved' }),
    ]);
  });

  it('is remembered in bounded space, and still stands after a thousand others', async () => {
    const { start, store, patch, shown } = await setUp();
    const early = await start('page', 1);
    patch('books', 'all', (rows) => void (rows[0].title = 'Streamed'));
    const sizes = [0, 1].map(() => {
      for (let at = 0; at < 600; at++) {
        const row = book(100 + at + shown('books', 'all')[3]?.id || 99);
        patch('books', 'all', (rows) => void rows.splice(3, 1, row));
      }
      return JSON.stringify(store.getState().cache).length;
    });
    await early.answer({ rows: [book(1)] });
    expect(shown('books', 'all')[0].title).toBe('Streamed');
    expect(sizes[1]).toBeLessThan(sizes[0] * 1.1);
  });

  it('or an upsert leaves the other entries alone', async () => {
    const { api, dispatch, ask, both } = await setUp();
    await dispatch(api.util.upsertQueryData('book', 1, book(1, { title: 'Upserted' })));
    expect(both('title')).toEqual(['Book 1', 'Upserted']);
    await ask('save', 1, book(1, { title: 'Saved' }));
    expect(both('title')).toEqual(['Saved', 'Saved']);
  });
});

describe("a mutation's answer", () => {
  it.each([['first'], ['last']])(
    'shows though a query that was served before it answers %s',
    async (when) => {
      const { start, shown, both } = await setUp();
      const [save, page] = [await start('save', 1), await start('page', 1)];
      const ends = [
        () => page.answer({ rows: [book(1)] }),
        () => save.answer(book(1, { title: 'Saved' })),
      ];
      for (const end of when === 'first' ? ends : ends.reverse()) await end();
      expect([...both('title'), shown('page', 1).rows[0].title]).toEqual([
        'Saved',
        'Saved',
        'Saved',
      ]);
    },
  );

  it('does not reorder queries if it has no shape', async () => {
    const { start, ask, both } = await setUp();
    await start('like', 'an upload');
    const early = await start('page', 1);
    await ask('book', 1, book(1));
    await early.answer({ rows: [book(1, { likes: 1 })] });
    expect(both('likes')).toEqual([0, 0]);
  });

  it('loses to a later query that brings something new', async () => {
    const { start, ask, both } = await setUp();
    const save = await start('save', 1);
    await ask('book', 1, book(1, { title: 'Later' }));
    await save.answer(book(1, { title: 'Saved' }));
    expect(both('title')).toEqual(['Later', 'Later']);
  });

  it.each([['first'], ['last']])('reaches an api whose enhancer comes %s', async (place) => {
    const [api, other] = ['api', 'other'].map((reducerPath) => createShopApi({ reducerPath }));
    const { store, both } = await setUp({
      api,
      apis: place === 'first' ? [api, other] : [other, api],
      guesses,
    });
    const { start, ask } = drive(store, other);
    await ask('save', 1, book(1, { title: 'Saved' }));
    await start('like', 1);
    expect([both('title'), both('likes')]).toEqual([
      ['Saved', 'Saved'],
      [1, 1],
    ]);
  });
});

describe('the form of an entry', () => {
  const cover = (version) => ({ small: `s${version}`, large: `l${version}` });
  const ada = { id: 7, name: 'Ada' };

  it.each([
    ['a field that its answer lacks', {}, { note: 'Mine' }, {}],
    [
      'an object with fewer keys',
      { cover: cover(1) },
      { cover: { small: 's2' } },
      { cover: cover(1) },
    ],
    [
      'an object with more keys',
      { cover: { small: 's1' } },
      { cover: cover(2) },
      { cover: { small: 's2' } },
    ],
    ['an id for an object', { press: { id: 4 } }, { press: 5 }, { press: { id: 4 } }],
    ['an object for an id', { press: 4 }, { press: { id: 5 } }, { press: 4 }],
    ['ids for objects', { tags: [{ id: 4 }] }, { tags: [5] }, { tags: [{ id: 4 }] }],
    ['text for a number', { price: 4 }, { price: '5.00' }, { price: 4 }],
    ['null', { cover: cover(1) }, { cover: null }, { cover: null }],
    ['a value for null', { cover: null }, { cover: cover(2) }, { cover: cover(2) }],
    ['a linked entity for its id', { author: 6 }, { author: ada }, { author: 7 }],
    ['a link to an entity that is not cached', { author: ada }, { author: 8 }, { author: ada }],
    [
      'another linked entity',
      { author: ada },
      { author: { id: 8, name: 'Bo', age: 3 } },
      { author: { id: 8, name: 'Bo' } },
    ],
    [
      'a document',
      { text: [{ say: 'a' }] },
      { text: [{ say: 'b' }, { say: 'c', bold: true }] },
      { text: [{ say: 'b' }, { say: 'c', bold: true }] },
    ],
    [
      'another member of a union',
      { use: { kind: 'free' } },
      { use: { kind: 'lent', to: 'Bo' } },
      { use: { kind: 'free' } },
    ],
    [
      'a Date inside a new value',
      { log: [], loan: null },
      { log: [{ by: 'Bo', on: new Date(1) }], loan: { to: 'Bo', on: new Date(1) } },
      { log: [], loan: null },
    ],
    ['text for a Date', { on: new Date(1) }, { on: '2031' }, { on: new Date(1) }],
    ['a Date', { on: new Date(1) }, { on: new Date(2) }, { on: new Date(1) }],
    [
      'a number beside a Date',
      { use: { on: new Date(1), n: 1 } },
      { use: { n: 2 } },
      { use: { on: new Date(1), n: 2 } },
    ],
  ])('stays when an answer has %s', async (_, own, answered, expected) => {
    const { ask, shown, store } = createShop();
    await ask('book', 1, book(1, own));
    await ask('save', 1, book(1, { ...answered, title: 'Saved' }));
    expect(shown('book', 1)).toStrictEqual(book(1, { ...expected, title: 'Saved' }));
    const { cache } = store.getState();
    expect(JSON.parse(JSON.stringify(cache))).toEqual(cache);
  });

  it('loses a field that its next answer lacks', async () => {
    const { ask, shown } = createShop();
    await ask('book', 1, book(1, { due: 'Monday' }));
    await ask('book', 1, book(1));
    expect(shown('book', 1)).toStrictEqual(book(1));
  });

  it('is learnt from other rows where a value is null', async () => {
    const { ask, shown } = createShop();
    const rows = [book(1, { on: null, author: null }), book(2, { on: new Date(1), author: 6 })];
    await ask('books', 'all', rows);
    await ask('save', 1, book(1, { on: '2031', author: ada }));
    expect(shown('books', 'all')[0]).toEqual(book(1, { on: null, author: 7 }));
  });

  it('takes no linked entity of which the cache lacks a Date', async () => {
    const { ask, shown } = createShop();
    await ask('book', 1, book(1, { author: null }));
    await ask('books', 'all', [book(1, { author: { ...ada, born: new Date(1) } })]);
    expect(shown('book', 1).author).toBe(null);
  });

  it('keeps what `merge` adds up inside one entity', async () => {
    const merge = (held, { notes }) => void held.notes.push(...notes);
    const api = createShopApi().enhanceEndpoints({ endpoints: { book: { merge } } });
    const { ask, start, shown } = createShop({ api, guesses });
    await ask('book', 1, book(1, { notes: ['a'] }));
    await start('discard', 1);
    for (const notes of [['b'], []]) await ask('book', 1, book(1, { notes }));
    expect(shown('book', 1).notes).toEqual(['a', 'b']);
  });

  it('keeps an excerpt in a partial copy, and the full text in the others', async () => {
    const { ask, shown } = createShop({ shapes: { books: ['Book?'] } });
    const excerpts = () => ask('books', 'all', [book(1, { text: 'Once…' })]);
    await excerpts();
    await ask('book', 1, book(1, { text: 'Once upon a time' }));
    await ask('save', 1, book(1, { text: 'Once upon a time', title: 'Book 1, revised' }));
    expect(shown('books', 'all')).toEqual([book(1, { text: 'Once…', title: 'Book 1, revised' })]);
    await excerpts();
    expect(shown('book', 1).text).toBe('Once upon a time');
  });

  it("keeps an adapter's ids and entities in step", async () => {
    const { ask, start, shown } = createShop({ guesses });
    await ask('shelf', 1, [book(1), book(2)]);
    const rows = () => adapter.getSelectors().selectAll(shown('shelf', 1));
    const discard = await start('discard', 1);
    expect([rows(), Object.keys(shown('shelf', 1).entities)]).toEqual([[book(2)], ['2']]);
    await discard.fail();
    expect(rows()).toEqual([book(1), book(2)]);
  });

  it("is RTK Query's own once no guess shows, and keeps the identity of its rows", async () => {
    const { start, store, shown } = await setUp({ guesses });
    const keys = () => Object.keys(store.getState().api.queries['books("all")']);
    const [plain, before] = [keys(), shown('books', 'all')];
    const like = await start('like', 1);
    const guessed = shown('books', 'all');
    await like.answer(null);
    expect(shown('books', 'all')).toBe(guessed);
    expect(guessed.map((row) => before.includes(row))).toEqual([false, true, true]);
    expect(keys().sort()).toEqual(plain.sort());
  });
});

describe.skipIf(isOldest)('an infinite query', () => {
  it('asks for the page after the rows that the server gave', async () => {
    const pages = { getNextPageParam: (page) => (page.length === 2 ? page[1].likes : undefined) };
    const { ask, more, entry } = createShop({ api: createShopApi({ pages }), guesses });
    await ask('feed', 1, [book(1), book(2, { likes: 20 })]);
    await ask('save', 2, book(2, { likes: 90 }));
    await ask('discard', 1, null);
    expect(entry('feed', 1)).toMatchObject({
      hasNextPage: true,
      data: { pages: [[{ likes: 90 }]] },
    });
    expect((await more(1)).arg).toBe(20);
  });

  it('keeps pages apart that are copies of one entity', async () => {
    const api = createShopApi({ pages: { getNextPageParam: (_, all) => all.length } });
    const { ask, more, shown } = createShop({ api, shapes: { feed: 'Book' } });
    const pages = ['a', 'b'].map((note) => book(1, { notes: [note] }));
    await ask('feed', 1, pages[0]);
    await (await more(1)).answer(pages[1]);
    expect(shown('feed', 1).pages).toEqual(pages);
  });

  it.each([[{}], [{ feed: { keyset: true } }]])(
    'may ask for one page param twice, with the lists %j',
    async (lists) => {
      const api = createShopApi({ pages: { getNextPageParam: (_, all) => all.flat().at(-1).id } });
      const { ask, more, shown } = createShop({ api, lists });
      await ask('feed', 1, [book(1), book(2)]);
      for (const page of [[], [book(3)]]) await (await more(1)).answer(page);
      expect([shown('feed', 1).pages.map(idsOf), (await more(1)).arg]).toEqual([
        [[1, 2], [], [3]],
        3,
      ]);
    },
  );

  it('does so after its state was saved, too', async () => {
    const first = createShop({ guesses });
    await first.ask('feed', 1, [book(1), book(2)]);
    await first.ask('discard', 1, null);
    const { more } = createShop({
      preloadedState: JSON.parse(JSON.stringify({ api: first.store.getState().api })),
    });
    expect((await more(1)).arg).toBe(2);
  });

  it('does not keep the guesses that its pages showed when the next was asked for', async () => {
    const { ask, start, more, shown } = createShop({ guesses });
    await ask('feed', 1, [book(1), book(2)]);
    const writes = [await start('discard', 1), await start('like', 2)];
    await (await more(1)).answer([book(3)]);
    for (const write of writes) await write.fail();
    expect(shown('feed', 1).pages).toEqual([[book(1), book(2)], [book(3)]]);
  });
});

describe.each([['local'], [undefined]])('with edits: %s', (edits) => {
  it("lets the app's own actions pass, whatever their types", async () => {
    const { dispatch, store } = await setUp({ edits });
    const before = store.getState();
    dispatch({ type: 'api/executeSearch' });
    dispatch({ type: 'api/executeExport/pending', meta: { requestStatus: 'pending' } });
    dispatch({ type: 'api/executeQuery/later', meta: { arg: { endpointName: 'book' } } });
    expect(store.getState()).toBe(before);
  });

  it('names an option that misses an endpoint by a letter, and no other', async () => {
    const api = createShopApi({ more: ({ query }, make) => ({ latest: query({ query: make }) }) });
    const { ask } = createShop({
      api,
      edits,
      shapes: { ltaest: ['Book'], later: ['Book'] },
      guesses: { lik: guesses.like },
    });
    for (const name of ['latest', 'latest', 'like']) await ask(name, 1, []);
    const named = [/shapes names "ltaest".*"latest"/, /guesses names "lik".*"like"/];
    expect(warnings.splice(0)).toEqual(
      inDevelopment ? named.map((it) => expect.stringMatching(it)) : [],
    );
  });
});

it('warns once of a recipe that counts twice without the option', async () => {
  const { start, both } = await setUp({ api: withRecipes(), edits: undefined });
  await start('like', 1);
  expect(both('likes')).toEqual([2, 2]);
  await start('like', 1);
  await settle();
  expect(warnings.splice(0)).toEqual(
    inDevelopment ? [expect.stringMatching(/likes of Book:1.*edits: 'local'/)] : [],
  );
});
