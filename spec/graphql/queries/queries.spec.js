import { parse } from 'graphql';
import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import { enhance, transportMiddleware, transportOf, withEntities } from 'redux-strata';
import { createClient, defineGraphQLCache, httpTransport } from 'redux-strata/graphql';
import { describe, expect, it } from 'vitest';
import { clientSchemaOf, createApp, tick } from '../support/app.js';
import { createBlog } from '../support/blog.js';
import { startHttpServer } from '../support/servers.js';

const POST = 'query Post($id: ID!) { post(id: $id) { title author { name } comments { body } } }';
const TITLES = '{ posts { id title } }';

describe('a query', () => {
  it('runs over HTTP in a store with only withEntities and the transport', async () => {
    const blog = createBlog();
    const { url } = await startHttpServer(blog);
    const cache = defineGraphQLCache({ schema: clientSchemaOf(blog.schema) });
    const reducer = enhance((state = {}) => state, withEntities(cache));
    const store = createStore(reducer, applyMiddleware(transportMiddleware()));
    const client = createClient({ store, cache, httpTransport: httpTransport(url) });

    client.query('{ user(id: "u1") { name } }');
    await transportOf(store).whenLoaded();
    expect(client.query('{ user(id: "u1") { name } }').data).toEqual({ user: { name: 'Ada' } });
  });

  it('keeps its shape while loading, and dispatches nothing during the call', async () => {
    const { client, actions } = createApp();
    const first = client.query(POST, { variables: { id: 1 } });
    expect(first).toMatchObject({ status: 'loading', error: undefined });
    expect(first.data).toEqual({ post: { title: null, author: { name: null }, comments: [] } });
    expect(actions).toEqual([]);

    await tick();
    const { data, status } = client.query(POST, { variables: { id: 1 } });
    expect(status).toBe('complete');
    expect(data.post).toEqual({
      title: 'Post 1',
      author: { name: 'Ada' },
      comments: [{ body: 'x' }, { body: 'y' }, { body: 'z' }],
    });
  });

  it('is the same object until its data changes, and so is each unchanged row', async () => {
    const { client, cache, store, mount } = createApp();
    const view = mount(TITLES);
    await tick();
    const before = view.current;
    await client.fetch('{ user(id: "u2") { name } }');
    store.dispatch(cache.actions.merge({ Post: { id: '1', votes: 5 } }));
    expect(view.current).toBe(before);

    store.dispatch(cache.actions.merge({ Post: { id: '2', title: 'Two' } }));
    const same = view.current.data.posts.map((post, index) => post === before.data.posts[index]);
    expect(same).toEqual([true, false, true]);
  });

  it('changes no identity when a refetch brings the same data', async () => {
    const { mount, server } = createApp();
    const view = mount('{ posts { createdAt meta tags author { address { city } } } }');
    await tick();
    const { data, refetch } = view.current;
    const reply = refetch();
    await Promise.resolve();
    expect(view.current.status).toBe('loading');
    expect((await reply).data).toBe(data);
    expect(view.current).toMatchObject({ status: 'complete' });
    expect(server.requests).toHaveLength(2);
  });

  it('takes a DocumentNode, and picks one of several operations', async () => {
    const { client } = createApp();
    const document = parse('query A { grid } query B { echo(value: { a: [1, "$x"] }) }');
    expect((await client.fetch(document, { operationName: 'A' })).data).toEqual({
      grid: [[1, null], null, []],
    });
    expect((await client.fetch(document, { operationName: 'B' })).data).toEqual({
      echo: { a: [1, '$x'] },
    });
  });

  it('reads names that only start like a keyword', async () => {
    const query =
      '{ ...online } fragment online on Query { echo(value: [nullable, "only", true]) }';
    const { data } = await createApp().client.fetch(query);
    expect(data).toEqual({ echo: ['nullable', 'only', true] });
  });

  it('gives a Dog the fields of a fragment on Animal, and reads it again from the cache', async () => {
    const { client, server } = createApp();
    const query =
      '{ animal(id: "a2") { ...A ...C } } fragment A on Animal { name } fragment C on Cat { lives }';
    expect((await client.fetch(query)).data).toEqual({ animal: { name: 'Rex' } });
    expect(client.query(query).status).toBe('complete');
    await tick();
    expect(server.requests).toHaveLength(1);
  });

  it('stores a field by its real name and canonical arguments', async () => {
    const { client, server } = createApp();
    await client.fetch(
      '{ a: user(id: "u1") { pic: avatar(size: 32) } post(id: 1) { title } echo(value: { a: 1, b: 2 }) }',
    );
    const { data } = await client.fetch(
      'query ($v: JSON) { user(id: "u1") { avatar } post(id: "1") { title } echo(value: $v) }',
      { variables: { v: { b: 2, a: 1 } } },
    );
    expect(data.user).toEqual({ avatar: 'Ada@32' });
    expect(server.requests).toHaveLength(1);
  });

  it('gives each set of variables its own answer when both are in flight', async () => {
    const { client, server } = createApp({ client: { batch: false } });
    server.hold();
    const replies = [1, 2].map((id) => client.fetch(POST, { variables: { id } }));
    await tick();
    await server.held[1].answer();
    await server.held[0].answer();
    expect((await Promise.all(replies)).map(({ data }) => data.post.title)).toEqual([
      'Post 1',
      'Post 2',
    ]);
  });

  it('lets the later request win a field, whichever answer comes last', async () => {
    const { client, server, db } = createApp();
    const query = '{ post(id: 1) { title } viewer { unread } }';
    server.hold();
    client.query(`${query.slice(0, -1)} viewer { theme } }`);
    await tick();
    await server.held[0].run();
    db.posts[0].title = 'Newer';
    client.query(query, { forceFetch: true });
    await tick();
    await server.held[1].answer();
    await server.held[0].answer();
    expect(client.query('{ post(id: 1) { title } viewer { unread theme } }').data).toEqual({
      post: { title: 'Newer' },
      viewer: { unread: 2, theme: 'dark' },
    });
    expect(server.requests).toHaveLength(2);
  });

  it('fetches once for forceFetch however often it is called, and never for localOnly', async () => {
    const { client, server, mount } = createApp();
    expect(client.query(TITLES, { localOnly: true })).toMatchObject({
      status: 'idle',
      data: { posts: [] },
    });
    await tick();
    expect(server.requests).toHaveLength(0);

    await client.fetch(TITLES);
    const view = mount(TITLES, { forceFetch: true });
    await tick();
    await tick();
    expect(server.requests).toHaveLength(2);
    expect(view.current.status).toBe('complete');
  });

  it('coerces scalars as it reads, so that the state stays JSON', async () => {
    const query = '{ post(id: 1) { createdAt meta } }';
    const { client, entity } = createApp({
      cache: { coerceTypes: { JSON: ({ stars }) => new Set(stars) } },
    });
    const { post } = (await client.fetch(query)).data;
    expect(post).toEqual({ createdAt: new Date('2020-01-02T03:04:05Z'), meta: new Set([1]) });
    expect(entity('Post', 1).createdAt).toBe('2020-01-02T03:04:05.000Z');

    const plain = createApp({ cache: { coerceTypes: { DateTime: null } } });
    expect((await plain.client.fetch(query)).data.post.createdAt).toBeTypeOf('string');
  });

  it('takes the id field of a type from the options', async () => {
    const types = { Keeper: { idFieldName: 'badge' }, Dog: { idFieldName: null } };
    const { client, entity } = createApp({ cache: { types } });
    await client.fetch('{ search { ... on Keeper { name } ... on Animal { called: name } } }');
    expect([entity('Keeper', 0).name, entity('Cat', 'a1').name, entity('Dog', 'a2')]).toEqual([
      'Kim',
      'Tom',
      undefined,
    ]);
  });

  it('shares its cache with selectors and with handlers of the app’s own actions', async () => {
    const on = {
      liked: ({ payload: id }, read) =>
        app.cache.actions.merge({ Post: { id, votes: read('Post', id).votes + 1 } }),
    };
    const app = createApp({ on });
    const view = app.mount('{ post(id: 1) { votes author { name } } }');
    await tick();
    app.store.dispatch({ type: 'liked', payload: 1 });
    expect(view.current.data.post.votes).toBe(1);
    expect(app.entity('Post', 1).author.name).toBe('Ada');
  });

  it('reads data that was written with no server', () => {
    const { client, cache, store } = createApp();
    store.dispatch(
      cache.actions.write({ document: TITLES, data: { posts: [{ id: '7', title: 'Seed' }] } }),
    );
    expect(client.query(TITLES)).toMatchObject({
      status: 'complete',
      data: { posts: [{ id: '7', title: 'Seed' }] },
    });
  });

  it('filters and then sorts, by alias or field name', async () => {
    const { client } = createApp();
    const { data } = await client.fetch(
      '{ all: posts { id } feed(first: 2) { edges { node { id } } } }',
      {
        filter: { all: ({ id }) => id !== '2' },
        sort: { posts: (a, b) => b.id - a.id, feed: (a, b) => b.id - a.id },
      },
    );
    expect(data.all).toEqual([{ id: '3' }, { id: '1' }]);
    expect(data.feed.edges.map(({ node }) => node.id)).toEqual(['2', '1']);
  });

  it('follows a sort that is written inline, and keeps its identity while the order stays', async () => {
    const { client } = createApp();
    await client.fetch(TITLES);
    const sorted = (sign) =>
      client.query(TITLES, { sort: { posts: (a, b) => sign * (a.id - b.id) } });
    expect(sorted(1)).toBe(sorted(1));
    expect(sorted(-1).data.posts[0].id).toBe('3');
  });

  it('drops an answer that comes after a reset, and fetches again for what is mounted', async () => {
    const { client, cache, store, server, mount, selectors } = createApp();
    server.hold();
    const reply = client.fetch('{ user(id: "u1") { name } }');
    const view = mount(TITLES);
    await tick();
    store.dispatch(cache.actions.reset());
    await server.held[0].answer();
    expect((await reply).error.code).toBe('reset');
    expect(selectors.selectStats(store.getState()).entities).toBe(0);

    expect(server.held[1].request.query).not.toContain('user');
    await server.held[1].answer();
    expect(view.current.data.posts).toHaveLength(3);
  });
});

