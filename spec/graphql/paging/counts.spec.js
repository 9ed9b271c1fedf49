import { buildSchema } from 'graphql';
import { dehydrate, hydrate } from 'redux-strata/persist';
import { describe, expect, it } from 'vitest';
import { createApp, tick } from '../support/app.js';
import { slice } from '../support/blog.js';

const PAGING = 'first: Int, after: String, last: Int, before: String';
const schema = buildSchema(`
  type Lamp { id: ID!, name: String }
  type Edge { cursor: String!, node: Lamp }
  type PageInfo { hasNextPage: Boolean!, hasPreviousPage: Boolean!, size: Int }
  type Sums { watts: Int }
  type Lamps { total: Int!, sums: Sums, edges: [Edge!]!, nodes: [Lamp], pageInfo: PageInfo! }
  type Room { id: ID!, lamps(${PAGING}): Lamps }
  type Hall { name: String, lamps(${PAGING}): Lamps }
  type Query { lamps(${PAGING}): Lamps, rooms: [Room!]!, hall: Hall }
  type Mutation { drop(id: ID!): ID, add(id: ID!): Lamp }
  type Subscription { lamp(id: ID): Lamp }`);

function setUp(options) {
  const lamp = (id) => ({ id, cursor: id, name: `Lamp ${id}` });
  let all = [...'12345678'].map(lamp);
  function lamps(args) {
    const page = slice(all, args);
    return {
      ...page,
      sums: { watts: all.length * 40 },
      pageInfo: { ...page.pageInfo, size: all.length },
    };
  }
  const rootValue = {
    lamps,
    rooms: [{ id: 'r', lamps }],
    hall: { name: 'Hall', lamps },
    drop: ({ id }) => ((all = all.filter((it) => it.id !== id)), id),
    add: ({ id }) => (all.unshift(lamp(id)), all[0]),
  };
  const app = createApp({ backend: { schema, rootValue }, ...options });
  const { store, cache, server } = app;
  const place = (id) => ({
    parent: cache.root,
    path: cache.fieldKey('Query', 'lamps', { first: 1 }),
    type: 'Lamp',
    id,
  });
  return {
    ...app,
    place,
    remove: (id) => store.dispatch(cache.actions.remove({ Lamp: rootValue.drop({ id }) })),
    mutate: (name, id, more) => app.client.mutate(name, { variables: { id }, ...more }),
    /** Gives the number of queries that `change` sets off. */
    async cost(change) {
      await tick();
      server.requests.length = 0;
      await change();
      await app.clock.advance(5000);
      return server.requests.filter(({ query }) => query.startsWith('query')).length;
    },
    async expectRight({ current }, query, variables) {
      const { data } = await server.execute({ query, variables });
      expect(current).toMatchObject({ status: 'complete', stale: false });
      expect(current.data).toEqual(data);
    },
  };
}

const ALL = '{ lamps(first: 20) { total edges { node { id } } } }';
const SOME = 'query ($n: Int) { lamps(first: $n) { total nodes { id } } }';

describe('a count is fetched again, once,', () => {
  const without = (id) => (variables, _, data) => {
    data.lamps.edges = data.lamps.edges.filter(({ node }) => node.id !== id);
    return data;
  };

  it.each([
    ['a plain action removes a node', ({ remove }) => remove('2')],
    [
      'a guess removes one',
      ({ mutate, cache }) =>
        mutate('drop', '2', { optimistic: [cache.actions.remove({ Lamp: '2' })] }),
    ],
    ['a handler takes one out', ({ mutate }) => mutate('drop', '2'), { drop: without('2') }],
    [
      'a handler adds the one of an answer',
      ({ mutate }) => mutate('add', '0'),
      { add: (_, node, data) => (node && data.lamps.edges.unshift({ node }), data) },
    ],
    [
      'a guess detaches one',
      ({ mutate, cache, place }) =>
        mutate('drop', '2', { optimistic: [cache.actions.detach(place('2'))] }),
    ],
    [
      'a guess inserts one',
      ({ mutate, cache, place }) =>
        mutate('add', '0', {
          optimistic: [
            cache.actions.merge({ Lamp: { id: '0' } }),
            cache.actions.insert({ ...place('0'), position: 'start' }),
          ],
        }),
    ],
    [
      'a push removes one',
      ({ client, rootValue }) =>
        client.query('{ lamp(id: "2") @live { id } }', {
          subscriber: (_, id, { upsert, remove }) =>
            queueMicrotask(() => (upsert({ id }), remove(rootValue.drop({ id })))),
        }),
    ],
  ])('when %s', async (_, change, mutationHandlers) => {
    const app = setUp({ ttl: {} });
    const view = app.mount(ALL, { mutationHandlers });
    expect(await app.cost(() => change(app))).toBe(1);
    expect(view.current.data.lamps.total).not.toBe(8);
    await app.expectRight(view, ALL);
  });

  describe.each([
    ['that is loaded', '1'],
    ['beyond the loaded pages', '5'],
  ])('for a removed node %s', (_, id) => {
    it.each([
      '{ lamps { total } }',
      '{ lamps(first: 0) { total } }',
      '{ lamps(first: 2) { total nodes { id } } }',
      '{ lamps(last: 2) { total nodes { id } } }',
      '{ lamps(first: 2) { sums { watts } nodes { id } } }',
      '{ lamps(first: 2) { pageInfo { size } nodes { id } } }',
      '{ rooms { lamps(first: 2) { total nodes { id } } } }',
      '{ hall { name lamps(first: 2) { total nodes { id } } } }',
    ])('in %s', async (query) => {
      const app = setUp();
      const view = app.mount(query);
      expect(await app.cost(() => app.remove(id))).toBe(1);
      await app.expectRight(view, query);
    });
  });

  it('when a node beyond the loaded pages is detached', async () => {
    const app = setUp();
    const view = app.mount(SOME, { variables: { n: 2 } });
    const optimistic = [app.cache.actions.detach(app.place('5'))];
    expect(await app.cost(() => app.mutate('drop', '5', { optimistic }))).toBe(1);
    await app.expectRight(view, SOME, { n: 2 });
  });

  it('when a node is inserted into a list of which only the count is cached', async () => {
    const app = setUp();
    const view = app.mount('{ lamps { total } }');
    const optimistic = [app.cache.actions.insert(app.place('0'))];
    expect(await app.cost(() => app.mutate('add', '0', { optimistic }))).toBe(1);
    expect(view.current.data.lamps.total).toBe(9);
  });

  it('with one page, however many are loaded', async () => {
    const app = setUp();
    const view = app.mount(SOME, { variables: { n: 2 } });
    for (const n of [4, 6]) await app.cost(() => view.current.setVariables({ n }));
    expect(await app.cost(() => app.remove('8'))).toBe(1);
    await app.expectRight(view, SOME, { n: 6 });
  });

  it('when its answer was on its way during the removal', async () => {
    const app = setUp();
    app.server.hold();
    const view = app.mount(SOME, { variables: { n: 2 } });
    await tick();
    const [early] = app.server.held;
    await early.run();
    app.server.hold(false);
    expect(await app.cost(() => (app.remove('5'), early.answer()))).toBe(1);
    await app.expectRight(view, SOME, { n: 2 });
  });

  it('when a handler adds to one that may have the write in it already', async () => {
    const app = setUp();
    const add = (_, node, data) => (node && data.lamps.total++, data);
    const view = app.mount(ALL, { mutationHandlers: { add } });
    await tick();
    app.server.hold();
    void view.current.refetch();
    await tick();
    void app.mutate('add', '0');
    await tick();
    app.server.hold(false);
    const [read, write] = app.server.held;
    await write.run();
    await read.answer();
    expect(await app.cost(() => write.answer())).toBe(1);
    await app.expectRight(view, ALL);
  });

  it('and not over and over if that fails', async () => {
    const app = setUp({ ttl: {} });
    const view = app.mount(ALL);
    await tick();
    app.rootValue.lamps = () => Promise.reject(new Error('Down.'));
    expect(await app.cost(() => app.remove('2'))).toBe(1);
    expect(view.current.error.message).toBe('Down.');
  });
});

