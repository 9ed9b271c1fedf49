// @vitest-environment happy-dom
import { combineReducers } from 'redux';
import { defineCache, enhance, withEntities, withOptimistic, BEGIN, REVERT } from 'redux-strata';
import { withRtkQuery } from 'redux-strata/rtk-query';
import { describe, expect, it } from 'vitest';
import { ada, cache, createApp, isOldest, post, titles, warnings } from './support/app.js';
import { inDevelopment } from '../support/development';

const { insert, merge, remove } = cache.actions;

describe('queries', () => {
  it('shows a change in every hook, and keeps the identity of all else', async () => {
    const app = createApp();
    const list = await app.show('getPosts', 1, { items: [post(1), post(2)], total: 2 });
    const other = await app.show('getPosts', 2, { items: [post(3)], total: 1 });
    const raw = await app.show('getRaw', 1, post(1));
    const [before, otherBefore] = [list.current.data, other.current];

    await app.show('getPost', 1, post(1, { title: 'New' }));
    expect(list.current.data).toEqual({ items: [post(1, { title: 'New' }), post(2)], total: 2 });
    expect(list.current.data.items[0].author).toBe(before.items[0].author);
    expect(list.current.data.items[1]).toBe(before.items[1]);
    expect(other.current).toBe(otherBefore);
    expect(raw.current.data).toEqual(post(1));

    await app.dispatch(merge({ User: { id: 7, name: 'Countess' } }));
    expect(other.current.data.items[0].author.name).toBe('Countess');
    expect(app.send.sent).toHaveLength(4);
  });

  it('keeps the identity of rows that move', async () => {
    const app = createApp();
    const list = await app.show('getPosts', 1, { items: [post(1), post(2), post(3)] });
    const [first, second, third] = list.current.data.items;
    await app.dispatch(remove({ Post: 1 }));
    expect(list.current.data.items.map((row) => [first, second, third].indexOf(row))).toEqual([
      1, 2,
    ]);

    await (await app.sending(list.current.refetch)).answer({ items: [post(3), post(2)] });
    expect(list.current.data.items.map((row) => [first, second, third].indexOf(row))).toEqual([
      2, 1,
    ]);
  });

  it('nests each entry as its answer did, though the links form a cycle', async () => {
    const app = createApp();
    const user = { ...ada, posts: [{ id: 1, title: 'Post 1', likes: 0, author: 7 }] };
    const profile = await app.show('getUser', 7, user);
    const list = await app.show('getPosts', 1, { items: [post(1)] });
    const detail = await app.show('getPost', 1, post(1, { comments: ['5', '6'] }));

    expect(profile.current.data).toEqual(user);
    expect(list.current.data).toEqual({ items: [post(1)] });
    expect(detail.current.data).toEqual(post(1, { comments: ['5', '6'] }));
    expect(JSON.parse(JSON.stringify(app.store.getState()))).toEqual(app.store.getState());
  });

  it('fills a place that was empty with entities, or with ids if the server only sends those', async () => {
    const app = createApp();
    const detail = await app.show('getPost', 1, post(1, { comments: [] }));
    const comment = { id: 5, text: 'Hi', author: ada };
    await app.dispatch(merge({ Post: { id: 1, comments: [comment] } }));
    expect(detail.current.data.comments).toEqual([comment]);

    await app.show('getPost', 2, post(2, { comments: [6] }));
    expect(detail.current.data.comments).toEqual([5]);
  });

  it('reads maps keyed by id', async () => {
    const app = createApp({ shapes: { getRaw: { byId: { '[id]': 'Post' } } } });
    const map = await app.show('getRaw', 1, { byId: { 1: post(1), 2: post(2) } });
    await app.dispatch(merge({ Post: { id: 2, likes: 1 } }));
    expect(map.current.data).toEqual({ byId: { 1: post(1), 2: post(2, { likes: 1 }) } });
  });

  it('follows links that a type makes from foreign keys', async () => {
    const transform = (row) => ({ ...row, author: row.authorId });
    const keyed = defineCache({
      types: { User: {}, Post: { transform, links: { author: 'User' } } },
    });
    const { api, store, dispatch, show } = createApp();
    const enhancer = withRtkQuery(keyed, api, { shapes: { getPost: 'Post' } });
    store.replaceReducer(
      enhance(combineReducers({ api: api.reducer }), withEntities(keyed), enhancer),
    );
    const detail = await show('getPost', 1, { id: 1, authorId: 7 });
    await dispatch(keyed.actions.receive({ shape: 'Post', data: { id: 1, authorId: 8 } }));
    expect(detail.current.data).toEqual({ id: 1, authorId: 8, author: 8 });
  });

  it('orders answers by when their requests began', async () => {
    const app = createApp();
    let list;
    const slow = await app.sending(() => (list = app.mount('getPosts', 1).result));
    const detail = await app.show('getPost', 1, post(1, { title: 'New' }));
    await app.dispatch(remove({ Post: 2 }));
    await slow.answer({ items: [post(1), post(2), post(3)] });
    expect(titles(list)).toEqual(['New', 'Post 3']);
    expect(detail.current.data.title).toBe('New');
  });

  it('takes cache actions on the list of an entry', async () => {
    const app = createApp();
    const list = await app.show('getPosts', 1, { items: [post(1)] });
    await app.dispatch(merge({ Post: post(2) }));
    await app.dispatch(insert({ key: 'api/getPosts(1)', path: 'items', type: 'Post', id: 2 }));
    expect(list.current.data).toEqual({ items: [post(1), post(2)] });
  });

  it('refetches by tags, and shows the new answer everywhere', async () => {
    const app = createApp();
    const list = await app.show('getPosts', 1, { items: [post(1)] });
    const detail = await app.show('getPost', 1, post(1));
    await (await app.mutate('addPost', {})).answer({});
    await app.step(() => app.send.open[0].resolve({ items: [post(2), post(1, { likes: 3 })] }));
    expect(titles(list)).toEqual(['Post 2', 'Post 1']);
    expect(detail.current.data.likes).toBe(3);
  });

  it('serves endpoints that are injected later', async () => {
    const app = createApp({ shapes: { getPinned: ['Post'] } });
    const detail = await app.show('getPost', 1, post(1));
    app.api.injectEndpoints({
      endpoints: ({ query }) => ({ getPinned: query({ query: String }) }),
    });
    await app.show('getPinned', undefined, [post(1, { likes: 2 })]);
    expect(detail.current.data.likes).toBe(2);
  });

  it('leaves an answer that does not fit to RTK Query, and takes the next that does', async () => {
    const app = createApp();
    const list = await app.show('getPosts', 1, { items: [post(1)] });
    await (await app.sending(list.current.refetch)).answer({ items: [post(1), [], post(2)] });
    await app.dispatch(merge({ Post: { id: 1, title: 'New' } }));
    expect(list.current).toMatchObject({
      isSuccess: true,
      data: { items: [post(1), [], post(2)] },
    });
    expect(app.stats().entities).toBe(2);
    if (inDevelopment)
      expect(warnings.splice(0)).toEqual([expect.stringMatching(/"getPosts".*data\.items\[1\]/)]);

    await (await app.sending(list.current.refetch)).answer({ items: [post(1)] });
    await app.dispatch(merge({ Post: { id: 1, title: 'Newer' } }));
    expect(titles(list)).toEqual(['Newer']);
  });

  it('keeps the data and follows the cache while a refetch has failed', async () => {
    const app = createApp();
    const list = await app.show('getPosts', 1, { items: [post(1)] });
    await (await app.sending(list.current.refetch)).fail(500);
    await app.dispatch(merge({ Post: { id: 1, title: 'New' } }));
    expect(list.current.isError).toBe(true);
    expect(list.current.currentData.items[0].title).toBe('New');
  });

  it("shows the cache's data after a history has replayed the api's actions", async () => {
    const enhancers = (ours) => [withOptimistic(), withEntities(cache), ours];
    const app = createApp({ enhancers });
    await app.dispatch({ type: 'own', meta: { optimistic: { type: BEGIN, id: 1 } } });
    const list = await app.show('getPosts', 1, { items: [post(1)] });
    await app.dispatch(merge({ Post: { id: 1, title: 'New' } }));
    await app.dispatch({ type: 'own', meta: { optimistic: { type: REVERT, id: 1 } } });
    expect(titles(list)).toEqual(['New']);
  });
});