describe('variables', () => {
  it('are merged by setVariables, for that op and key alone', async () => {
    const { mount } = createApp();
    const query = 'query ($id: ID!, $size: Int) { user(id: $id) { avatar(size: $size) } }';
    const [a, b] = ['a', 'b'].map((key) =>
      mount(query, { op: 'card', key, variables: { id: 'u1', size: 1 } }),
    );
    a.current.setVariables(({ size }) => ({ size: size + 1 }));
    a.current.setVariables(({ size }) => ({ size: size + 1 }));
    await tick();
    expect([a, b].map(({ current }) => current.data.user.avatar)).toEqual(['Ada@3', 'Ada@1']);
  });

  it('can be functions of the data so far', async () => {
    const { client, sent } = createApp();
    const { data } = await client.fetch(
      'query ($by: ID!) { posts { authorId } user(id: $by) { name } }',
      {
        variables: { by: ({ posts }) => posts[0].authorId },
      },
    );
    expect(data.user).toEqual({ name: 'Ada' });
    expect(sent().map((query) => [query.includes('posts'), query.includes('user')])).toEqual([
      [true, false],
      [false, true],
    ]);
  });

  it('make a field wait, with no error, while a required one is undefined', async () => {
    const { mount, sent } = createApp();
    const view = mount('query ($id: ID!) { grid user(id: $id) { name } }');
    await tick();
    expect(view.current).toMatchObject({
      status: 'idle',
      error: undefined,
      data: { user: { name: null } },
    });
    expect(sent()).toEqual(['query { grid }']);

    view.current.setVariables({ id: 'u2' });
    await tick();
    expect(view.current).toMatchObject({ status: 'complete', data: { user: { name: 'Bo' } } });
  });
});

