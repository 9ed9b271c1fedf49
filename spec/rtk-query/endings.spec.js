// @vitest-environment happy-dom
import { describe, expect, it } from 'vitest';
import { book, createShop, createShopApi, drive, settle } from './support/shop.js';

const guesses = { save: ({ id, title }, edit) => edit.update('Book', id, { title }) };
const copy = (state) => JSON.parse(JSON.stringify(state));
const wrap = (reducer) => (state, action) =>
  reducer(action.type === 'logout' ? undefined : state, action);
const resets = [
  ['its action', (api) => api.util.resetApiState()],
  ['the root reducer', () => ({ type: 'logout' })],
];

describe.each([['local'], [undefined]])('with edits: %s', (edits) => {
  it.each(resets)('a reset by %s leaves nothing of the api in the cache', async (_, reset) => {
    const { api, cache, store, dispatch, ask, start, shown, stats } = createShop({
      edits,
      wrap,
      guesses,
    });
    dispatch(cache.actions.merge({ Book: book(9) }));
    for (const user of ['Ines', 'Ruben']) {
      const own = (id) => book(id, { note: user });
      await ask('books', 'all', [own(1), own(2)]);
      await ask('books', 'all', [own(1)]);
      await ask('add', 3, own(3));
      const late = [await start('save', { id: 1, title: user }), await start('book', 4)];
      dispatch(reset(api));
      for (const request of late) await request.answer(own(4));
      expect(JSON.stringify(store.getState())).not.toContain(user);
      expect(stats()).toEqual({ entities: 1, results: 0, pending: 0 });
    }
    await ask('books', 'all', [book(1), book(2), book(3)]);
    expect(shown('books', 'all')).toEqual([book(1), book(2), book(3)]);
  });

  it("a root reducer may reset on one of the api's own actions", async () => {
    const wrap = (reducer) => (state, action) =>
      reducer(action.payload?.status === 401 ? undefined : state, action);
    const { store, ask, start } = createShop({ edits, wrap });
    for (const name of ['book', 'like']) {
      await ask('books', 'all', [book(1, { note: 'Private' })]);
      await (await start(name, 2)).fail(401);
      expect(JSON.stringify(store.getState())).not.toContain('Private');
    }
  });

  it('a saved state does not bring a guess back', async () => {
    const { api, store, ask, start } = createShop({ edits, guesses });
    await ask('book', 1, book(1));
    await start('save', { id: 1, title: 'Never saved' });
    const saved = () => copy(store.getState());

    const started = createShop({ api, edits, guesses, preloadedState: saved() });
    // A library for persistence puts the state in place from outside.
    const loaded = createShop({ edits, guesses });
    const reducer = loaded.makeReducer();
    loaded.store.replaceReducer((state, action) => action.saved ?? reducer(state, action));
    loaded.dispatch({ type: 'load', saved: saved() });
    loaded.dispatch({ type: 'any' });
    for (const { shown, stats } of [started, loaded])
      expect([shown('book', 1), stats().pending]).toEqual([book(1), 0]);
  });

  it('a guess outlasts a new reducer', async () => {
    const { store, makeReducer, ask, start, shown } = createShop({ edits, guesses });
    await ask('book', 1, book(1));
    const save = await start('save', { id: 1, title: 'Guess' });
    store.replaceReducer(makeReducer());
    expect(shown('book', 1).title).toBe('Guess');
    await save.fail();
    expect(shown('book', 1)).toEqual(book(1));
  });
});

describe("the api's part of the state, saved alone", () => {
  async function saved() {
    const { store, ask, start, patch } = createShop({ guesses });
    await ask('books', 'all', [book(1), book(2)]);
    await ask('book', 1, book(1));
    await ask('save', { id: 2, title: 'Saved' }, null);
    patch('books', 'all', (rows) => void rows[0].likes++);
    await start('save', { id: 1, title: 'Never saved' });
    return copy(store.getState().api);
  }

  it.each([
    ['preloaded', (api) => createShop({ preloadedState: { api } })],
    [
      'rehydrated',
      (payload, shop = createShop()) => (shop.dispatch({ type: 'rehydrate', payload }), shop),
    ],
  ])('is %s with its patches and what was confirmed, and no guess', async (_, open) => {
    const { ask, shown } = open(await saved());
    expect(shown('books', 'all')).toEqual([book(1, { likes: 1 }), book(2, { title: 'Saved' })]);
    expect(shown('book', 1)).toEqual(book(1));
    await ask('save', 1, book(1, { likes: 7 }));
    expect([shown('books', 'all')[0].likes, shown('book', 1).likes]).toEqual([7, 7]);
  });
});

it("takes one api's fields from an entity that another shows, which goes on following it", async () => {
  const [api, other] = ['api', 'other'].map((reducerPath) => createShopApi({ reducerPath }));
  const { store, dispatch, ask } = createShop({ api, apis: [other, api], guesses });
  const kept = drive(store, other);
  await kept.ask('book', 1, book(1));
  await ask('book', 1, book(1, { note: 'Private' }));
  dispatch(api.util.resetApiState());
  await settle();
  expect(JSON.stringify(store.getState())).not.toContain('Private');
  await kept.start('save', { id: 1, title: 'Guess' });
  expect(kept.shown('book', 1)).toEqual(book(1, { title: 'Guess' }));
});

it("leaves entries to RTK Query after the cache's reset, until they are fetched again", async () => {
  const { cache, dispatch, ask, start, shown, stats } = createShop({ guesses });
  await ask('book', 1, book(1));
  await start('save', { id: 1, title: 'Guess' });
  dispatch(cache.actions.reset());
  dispatch({ type: 'any' });
  expect([shown('book', 1), stats().entities]).toEqual([book(1), 0]);
  await ask('book', 1, book(1));
  dispatch(cache.actions.merge({ Book: { id: 1, likes: 1 } }));
  expect(shown('book', 1).likes).toBe(1);
});

it('keeps nothing of an entry that RTK Query has removed', async () => {
  const lists = { books: {} };
  const { api, cache, store, dispatch, ask, patch, stats } = createShop({ lists });
  await ask('books', 'all', [book(1)]);
  patch('books', 'all', (rows) => void rows[0].likes++);
  for (const now of [1e6, 2e6]) dispatch(cache.actions.sweep(now));
  expect(stats()).toMatchObject({ entities: 1, results: 1 });
  dispatch(api.internalActions.removeQueryResult({ queryCacheKey: 'books("all")' }));
  for (const now of [3e6, 4e6]) dispatch(cache.actions.sweep(now));
  expect(JSON.stringify(store.getState().cache)).not.toMatch(/book/i);
});

it('gives the same states from any earlier one, and the same entries after a copy through JSON', async () => {
  const shop = createShop({
    guesses: { ...guesses, discard: (id, edit) => edit.remove('Book', id) },
    lists: { books: {} },
  });
  const log = [];
  const reducer = shop.makeReducer();
  shop.store.replaceReducer((state, action) => {
    log.push([state, action, reducer(state, action)]);
    return log.at(-1)[2];
  });
  await shop.ask('books', 'all', [book(1), book(2), book(3)]);
  await shop.ask('book', 2, book(2));
  const save = await shop.start('save', { id: 2, title: 'Guess' });
  const { undo } = shop.patch('books', 'all', (rows) => void rows[2].likes++);
  await shop.ask('discard', 1, null);
  undo();
  await save.answer(book(2, { title: 'Saved' }));

  for (const [before, action, after] of [...log.toReversed(), ...log]) {
    expect(reducer(before, action)).toEqual(after);
    expect(copy(reducer(copy(before), action).api)).toEqual(copy(after.api));
  }
});