describe('a count that nobody shows stays stale', () => {
  const inHall = (text) => `{ hall { ${text} } }`;
  const atRoot = (text) => `{ ${text} }`;

  it.each([
    [
      'a further page comes without it',
      atRoot,
      ({ client }) => client.fetch('{ lamps(first: 4) { nodes { id } } }'),
    ],
    [
      'a node is moved',
      atRoot,
      ({ store, cache, place }) =>
        store.dispatch(cache.actions.move({ ...place('1'), position: 0 })),
    ],
    ['the object around it is fetched', inHall, ({ client }) => client.fetch('{ hall { name } }')],
  ])('when %s', async (_, within, change) => {
    const app = setUp();
    const queries = ['total', 'pageInfo { size }'].map((it) =>
      within(`lamps(first: 2) { ${it} nodes { id } }`),
    );
    for (const query of queries) await app.client.fetch(query);
    app.remove('5');
    await change(app);
    for (const query of queries)
      expect(await app.client.fetch(query)).toEqual(await app.server.execute({ query }));
  });
});

it('keeps a count stale in a saved state', async () => {
  const [first, second] = [setUp(), setUp()];
  await first.client.fetch(ALL);
  first.remove('2');
  second.rootValue.drop({ id: '2' });
  second.store.dispatch(hydrate(second.cache, dehydrate(first.cache, first.store.getState())));
  expect((await second.client.fetch(ALL)).data.lamps.total).toBe(7);
});

describe('nothing is fetched', () => {
  it('for a query that shows no count', async () => {
    const app = setUp();
    await app.client.fetch(ALL);
    const view = app.mount('{ lamps(first: 20) { nodes { id } pageInfo { hasNextPage } } }');
    expect(await app.cost(() => app.remove('2'))).toBe(0);
    expect(view.current.stale).toBe(false);
  });

  it('when a handler keeps the count itself', async () => {
    const app = setUp();
    function add(_, node, data) {
      if (node)
        data.lamps = { total: data.lamps.total + 1, edges: [{ node }, ...data.lamps.edges] };
      return data;
    }
    const view = app.mount(ALL, { mutationHandlers: { add } });
    expect(await app.cost(() => app.mutate('add', '0'))).toBe(0);
    await app.expectRight(view, ALL);
  });

  it.each([
    ['a removal is repeated', ({ actions }) => actions.remove({ Lamp: '2' })],
    ['an insert is repeated', ({ actions }, place) => actions.insert(place('1'))],
    ['a node is moved', ({ actions }, place) => actions.move(place('1'))],
    ['another type is removed', ({ actions }) => actions.remove({ Room: 'r' })],
  ])('when %s', async (_, action) => {
    const app = setUp();
    app.mount(ALL);
    await app.cost(() => app.remove('2'));
    expect(await app.cost(() => app.store.dispatch(action(app.cache, app.place)))).toBe(0);
  });

  it('when the removal is refused', async () => {
    const app = setUp();
    const view = app.mount(ALL);
    app.rootValue.drop = () => Promise.reject(new Error('No.'));
    const optimistic = [app.cache.actions.remove({ Lamp: '2' })];
    expect(await app.cost(() => app.mutate('drop', '2', { optimistic }))).toBe(0);
    await app.expectRight(view, ALL);
  });
});
