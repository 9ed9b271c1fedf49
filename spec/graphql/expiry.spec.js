import { tempId } from 'redux-strata';
import { dehydrate, hydrate, persist } from 'redux-strata/persist';
import { describe, expect, it } from 'vitest';
import { createApp, tick } from './support/app.js';
import { createBlog } from './support/blog.js';

const POST = '{ post(id: 1) { title votes } }';
const LONG = { keepUnused: 1_000_000 };

describe('stale data', () => {
  it('is fetched again field by field while it is in use, and stays readable', async () => {
    const types = { Post: { ttl: 25_000, fieldTtl: { votes: 10_000 } } };
    const { mount, clock, sent, db } = createApp({ ttl: LONG, cache: { types } });
    const view = mount(POST);
    await clock.advance(100);
    db.posts[0].votes = 4;
    await clock.advance(26_000);
    expect(
      sent()
        .slice(1)
        .map((query) => query.match(/id (.*) } }/)[1]),
    ).toEqual(['votes', 'votes', 'title']);
    expect(view.current).toMatchObject({ stale: false, data: { post: { votes: 4 } } });
    expect(view.history.slice(1).every(({ status }) => status === 'complete')).toBe(true);
    expect(view.history.some(({ stale }) => stale)).toBe(true);

    view.unmount();
    await clock.advance(100_000);
    expect(sent()).toHaveLength(4);
  });

  it('is not given out by fetch', async () => {
    const { client, clock, db } = createApp({ cache: { ttl: 1000 } });
    await client.fetch(POST);
    db.posts[0].votes = 4;
    expect((await client.fetch(POST)).data.post.votes).toBe(0);
    await clock.advance(1000);
    expect((await client.fetch(POST)).data.post.votes).toBe(4);
  });

  it('lasts as long as the server says', async () => {
    const backend = createBlog();
    backend.db.users[0].lifetime = 5000;
    const { mount, clock, sent } = createApp({
      backend,
      ttl: LONG,
      cache: { ttlFieldName: 'lifetime' },
    });
    const view = mount('{ a: user(id: "u1") { name } b: user(id: "u2") { name } }');
    await clock.advance(6000);
    expect(sent().slice(1)).toEqual([
      'query { a: user(id: "u1") { __typename id lifetime name } }',
    ]);
    expect(view.current.data.a).toEqual({ name: 'Ada' });
  });

  it('never loops: not at a lifetime of zero, nor when the refetch fails', async () => {
    const instant = createApp({ ttl: LONG, cache: { ttl: 0 } });
    instant.mount(POST);
    await instant.clock.advance(100_000);
    expect(instant.sent()).toHaveLength(1);

    const { client, mount, clock } = createApp({ ttl: LONG, cache: { ttl: 10_000 } });
    const view = mount(POST);
    await clock.advance(100);
    let attempts = 0;
    client.setTransport(() => Promise.reject(new Error(`Failure ${++attempts}`)));
    await clock.advance(35_000);
    expect(attempts).toBe(3);
    expect(view.current).toMatchObject({ status: 'error', data: { post: { title: 'Post 1' } } });
  });

  it('includes every list of an invalidated type', async () => {
    const { mount, store, cache, db, sent } = createApp();
    const view = mount('{ grid feed(first: 2) { nodes { title } } }');
    await tick();
    db.posts.unshift(db.post(0));
    store.dispatch(cache.actions.invalidate({ type: 'Post' }));
    await tick();
    expect(view.current.data.feed.nodes).toEqual([{ title: 'Post 0' }, { title: 'Post 1' }]);
    expect([sent().length, sent()[1].includes('grid'), view.current.stale]).toEqual([
      2,
      false,
      false,
    ]);
  });

  it('is fetched exactly once more when it is invalidated on its way', async () => {
    const { mount, store, cache, server } = createApp();
    const view = mount(POST);
    server.hold();
    await tick();
    store.dispatch(cache.actions.invalidate());
    await server.held[0].answer();
    expect(view.current.stale).toBe(true);
    await server.held[1].answer();
    expect([view.current.stale, server.held.length]).toEqual([false, 2]);
  });

  it('in an embedded object is not renewed by a query for its other fields', async () => {
    const { client, clock, sent } = createApp({ cache: { types: { Viewer: { ttl: 1000 } } } });
    await client.fetch('{ viewer { unread } }');
    await clock.advance(900);
    await client.fetch('{ viewer { theme } }');
    await clock.advance(200);
    await client.fetch('{ viewer { unread } }');
    expect(sent()).toHaveLength(3);
  });

  it('is kept fresh for a retained result with no reader', async () => {
    const { client, store, cache, clock, sent } = createApp({
      ttl: { keepUnused: 1000 },
      cache: { ttl: 10_000 },
    });
    store.dispatch(cache.actions.retain({ key: client.query(POST).resultKey }));
    await clock.advance(25_000);
    expect(sent()).toHaveLength(3);
  });
});

