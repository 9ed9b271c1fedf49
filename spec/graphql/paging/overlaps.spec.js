import { buildSchema } from 'graphql';
import { describe, expect, it } from 'vitest';
import { createApp, tick } from '../support/app.js';
import { slice } from '../support/blog.js';

const PAGING = 'first: Int, after: String, last: Int, before: String';
const schema = buildSchema(`
  type Row { id: ID!, cursor: String }
  type Edge { cursor: String!, node: Row }
  type PageInfo { hasNextPage: Boolean!, hasPreviousPage: Boolean! }
  type Rows { edges: [Edge!]!, nodes: [Row], pageInfo: PageInfo! }
  type Shelf { name: String, feed(${PAGING}): Rows }
  type Query { shelf: Shelf, feed(${PAGING}): Rows, list(${PAGING}): [Row!]!, rows(limit: Int, offset: Int): [Row!]! }
  type Mutation { drop(id: ID!): ID, add(id: ID!): Row }`);

const QUERIES = {
  feed: 'query ($n: Int) { feed(first: $n) { nodes { id } } }',
  list: 'query ($n: Int) { list(first: $n) { id } }',
  rows: 'query ($n: Int) { rows(limit: $n) { id } }',
};

/** Rows 1 to 6, in order of id. No connection has a count, which would get it fetched anyway. */
function setUp() {
  const row = (id) => ({ id, cursor: id });
  let all = [...'123456'].map(row);
  const feed = (args) => slice(all, args);
  const rootValue = {
    feed,
    shelf: { name: 'Top', feed },
    list: (args) => feed(args).nodes,
    rows: ({ limit, offset = 0 }) => all.slice(offset, offset + limit),
    drop: ({ id }) => ((all = all.filter((it) => it.id !== id)), id),
    add: ({ id }) => ((all = [...all, row(id)].sort((a, b) => a.id - b.id)), row(id)),
  };
  const app = createApp({ backend: { schema, rootValue }, ttl: {} });
  const { cache, client, server, clock } = app;
  const { merge, insert, detach, remove } = cache.actions;
  const place = (field, id, outer = []) => ({
    parent: cache.root,
    path: [...outer, cache.fieldKey('Query', field, { [field === 'rows' ? 'limit' : 'first']: 1 })],
    type: 'Row',
    id,
  });
  const mutate = (name, id, ...optimistic) =>
    client.mutate(name, { variables: { id }, optimistic });

  /** Gives the request that `start` sets off, which the server has not run yet. */
  async function hold(start) {
    server.hold();
    start();
    await tick();
    server.hold(false);
    return server.held.pop();
  }
  return {
    ...app,
    hold,
    mutate,
    add: (field, id, position, outer) =>
      mutate('add', id, merge({ Row: row(id) }), insert({ ...place(field, id, outer), position })),
    detach: (field, id) => mutate('drop', id, detach(place(field, id))),
    remove: (id) => mutate('drop', id, remove({ Row: id })),
    /** Has the server run a request before `write`, and answer after it. */
    async overtake(start, write) {
      const request = await hold(start);
      await request.run();
      await write();
      await request.answer();
    },
    async show(query, n, options) {
      const view = app.mount(query, { variables: n && { n }, ...options });
      await tick();
      return view;
    },
    async expectRight(view, query, n) {
      await clock.advance(10_000);
      const { data } = await server.execute({ query, variables: { n } });
      expect(view.current.data).toEqual(data);
      expect(view.current).toMatchObject({ status: 'complete', stale: false });
    },
  };
}

describe.each(Object.entries(QUERIES))('%s ends as the server has it', (field, query) => {
  it.each([false, true])('after an insert during its first load (other data: %s)', async (has) => {
    const app = setUp();
    if (has) await app.show('{ shelf { name } }');
    let view;
    await app.overtake(
      () => (view = app.mount(query, { variables: { n: 2 } })),
      () => app.add(field, '0', 'start'),
    );
    await app.expectRight(view, query, 2);
  });

  it.each(['a guess', 'a handler'])('when %s takes out a row of a late page', async (who) => {
    const app = setUp();
    const view = await app.show(query, 2, {
      mutationHandlers: who === 'a handler' ? { drop() {} } : {},
    });
    await app.overtake(
      () => view.current.setVariables({ n: 4 }),
      () => (who === 'a guess' ? app.detach(field, '3') : app.mutate('drop', '3')),
    );
    await app.expectRight(view, query, 4);
  });

  it('when a page is served after a delete, and answered before it', async () => {
    const app = setUp();
    const view = await app.show(query, 2);
    const page = await app.hold(() => view.current.setVariables({ n: 9 }));
    const write = await app.hold(() => app.remove('1'));
    await write.run();
    await page.answer();
    await write.answer();
    await app.expectRight(view, query, 9);
  });

  it('when a row is added at its end before the rest is loaded', async () => {
    const app = setUp();
    const view = await app.show(query, 2);
    await app.add(field, '9', 'end');
    view.current.setVariables({ n: 4 });
    await app.expectRight(view, query, 4);
  });

  it('with no request, after edits that nothing overlaps', async () => {
    const app = setUp();
    const view = await app.show(query, 9);
    await Promise.all([app.add(field, '0', 'start'), app.detach(field, '2'), app.remove('3')]);
    await app.expectRight(view, query, 9);
    expect(app.sent().filter((it) => it.startsWith('query'))).toHaveLength(1);
  });
});

it('shows an insert made during the first load of a list in an object with no id', async () => {
  const app = setUp();
  const query = '{ shelf { feed(first: 2) { nodes { id } } } }';
  await app.show('{ shelf { name } }');
  let view;
  await app.overtake(
    () => (view = app.mount(query)),
    () => app.add('feed', '0', 'start', ['shelf']),
  );
  await app.expectRight(view, query);
});

describe('a page of its own', () => {
  const AFTER = '{ feed(first: 2, after: "3") { nodes { id } pageInfo { hasNextPage } } }';

  it.each([
    ['has no next page once that is deleted', AFTER, (app) => app.remove('6')],
    ['loses a row that is detached', AFTER, (app) => app.detach('feed', '4')],
    ['shifts with a delete', '{ rows(limit: 2, offset: 3) { id } }', (app) => app.remove('1')],
    [
      'at the back gains a row',
      '{ feed(last: 2) { nodes { id } } }',
      (app) => app.add('feed', '9', 'end'),
    ],
  ])('%s', async (_, query, write) => {
    const app = setUp();
    await app.show(QUERIES.feed, 1);
    const view = await app.show(query);
    await write(app);
    await app.expectRight(view, query);
  });

  it('has no next page once that is deleted, where it is joined to the first', async () => {
    const app = setUp();
    await app.show(QUERIES.feed, 3);
    const view = await app.show(AFTER);
    await app.remove('6');
    await app.expectRight(view, AFTER);
  });

  it('is checked to its end, if it has grown', async () => {
    const app = setUp();
    const query = 'query ($n: Int) { feed(first: $n, after: "1") { nodes { id } } }';
    const view = await app.show(query, 2);
    view.current.setVariables({ n: 4 });
    await tick();
    await app.detach('feed', '5');
    await app.expectRight(view, query, 4);
  });
});