describe('a selector', () => {
  it('reads the state that it is given, and offers one promise while it waits', async () => {
    const { client, store } = createApp();
    const select = client.makeQuerySelector(TITLES);
    const empty = store.getState();
    expect(select(empty).status).toBe('loading');
    expect(select.pending()).toBe(select.pending());
    await select.pending();
    expect(select(store.getState()).data.posts).toHaveLength(3);
    expect(select.pending()).toBeUndefined();
    expect(select(empty).data.posts).toEqual([]);
  });

  it('reads a fragment of one entity, which changes only with that entity', async () => {
    const { client, cache, store, watch } = createApp();
    const ROW = 'fragment Row on Post { title ...By } fragment By on Post { author { name } }';
    await client.fetch(`{ posts { ...Row } search { ... on Animal { name } } } ${ROW}`);
    const rows = ['1', '2'].map((id) => {
      const select = client.makeFragmentSelector(ROW);
      return watch(() => select(store.getState(), id));
    });
    store.dispatch(cache.actions.merge({ Post: { id: '2', title: 'Two' } }));
    expect(rows.map(({ history }) => history.length)).toEqual([1, 2]);
    expect(rows[1].current).toEqual({ title: 'Two', author: { name: 'Ada' } });

    expect(client.readFragment(ROW, '1')).toBe(client.readFragment(ROW, '1'));
    expect(client.readFragment(ROW, '9')).toBeUndefined();
    expect(client.readFragment('fragment N on Animal { name }', 'a2')).toEqual({ name: 'Rex' });
    expect(
      client.readFragment('fragment N on Animal { name }', { type: 'Cat', id: 'a2' }),
    ).toBeUndefined();
  });

  it('remembers a bounded number of idle queries', async () => {
    const { client, cache, store } = createApp();
    const ask = (id) => client.query(POST, { variables: { id }, localOnly: true });
    const first = new WeakRef(ask(0));
    for (let id = 1; id < 1500; id++) {
      if (id % 100 === 0) store.dispatch(cache.actions.merge({ User: { id, name: 'x' } }));
      ask(id);
    }
    await tick();
    globalThis.gc();
    expect(first.deref()).toBeUndefined();
  });
});