describe('collection', () => {
  const stats = ({ selectors, store }) => selectors.selectStats(store.getState());

  it('drops the fields and entities that no active query reaches, after the grace period', async () => {
    const app = createApp({ ttl: { keepUnused: 4000 } });
    const { mount, clock, entity, sent } = app;
    const kept = mount('{ post(id: 1) { title } viewer { unread } }');
    const left = mount(
      '{ post(id: 1) { votes author { name } } user(id: "u2") { name } viewer { search(text: "3") { id } } }',
    );
    await clock.advance(20_000);
    left.unmount();
    await clock.advance(3000);
    // A read would count as a use, and start the grace period again.
    expect(JSON.stringify(app.store.getState())).toContain('Ada');

    await clock.advance(3000);
    expect(entity('Post', 1)).toEqual({ __typename: 'Post', id: '1', title: 'Post 1' });
    expect([entity('User', 'u1'), entity('User', 'u2'), entity('Post', 3)]).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
    expect([kept.history.length, sent().length]).toEqual([2, 1]);

    kept.unmount();
    await clock.advance(6000);
    expect(stats(app)).toEqual({ entities: 0, results: 0, pending: 0 });
  });

  it('spares what a query holds that never had to fetch, and what @cached or a fragment shows', async () => {
    const { client, mount, watch, clock, sent } = createApp({ ttl: { keepUnused: 4000 } });
    await client.fetch('{ grid posts { title votes author { name } } }');
    const views = [
      mount('{ grid }'),
      mount('{ one @cached(type: "Post", id: 2) { votes } }'),
      watch(() => client.readFragment('fragment F on Post { author { name } }', 3)),
    ];
    await clock.advance(60_000);
    expect([...views.map(({ history }) => history.length), sent().length]).toEqual([1, 1, 1, 1]);
    expect(client.readFragment('fragment F on Post { id }', 1)).toBeUndefined();
  });

  it('does not let old variables pile up under a query that stays mounted', async () => {
    const app = createApp({ backend: createBlog({ posts: 30 }), ttl: { keepUnused: 4000 } });
    const view = app.mount('query ($id: ID!) { post(id: $id) { title } }', {
      variables: { id: 1 },
    });
    for (let id = 2; id <= 30; id++) {
      view.current.setVariables({ id });
      await app.clock.advance(1000);
    }
    expect(stats(app).entities).toBeLessThan(9);
    await app.clock.advance(20_000);
    expect([stats(app).entities, view.current.data.post.title]).toEqual([2, 'Post 30']);
  });

  it('goes on while mutations keep editing a list at the root', async () => {
    const { client, mount, clock, entity } = createApp({ ttl: { keepUnused: 4000 } });
    const vote = (_, __, { posts }) => ({ posts: posts.reverse() });
    mount('{ posts { id } }', { mutationHandlers: { vote } });
    await client.fetch('{ user(id: "u2") { name } }');
    for (let second = 0; second < 10; second++) {
      await client.mutate('vote', { variables: { id: 1 } });
      await clock.advance(1000);
    }
    expect(entity('User', 'u2')).toBeUndefined();
  });

  it('spares every field of a retained entity until it is released', async () => {
    const { client, mount, clock, entity, store, cache } = createApp({ ttl: { keepUnused: 4000 } });
    mount('{ post(id: 1) { title } }');
    await client.fetch('{ post(id: 1) { votes author { name } } }');
    store.dispatch(cache.actions.retain({ type: 'Post', id: 1 }));
    await clock.advance(20_000);
    expect(entity('Post', 1)).toMatchObject({ votes: 0, author: { name: 'Ada' } });
    store.dispatch(cache.actions.release({ type: 'Post', id: 1 }));
    await clock.advance(6000);
    expect(Object.keys(entity('Post', 1))).toEqual(['__typename', 'id', 'title']);
  });

  it('takes the least recently used first when the cache is over its limit', async () => {
    const { client, clock, entity } = createApp({ ttl: { ...LONG, maxEntities: 3 } });
    for (const id of [1, 2, 3]) {
      await client.fetch(`{ post(id: ${id}) { title } }`);
      await clock.advance(1000);
    }
    expect([1, 2, 3].map((id) => !!entity('Post', id))).toEqual([false, true, true]);
  });
});

