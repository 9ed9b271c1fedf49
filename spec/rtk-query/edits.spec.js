// @vitest-environment happy-dom
import { describe, expect, it } from 'vitest';
import { cache, createApp, isOldest, post, titles } from './support/app.js';

const { insert, merge } = cache.actions;

async function setUp() {
  const app = createApp();
  const list = await app.show('getPosts', 1, { items: [post(1), post(2)], total: 2 });
  const detail = await app.show('getPost', 1, post(1));
  const update = async (...args) =>
    (await app.dispatch(app.api.util.updateQueryData(...args))).value;
  return { ...app, list, detail, update };
}

describe("the app's own edits", () => {
  it('shows updateQueryData everywhere, and its undo', async () => {
    const { list, update, step } = await setUp();
    const { undo } = await update('getPost', 1, (draft) => {
      draft.title = 'Edited';
      draft.pinned = true;
    });
    expect(list.current.data.items[0]).toEqual(post(1, { title: 'Edited', pinned: true }));
    await step(undo);
    expect(list.current.data.items[0]).toStrictEqual(post(1));
  });

  it('takes an edit of one of several copies of an entity', async () => {
    const { list, update } = await setUp();
    await update('getPosts', 1, (draft) => void (draft.items[0].author.name = 'Countess'));
    expect(list.current.data.items.map(({ author }) => author.name)).toEqual([
      'Countess',
      'Countess',
    ]);
  });

  it('keeps inverse links in step with an edit', async () => {
    const { show, update } = await setUp();
    const profile = await show('getUser', 7, { id: 7, posts: [{ id: 1 }, { id: 2 }] });
    await update('getPost', 1, (draft) => void (draft.author = { id: 8, name: 'Grace' }));
    expect(profile.current.data.posts.map(({ id }) => id)).toEqual([2]);
  });

  it('keeps the other fields of an entity that an edit replaces with fewer', async () => {
    const { detail, update } = await setUp();
    await update('getPosts', 1, (draft) => void (draft.items[0] = { id: 1, title: 'Short' }));
    expect(detail.current.data).toEqual(post(1, { title: 'Short' }));
  });

  it('confirms none of the guesses that the edited data showed', async () => {
    const { list, update, mutate, dispatch } = await setUp();
    await dispatch(merge({ Post: post(9) }));
    const writes = [
      await mutate('editPost', { id: 1, title: 'Guess' }),
      await mutate('deletePost', 2),
      await mutate('guess', [
        insert({ key: 'api/getPosts(1)', path: 'items', type: 'Post', id: 9 }),
      ]),
    ];
    await update('getPosts', 1, (draft) => {
      draft.items[0].likes = 5;
      draft.items.push(post(3));
      draft.total++;
    });
    expect(titles(list).sort()).toEqual(['Guess', 'Post 3', 'Post 9']);
    for (const write of writes) await write.fail();
    expect(list.current.data).toEqual({
      items: [post(1, { likes: 5 }), post(2), post(3)],
      total: 3,
    });
  });

  it('lets a refetch from before an edit bring its rows, but not undo the fields', async () => {
    const { list, update, sending } = await setUp();
    const refetch = await sending(list.current.refetch);
    await update('getPosts', 1, (draft) => {
      draft.items[0].title = 'Edited';
      draft.total++;
    });
    await refetch.answer({ items: [post(1), post(4)], total: 2 });
    expect(titles(list)).toEqual(['Edited', 'Post 4']);
  });

  it('shows upsertQueryData everywhere, and keeps its entry up to date', async () => {
    const { api, list, store, dispatch } = await setUp();
    await dispatch(api.util.upsertQueryData('getPost', 2, post(2, { title: 'Upserted' })));
    expect(titles(list)).toEqual(['Post 1', 'Upserted']);
    await dispatch(merge({ Post: { id: 2, likes: 1 } }));
    expect(api.endpoints.getPost.select(2)(store.getState()).data.likes).toBe(1);
  });

  it("takes only what an endpoint's merge adds", async () => {
    const { show, mutate, list } = await setUp();
    const log = await show('log', 1, [post(1)]);
    const write = await mutate('editPost', { id: 1, title: 'Guess' });
    await show('log', 2, [post(2, { title: 'New' }), post(3)]);
    await write.fail();
    expect(log.current.data.map(({ title }) => title)).toEqual(['Post 1', 'New', 'Post 3']);
    expect(titles(list)).toEqual(['Post 1', 'New']);
  });
});

it.skipIf(isOldest)('shows upsertQueryEntries everywhere', async () => {
  const { api, list, dispatch } = await setUp();
  const entry = (id) => ({ endpointName: 'getPost', arg: id, value: post(id, { title: 'Both' }) });
  await dispatch(api.util.upsertQueryEntries([entry(1), entry(2)]));
  expect(titles(list)).toEqual(['Both', 'Both']);
});
