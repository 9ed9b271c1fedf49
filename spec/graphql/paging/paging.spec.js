import { buildSchema } from 'graphql';
import { describe, expect, it } from 'vitest';
import { createApp, tick } from '../support/app.js';
import { createBlog, slice } from '../support/blog.js';

const ARGS = '$tag: String, $first: Int, $after: String, $last: Int, $before: String';
const GIVEN = 'tag: $tag, first: $first, after: $after, last: $last, before: $before';

const kinds = [
  {
    kind: 'a connection',
    query: `query (${ARGS}) { feed(${GIVEN}) { nodes { id } pageInfo { hasNextPage hasPreviousPage } } }`,
    show: ({ data: { feed } }) => ({ ids: feed.nodes.map(({ id }) => +id), ...feed.pageInfo }),
  },
  {
    kind: 'a plain list',
    query: `query (${ARGS}) { list(${GIVEN}) { id } }`,
    show: ({ data, pageInfo }) => ({ ids: data.list.map(({ id }) => +id), ...pageInfo.list }),
  },
];

const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index);
const given = (args) =>
  Object.fromEntries(Object.entries(args).filter(([, value]) => value != null));

describe.each(kinds)('paging $kind', ({ query, show }) => {
  function setUp(posts = 11, options) {
    const app = createApp({ backend: createBlog({ posts }), ...options });
    const load = async (variables, more) => {
      await app.client.fetch(query, { variables, ...more });
      return show(app.client.query(query, { variables }));
    };
    return { ...app, load, calls: () => app.db.calls.map(given) };
  }

  it('asks only for the rest when the count is raised, with all the other variables', async () => {
    const { mount, calls } = setUp();
    const view = mount(query, { variables: { tag: 'odd', first: 2 } });
    await tick();
    const [row] = view.current.data.list ?? view.current.data.feed.nodes;
    view.current.setVariables(({ first }) => ({ first: first + 3 }));
    expect([view.current.status, show(view.current).ids]).toEqual(['loading', [1, 3]]);
    await tick();
    expect(calls()).toEqual([
      { tag: 'odd', first: 2 },
      { tag: 'odd', first: 3, after: 'c3' },
    ]);
    expect(show(view.current)).toEqual({
      ids: [1, 3, 5, 7, 9],
      hasNextPage: true,
      hasPreviousPage: false,
    });
    expect((view.current.data.list ?? view.current.data.feed.nodes)[0]).toBe(row);
  });

  it('pages from the back too', async () => {
    const { load, calls } = setUp();
    await load({ last: 2 });
    expect(await load({ last: 4 })).toEqual({
      ids: range(8, 11),
      hasNextPage: false,
      hasPreviousPage: true,
    });
    expect(calls()[1]).toEqual({ last: 2, before: 'c10' });
  });

  it('holds each item once when the page after a cursor is loaded twice', async () => {
    const { load, calls } = setUp();
    await load({ first: 3 });
    await load({ first: 3, after: 'c3' });
    expect(await load({ first: 3, after: 'c3' }, { forceFetch: true })).toEqual({
      ids: [4, 5, 6],
      hasNextPage: true,
      hasPreviousPage: true,
    });
    expect((await load({ first: 6 })).ids).toEqual(range(1, 6));
    expect(calls()).toHaveLength(3);
  });

  it('keeps a page from the middle apart, and can raise its count', async () => {
    const { load, calls } = setUp();
    await load({ first: 2, after: 'c5' });
    expect((await load({ first: 4, after: 'c5' })).ids).toEqual(range(6, 9));
    expect((await load({ first: 2 })).ids).toEqual([1, 2]);
    expect((await load({ last: 2, before: 'c5' })).ids).toEqual([3, 4]);
    expect(calls()[1]).toEqual({ first: 2, after: 'c7' });
  });

  it('shows ten rows and the true end after a deletion from eleven', async () => {
    const { load, calls, store, cache } = setUp();
    await load({ first: 10 });
    await load({ first: 20 });
    store.dispatch(cache.actions.remove({ Post: '4' }));
    const ids = range(1, 11).filter((id) => id !== 4);
    for (const first of [10, 20])
      expect(await load({ first })).toMatchObject({ ids, hasNextPage: false });
    expect(calls()).toHaveLength(2);
  });

  it('joins the front and the back when they overlap', async () => {
    const { load, calls } = setUp();
    await load({ first: 6 });
    await load({ last: 6 });
    expect(await load({ first: 50 })).toEqual({
      ids: range(1, 11),
      hasNextPage: false,
      hasPreviousPage: false,
    });
    expect((await load({ last: 9 })).ids).toEqual(range(3, 11));
    expect(calls()).toHaveLength(2);
  });

  it('knows the whole list from a short page, even after JSON', async () => {
    const first = setUp(3);
    await first.load({ first: 5 });
    const { load, calls } = setUp(3, { state: JSON.parse(JSON.stringify(first.store.getState())) });
    expect(await load({ last: 2 })).toEqual({
      ids: [2, 3],
      hasNextPage: false,
      hasPreviousPage: true,
    });
    expect(await load({ first: 2 })).toEqual({
      ids: [1, 2],
      hasNextPage: true,
      hasPreviousPage: false,
    });
    expect(calls()).toEqual([]);
  });

  it('keeps later pages when the first is fetched again and has gained an item', async () => {
    const { load, calls, db } = setUp();
    await load({ first: 6 });
    db.posts.unshift(db.post(0));
    await load({ first: 3 }, { forceFetch: true });
    expect((await load({ first: 7 })).ids).toEqual(range(0, 6));
    expect(calls()).toHaveLength(2);
  });

  it('starts afresh when the first page no longer meets what was cached', async () => {
    const { load, db } = setUp();
    await load({ first: 20 });
    db.posts.unshift(...[21, 22, 23].map((n) => db.post(n)));
    await load({ first: 2 }, { forceFetch: true });
    expect((await load({ first: 5 })).ids).toEqual([21, 22, 23, 1, 2]);
  });
});