describe('another store', () => {
  const TITLES = '{ posts { id title } }';

  it('shows hydrated data with no fetch', async () => {
    const server = createApp();
    await server.client.fetch('{ feed(first: 2) { nodes { title } } }');
    const { client, store, cache, sent } = createApp();
    store.dispatch(
      hydrate(cache, JSON.parse(JSON.stringify(dehydrate(server.cache, server.store.getState())))),
    );
    expect(client.query('{ feed(first: 2) { nodes { title } } }').status).toBe('complete');
    await client.fetch('{ feed(first: 3) { nodes { title } } }');
    expect(sent()).toEqual([expect.stringContaining('after:')]);
  });

  it('sends the mutations that were made offline before a reload, with no handlers registered', async () => {
    const items = new Map();
    const storage = {
      getItem: async (key) => items.get(key) ?? null,
      setItem: async (key, value) => void items.set(key, value),
      removeItem: async (key) => void items.delete(key),
    };
    const backend = createBlog();
    let isOnline = true;
    const online = { isOnline: () => isOnline, subscribe: () => () => {} };
    const before = createApp({ backend, transport: { online } });
    const saving = persist(before.store, before.cache, { storage, locks: false });
    await saving.ready;
    const id = tempId();
    const createPost = (_, created, { posts }) => ({
      posts: [created ?? { id, title: 'Draft' }, ...posts],
    });
    await before.client.fetch(TITLES, { mutationHandlers: { createPost } });
    isOnline = false;
    before.client.mutate('createPost', { variables: { title: 'Draft' } });
    before.client.mutate('rename', {
      variables: { id, title: 'Final' },
      optimisticResponse: { rename: { id, title: 'Final' } },
    });
    await saving.stop();

    const after = createApp({ backend });
    after.server.hold();
    const loading = persist(after.store, after.cache, { storage, locks: false });
    await loading.ready;
    const view = after.mount(TITLES, { localOnly: true });
    await tick();
    expect(view.current.data.posts[0]).toEqual({ id, title: 'Final' });
    await after.server.held[0].answer();
    await tick();
    await after.server.held[1].answer();
    expect(view.current.data.posts.map((post) => `${post.id} ${post.title}`)).toEqual([
      '4 Final',
      '1 Post 1',
      '2 Post 2',
      '3 Post 3',
    ]);
    expect(backend.db.posts).toHaveLength(4);
    await loading.stop();
  });
});