it('runs on the RTK that the project names', () => {
  expect('feed' in createApp().api.endpoints).toBe(!isOldest);
});

describe.skipIf(isOldest)('infinite queries', () => {
  const pagesOf = (hook) => hook.current.data.pages.map((page) => page.map(({ title }) => title));

  it.each([[['Post']], [{ pages: [['Post']] }]])(
    'page both ways with the shape %j',
    async (feed) => {
      const app = createApp({ shapes: { feed } });
      const hook = await app.show('feed', 'all', [post(1)]);
      await (await app.sending(hook.current.fetchNextPage)).answer([post(2)]);
      await (await app.sending(hook.current.fetchNextPage)).answer([post(3)]);
      await app.dispatch(merge({ Post: { id: 2, title: 'New' } }));
      expect(pagesOf(hook)).toEqual([['New'], ['Post 3']]);
      await (await app.sending(hook.current.fetchPreviousPage)).answer([post(1)]);
      expect(pagesOf(hook)).toEqual([['Post 1'], ['New']]);
      expect(hook.current.data.pageParams).toEqual([1, 2]);
    },
  );

  it('keep a row that updateQueryData puts into a page, and follow its changes', async () => {
    const app = createApp();
    const hook = await app.show('feed', 'all', [post(1)]);
    const addRow = ({ pages }) => void pages[0].unshift(post(9));
    await app.dispatch(app.api.util.updateQueryData('feed', 'all', addRow));
    await (await app.sending(hook.current.fetchNextPage)).answer([post(2)]);
    await app.dispatch(merge({ Post: { id: 9, title: 'New' } }));
    expect(pagesOf(hook)).toEqual([['New', 'Post 1'], ['Post 2']]);
  });

  it('does not take the earlier pages, with their guesses, for news', async () => {
    const app = createApp();
    const hook = await app.show('feed', 'all', [post(1), post(2), post(3)]);
    const edit = await app.mutate('editPost', { id: 1, title: 'Guess' });
    const deletion = await app.mutate('deletePost', 2);
    const next = await app.sending(hook.current.fetchNextPage);
    await edit.fail();
    await app.dispatch(merge({ Post: { id: 3, title: 'Pushed' } }));
    await next.answer([post(4)]);
    await deletion.fail();
    expect(pagesOf(hook)).toEqual([['Post 1', 'Post 2', 'Pushed'], ['Post 4']]);
  });
});

it('refuses a wrong set-up, and names the mistake', () => {
  const { api } = createApp();
  const setUp = (options) => () => withRtkQuery(cache, api, options);
  expect(setUp({ shapes: { getPost: 'Psot' } })).toThrow(/shapes\.getPost names .*"Psot"/);
  expect(setUp({ shapes: {}, optimistic: { edit: [] } })).toThrow(/optimistic\.edit must be/);
  if (inDevelopment) expect(setUp({ shape: {} })).toThrow(/no option "shape"/);
  expect(() => withRtkQuery(cache, api.reducer, { shapes: {} })).toThrow(/createApi/);
  expect(() => enhance(api.reducer, setUp({ shapes: {} })())).toThrow(/enhancer-order/);
});