describe('paging', () => {
  it('gives each parent its own page', async () => {
    const { client, db } = createApp({ backend: createBlog({ posts: 2 }) });
    const ask = (n) =>
      client.fetch('query ($n: Int) { posts { replies(first: $n) { id } } }', { variables: { n } });
    await ask(1);
    expect((await ask(2)).data.posts.map(({ replies }) => replies.map(({ id }) => id))).toEqual([
      ['1x', '1y'],
      ['2x', '2y'],
    ]);
    expect(db.calls.at(-1)).toEqual({ first: 2 });
  });

  it('goes on until the count is met when the server caps its pages', async () => {
    const backend = createBlog({ posts: 11 });
    backend.rootValue.feed = (args) =>
      slice(backend.db.posts, { ...args, first: Math.min(args.first, 2) });
    const query = '{ feed(first: 9) { nodes { id } } }';
    expect((await createApp({ backend }).client.fetch(query)).data.feed.nodes).toHaveLength(9);

    const whole = createApp({ backend, client: { prune: false } });
    expect((await whole.client.fetch(query)).data.feed.nodes).toHaveLength(2);
    expect([whole.client.query(query).status, whole.server.requests.length]).toEqual([
      'complete',
      1,
    ]);
  });

  it('uses the schema’s own words, and its default count', async () => {
    const schema = buildSchema(
      'type Item { id: ID, cursor: String } type Query { items(count: Int = 2, from: String): [Item] }',
    );
    const items = range(1, 5).map((id) => ({ id, cursor: `c${id}` }));
    const rootValue = {
      items: ({ count, from }) => slice(items, { first: count, after: from }).nodes,
    };
    const { client, server } = createApp({
      backend: { schema, rootValue },
      cache: { paginationWords: { first: 'count', after: 'from' } },
    });
    await client.fetch('{ items { id } }');
    expect((await client.fetch('{ items(count: 3) { id } }')).data.items).toHaveLength(3);
    expect(server.requests[1].variables).toEqual({ count: 1, from: 'c2' });
  });

  it('keeps a connection that the server says is null', async () => {
    const backend = createBlog();
    backend.rootValue.feed = null;
    const { client, server } = createApp({ backend });
    for (const first of [1, 2])
      expect((await client.fetch(`{ feed(first: ${first}) { total } }`)).data).toEqual({
        feed: null,
      });
    expect(server.requests).toHaveLength(1);
  });
});