describe('@cached', () => {
  it('joins stored entities by id, and never fetches', async () => {
    const { client, cache, store, mount, server } = createApp();
    await client.fetch(TITLES);
    const view = mount(
      'query ($ids: [ID]) { one @cached(type: "Post", id: 2) { title votes } some @cached(type: "[Post]", ids: $ids) { title } }',
      { variables: { ids: [3, 9, 1] } },
    );
    expect(view.current.data).toEqual({
      one: { title: 'Post 2', votes: null },
      some: [{ title: 'Post 3' }, { title: 'Post 1' }],
    });
    store.dispatch(cache.actions.merge({ Post: { id: 9, title: 'Nine' } }));
    await tick();
    expect(view.current.data.some[1]).toEqual({ title: 'Nine' });
    expect([view.current.status, server.requests.length]).toEqual(['complete', 1]);
  });

  it('asks resolveCached for an id, ids or a predicate', async () => {
    const { client, cache, store, mount, sent } = createApp();
    await client.fetch('{ posts { id authorId } user(id: "u1") { name } }');
    const view = mount(
      '{ post(id: 1) { title by @cached(type: "User") { name } like(least: 2) @cached(type: "[Post]") { id } } }',
      {
        resolveCached: {
          by: (post) => post.authorId,
          like:
            (post, { least }) =>
            (other) =>
              other.authorId === post.authorId && other.id >= least,
        },
      },
    );
    await tick();
    expect(sent()[1]).toBe('query { post(id: 1) { __typename id title } }');
    expect(view.current.data.post).toEqual({
      title: 'Post 1',
      by: { name: 'Ada' },
      like: [{ id: '2' }, { id: '3' }],
    });

    store.dispatch(
      cache.actions.merge({
        Post: [
          { id: '10', authorId: 'u1' },
          { id: '2', authorId: 'u2' },
        ],
      }),
    );
    expect(view.current.data.post.like).toEqual([{ id: '3' }, { id: '10' }]);
  });
});

it('fetches after setVariables even if nothing is subscribed', async () => {
  const { client } = createApp();
  const read = () =>
    client.query('query ($n: Int) { list(first: $n) { id } }', { variables: { n: 1 } });
  read();
  await tick();
  read().setVariables({ n: 2 });
  await tick();
  expect([read().status, read().data.list.length]).toEqual(['complete', 2]);
});

it.each([{ sort: () => 0 }, { filter: { posts: true } }, { mutationHandlers: () => {} }])(
  'refuses a query option that is not a map of functions: %o',
  (options) => {
    const { error } = createApp().client.query('{ posts { id } }', options);
    expect([error.code, error.message]).toEqual([
      'bad-option',
      expect.stringContaining(Object.keys(options)[0]),
    ]);
  },
);
