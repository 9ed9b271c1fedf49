import { describe, expect, it } from 'vitest';
import { tick } from '../support/app.js';
import { setUp } from '../support/paging.js';

describe.each([
  ['a list', 'rows(limit: 3) { convoy(first: $n) { nodes { id name } } }', 'node'],
  [
    'a connection',
    'fleet(last: 3, before: "c9") { nodes { convoy(first: $n) { nodes { id name } } } }',
    'boat',
  ],
])('a connection under each item of %s, whose items can be looked up,', (_, selection, lookup) => {
  const query = `query ($n: Int) { ${selection} }`;

  async function scrolled() {
    const app = setUp({ cache: { lookups: { nodes: 'ids', [lookup]: 'id' } } });
    app.db.cap = 3;
    const view = app.mount(query, { variables: { n: 2 } });
    for (const n of [2, 4, 6]) {
      view.current.setVariables({ n });
      await app.load(query, n);
    }
    async function check() {
      await app.load(query, 6);
      app.db.cap = Infinity;
      const { data } = await app.server.execute({ query, variables: { n: 6 } });
      expect(view.current).toMatchObject({ status: 'complete', stale: false, data });
    }
    return { ...app, view, check };
  }

  it('goes on from each parent’s own cursor, in one request for each step', async () => {
    const { server, check } = await scrolled();
    await check();
    expect(server.requests).toHaveLength(3);
  });

  it.each([
    ['a refetch', ({ view }) => view.current.refetch()],
    ['an invalidation', ({ store, cache }) => store.dispatch(cache.actions.invalidate())],
    [
      'a reset',
      ({ store, cache, view }) => (
        store.dispatch(cache.actions.reset()),
        view.current.setVariables({ n: 6 })
      ),
    ],
  ])('is walked again after %s', async (_, renew) => {
    const app = await scrolled();
    app.db.remove(app.db.boats.at(lookup === 'node' ? 6 : -2).id);
    await renew(app);
    await app.check();
  });

  it('renews the list when a look-up does not find one of its items', async () => {
    const { db, load, server } = setUp({ cache: { lookups: { [lookup]: 'id' } } });
    db.cap = 3;
    await load(query, 2);
    db.remove(lookup === 'node' ? 2 : 6);
    const { data } = await load(query, 4);
    db.cap = Infinity;
    expect(data).toEqual((await server.execute({ query, variables: { n: 4 } })).data);
  });

  it('asks for the full count if the look-up finds nothing', async () => {
    const { agrees, rootValue } = setUp({ cache: { lookups: { [lookup]: 'id' } } });
    rootValue[lookup] = () => null;
    for (const n of [2, 4]) await agrees(query, { n });
  });
});

it('renews, in a refetch, the lists under the later pages of another', async () => {
  const { client, agrees, db } = setUp({ cache: { lookups: { node: 'id' } } });
  const query =
    'query ($n: Int) { fleet(first: $n) { nodes { convoy(first: $n) { nodes { id } } } } }';
  for (const n of [2, 4]) await agrees(query, { n });
  db.remove(8);
  await client.query(query, { variables: { n: 4 } }).refetch();
  await agrees(query, { n: 4 });
});

describe('a list under several parents', () => {
  const CONVOY = 'convoy(first: $n) { nodes { id name } }';
  const ROWS = `query ($n: Int) { rows(limit: 2) { ${CONVOY} } }`;

  it.each([
    [
      'an interface and its member',
      `leaders { ${CONVOY} ... on Boat { convoy(first: $n) { total } } }`,
    ],
    ['each member of a union', `vessels { ... on Boat { ${CONVOY} } ... on Tug { ${CONVOY} } }`],
    ['a fragment on an interface', `vessels { ... on Leader { ${CONVOY} } }`],
  ])('keeps to its step where it is selected by %s', async (_, selection) => {
    const { agrees, store, cache, db } = setUp({ cache: { lookups: { node: 'id' } } });
    const query = `query ($n: Int) { ${selection} }`;
    db.cap = 2;
    for (const n of [2, 4]) await agrees(query, { n });
    for (const action of [cache.actions.invalidate(), cache.actions.reset()]) {
      db.remove(db.boats[3].id);
      store.dispatch(action);
      await agrees(query, { n: 4 });
    }
  });

  it('gives a look-up the id in the type that it takes', async () => {
    const { agrees, db } = setUp({ cache: { lookups: { boatByNumber: 'number' } } });
    db.cap = 2;
    for (const n of [2, 4]) await agrees(ROWS, { n });
  });

  it('does not fail with the look-up of a parent that is gone', async () => {
    const { agrees, db, rootValue } = setUp({ cache: { lookups: { node: 'id' } } });
    rootValue.node = (args) => rootValue.boat(args) ?? new Error('Not found.');
    db.cap = 2;
    await agrees(ROWS, { n: 2 });
    db.remove(1);
    await agrees(ROWS, { n: 4 });
  });

  it('is asked for with its full count where look-ups are forbidden', async () => {
    const { agrees, rootValue } = setUp({ cache: { lookups: { node: 'id' } } });
    rootValue.node = () => new Error('Forbidden.');
    for (const n of [2, 4]) await agrees(ROWS, { n });
  });

  it('goes on past a field that always fails', async () => {
    const { mount, expected, db } = setUp({ cache: { lookups: { node: 'id' } } });
    const query = ROWS.replace('name', 'flag');
    db.boats[2].flag = () => new Error('No flag.');
    db.cap = 2;
    const view = mount(query, { variables: { n: 2 } });
    await tick();
    view.current.setVariables({ n: 4 });
    await tick();
    expect(view.current).toMatchObject({ status: 'error', data: await expected(query, { n: 4 }) });
  });
});
