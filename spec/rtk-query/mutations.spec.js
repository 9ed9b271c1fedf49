// @vitest-environment happy-dom
import { tempId } from 'redux-strata';
import { describe, expect, it } from 'vitest';
import { cache, createApp, post, titles, warnings } from './support/app.js';
import { inDevelopment } from '../support/development';

const { insert, merge } = cache.actions;

describe('mutations', () => {
  async function setUp() {
    const app = createApp();
    const list = await app.show('getPosts', 1, { items: [post(1), post(2)] });
    const detail = await app.show('getPost', 1, post(1));
    const rename = (title) => app.mutate('editPost', { id: 1, title });
    return { ...app, list, detail, rename };
  }

  it('shows an answer in every hook, with no refetch', async () => {
    const { list, detail, mutate, send } = await setUp();
    await (await mutate('savePost', 1)).answer({ id: 1, title: 'Saved' });
    expect(titles(list)).toEqual(['Saved', 'Post 2']);
    expect(detail.current.data).toEqual(post(1, { title: 'Saved' }));
    expect(send.sent).toHaveLength(3);
  });

  it('keeps a guess through a poll, and lets the answer correct it', async () => {
    const { list, rename, sending } = await setUp();
    const write = await rename('guess');
    await (await sending(list.current.refetch)).answer({ items: [post(1, { likes: 4 })] });
    expect(list.current.data.items).toEqual([post(1, { title: 'guess', likes: 4 })]);
    await write.answer(post(1, { title: 'Guess' }));
    expect(list.current.data.items).toEqual([post(1, { title: 'Guess', likes: 4 })]);
  });

  // Each step is the write that ends, whether it succeeds, and the title that is shown then.
  it.each([
    [
      ['A', false, 'B'],
      ['B', false, 'Post 1'],
    ],
    [
      ['B', false, 'A'],
      ['A', false, 'Post 1'],
    ],
    [
      ['A', false, 'B'],
      ['B', true, 'B'],
    ],
    [
      ['B', true, 'B'],
      ['A', false, 'B'],
    ],
    [
      ['A', true, 'B'],
      ['B', false, 'A'],
    ],
    [
      ['B', false, 'A'],
      ['A', true, 'A'],
    ],
    [
      ['A', true, 'B'],
      ['B', true, 'B'],
    ],
    [
      ['B', true, 'B'],
      ['A', true, 'B'],
    ],
  ])('settles overlapping guesses: %j, then %j', async (...steps) => {
    const { list, detail, rename, stats } = await setUp();
    const writes = { A: await rename('A'), B: await rename('B') };
    for (const [title, succeeds, shown] of steps) {
      await (succeeds ? writes[title].answer(post(1, { title })) : writes[title].fail());
      expect([titles(list)[0], detail.current.data.title]).toEqual([shown, shown]);
    }
    expect(stats().pending).toBe(0);
  });

  it('keeps both of two writes to one entity, though the later answer lacks the earlier', async () => {
    const { detail, rename, mutate } = await setUp();
    const slow = await rename('Slow');
    await (await mutate('editPost', { id: 1, likes: 1 })).answer(post(1, { likes: 7 }));
    expect(detail.current.data).toEqual(post(1, { title: 'Slow', likes: 7 }));
    await slow.answer(post(1, { title: 'Slow', likes: 7 }));
    expect(detail.current.data).toEqual(post(1, { title: 'Slow', likes: 7 }));
  });

  it('deletes at once, and puts the row back in its place on a failure', async () => {
    const { list, detail, mutate } = await setUp();
    const refused = await mutate('deletePost', 1);
    expect([titles(list), detail.current.data]).toEqual([['Post 2'], null]);
    await refused.fail();
    expect(list.current.data.items).toEqual([post(1), post(2)]);
    await (await mutate('deletePost', 1)).answer(null);
    expect(titles(list)).toEqual(['Post 2']);
  });

  it('gives a guessed entity the id in the answer', async () => {
    const { list, mutate } = await setUp();
    const id = tempId();
    const member = { key: 'api/getPosts(1)', path: 'items', type: 'Post', id, position: 'start' };
    const write = await mutate('guess', [
      merge({ Post: post(id, { title: 'New' }) }),
      insert(member),
    ]);
    expect(titles(list)).toEqual(['New', 'Post 1', 'Post 2']);
    await write.answer(post(3));
    expect(list.current.data.items).toEqual([post(3), post(1), post(2)]);
  });

  it('takes back the guess of a mutation that is aborted', async () => {
    const { api, list, dispatch, step } = await setUp();
    const { value } = await dispatch(api.endpoints.editPost.initiate({ id: 1, title: 'Guess' }));
    await step(() => value.abort());
    expect(titles(list)).toEqual(['Post 1', 'Post 2']);
  });

  it('sends a mutation whose guess is wrong, and commits a guess whose answer is', async () => {
    const { list, mutate, rename, stats } = await setUp();
    await (await mutate('guess', [merge({ Psot: { id: 2 } })])).answer(post(2, { title: 'Sent' }));
    await (await rename('Guess')).answer([]);
    expect(titles(list)).toEqual(['Guess', 'Sent']);
    expect(stats().pending).toBe(0);
    if (inDevelopment)
      expect(warnings.splice(0)).toEqual([
        expect.stringMatching(/"guess".*Psot/),
        expect.stringMatching(/"editPost".*shape-mismatch/),
      ]);
  });
});
