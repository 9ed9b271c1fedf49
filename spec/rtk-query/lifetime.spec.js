// @vitest-environment happy-dom
import { sweeperMiddleware, withEntities, withTtl } from 'redux-strata';
import { manualClock } from 'redux-strata/testing/manual';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { cache, createApp, post, titles } from './support/app.js';

const { merge, reset } = cache.actions;
const copy = (state) => JSON.parse(JSON.stringify(state));
const ttl = () => withTtl(cache, { keepUnused: 1000 });

describe('lifetimes', () => {
  /** The api's state in another store, which fetched one list at the given time. */
  async function fetchedAt(now, ...items) {
    vi.useFakeTimers({ now, toFake: ['Date'] });
    onTestFinished(() => vi.useRealTimers());
    const { api, store, sending } = createApp();
    const request = await sending(() => store.dispatch(api.endpoints.getPosts.initiate(1)));
    await request.answer({ items });
    return copy(store.getState().api);
  }

  describe.each([
    ['inside', (ours) => [withEntities(cache), ttl(), ours]],
    ['outside', (ours) => [withEntities(cache), ours, ttl()]],
  ])('and withTtl %s', (_, enhancers) => {
    it('keeps what an entry shows for as long as RTK Query holds it', async () => {
      const clock = manualClock();
      const middleware = [sweeperMiddleware(cache, { clock })];
      const { queries, ...rest } = await fetchedAt(1000, post(1));
      const preloadedState = { api: { ...rest, queries, config: undefined } };
      const app = createApp({ enhancers, middleware, preloadedState });
      await app.dispatch(app.api.util.upsertQueryData('getPost', 2, post(2)));
      await app.step(() => clock.advance(10_000));
      await app.step(() => clock.advance(10_000));
      expect(app.stats()).toEqual({ entities: 3, results: 2, pending: 0 });

      for (const queryCacheKey of ['getPosts(1)', 'getPost(2)']) {
        await app.dispatch(app.api.internalActions.removeQueryResult({ queryCacheKey }));
      }
      await app.step(() => clock.advance(10_000));
      expect(app.stats()).toEqual({ entities: 0, results: 0, pending: 0 });
      expect(JSON.stringify(app.store.getState().cache)).not.toContain('getPost');
    });
  });

  it('forgets its data and its guesses on resetApiState, and ignores late answers', async () => {
    const app = createApp({ enhancers: (ours) => [withEntities(cache), ttl(), ours] });
    await app.dispatch(merge({ Comment: { id: 1 } }));
    const list = await app.show('getPosts', 1, { items: [post(1, { secret: 'Mine' })] });
    const write = await app.mutate('editPost', { id: 1, title: 'Guess' });
    const reload = await app.sending(() => app.store.dispatch(app.api.util.resetApiState()));
    await write.answer(post(1, { secret: 'Mine' }));
    expect(app.stats()).toEqual({ entities: 1, results: 0, pending: 0 });
    await reload.answer({ items: [post(1)] });
    expect(list.current.data).toEqual({ items: [post(1)] });
  });

  it("leaves entries to RTK Query after the cache's reset, without their guesses", async () => {
    const app = createApp({ enhancers: (ours) => [withEntities(cache), ttl(), ours] });
    const list = await app.show('getPosts', 1, { items: [post(1)] });
    const write = await app.mutate('editPost', { id: 1, title: 'Guess' });
    const late = await app.sending(list.current.refetch);
    await app.dispatch(reset());
    expect(list.current.currentData).toEqual({ items: [post(1)] });
    await write.answer(post(1));
    await late.answer({ items: [post(2)] });
    expect(titles(list)).toEqual(['Post 2']);
    expect(app.stats()).toEqual({ entities: 0, results: 0, pending: 0 });
    expect(app.store.getState().cache.usage.retained).toEqual({});

    await (await app.sending(list.current.refetch)).answer({ items: [post(2)] });
    await app.dispatch(merge({ Post: { id: 2, title: 'New' } }));
    expect(titles(list)).toEqual(['New']);
  });

  it("follows the cache again after the cache's reset and then resetApiState", async () => {
    const app = createApp({ enhancers: (ours) => [withEntities(cache), ttl(), ours] });
    const list = await app.show('getPosts', 1, { items: [post(1, { secret: 'Mine' })] });
    await app.dispatch(reset());
    const reload = await app.sending(() => app.store.dispatch(app.api.util.resetApiState()));
    await reload.answer({ items: [post(1)] });
    await app.mutate('editPost', { id: 1, title: 'Guess' });
    expect(list.current.data).toEqual({ items: [post(1, { title: 'Guess' })] });
  });

  it('takes in rehydrated entries, by their age', async () => {
    const older = await fetchedAt(1000, post(1, { title: 'Older' }), post(2));
    const newer = await fetchedAt(3000, post(1, { title: 'Newer' }));
    vi.setSystemTime(2000);
    const app = createApp();
    const detail = await app.show('getPost', 1, post(1));

    await app.dispatch({ type: 'rehydrate', payload: older });
    const list = (await app.step(() => app.mount('getPosts', 1))).value.result;
    expect(titles(list)).toEqual(['Post 1', 'Post 2']);
    await app.dispatch({ type: 'rehydrate', payload: newer });
    expect([titles(list), detail.current.data.title]).toEqual([['Newer'], 'Newer']);
    expect(app.send.sent).toHaveLength(1);
  });

  it('gives the same states from any earlier one, and after a copy through JSON', async () => {
    const log = [];
    const record = (store) => (next) => (action) => {
      const before = store.getState();
      const result = next(action);
      log.push([before, action, store.getState()]);
      return result;
    };
    const app = createApp({ middleware: [record] });
    const list = await app.show('getPosts', 1, { items: [post(1), post(2)] });
    await app.show('getPost', 1, post(1));
    const write = await app.mutate('editPost', { id: 1, title: 'Guess' });
    await (await app.sending(list.current.refetch)).answer({ items: [post(3)] });
    await app.dispatch(merge({ Post: { id: 3, likes: 1 } }));
    await write.fail();

    for (const [before, action, after] of [...log.toReversed(), ...log]) {
      expect(app.reducer(before, action)).toEqual(after);
      expect(copy(app.reducer(copy(before), action))).toEqual(copy(after));
    }
  });
});
