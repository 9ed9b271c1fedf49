import { describe, expect, it } from 'vitest';
import { tick } from '../support/app.js';
import { createHarbour } from '../support/harbour.js';
import { setUp } from '../support/paging.js';

const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index);
const idsOf = ({ data }) =>
  [...JSON.stringify(data).matchAll(/"id":"(\d+)"/g)].map(([, id]) => +id);
const INFO = 'pageInfo { hasNextPage hasPreviousPage startCursor endCursor }';
const FLEET = 'query ($n: Int) { fleet(first: $n) { nodes { id name } } }';

describe.each([
  ['a connection', FLEET],
  ['a connection with no edges', 'query ($n: Int) { roster(first: $n) { nodes { id name } } }'],
  [
    'a connection in an object with no id',
    'query ($n: Int) { office { fleet(first: $n) { nodes { id name } } } }',
  ],
  ['a plain list', 'query ($n: Int) { list(first: $n) { id name } }'],
  ['a list by limit and offset', 'query ($n: Int) { rows(limit: $n) { id name } }'],
])('%s, scrolled in threes on a server that allows no more', (_, query) => {
  async function scrolled() {
    const app = setUp();
    app.db.cap = 3;
    const view = app.mount(query, { variables: { n: 3 } });
    for (const n of [3, 6, 9]) {
      view.current.setVariables({ n });
      await app.load(query, n);
    }
    expect([idsOf(view.current), app.db.calls.splice(0).length]).toEqual([range(1, 9), 3]);
    return { ...app, view };
  }

  it('is refetched page by page, and shows all its rows meanwhile', async () => {
    const { view, db } = await scrolled();
    const from = view.history.length;
    db.remove(5);
    db.boats[7].name = 'Renamed';
    const reply = await view.current.refetch();
    expect(idsOf(reply)).toEqual([1, 2, 3, 4, 6, 7, 8, 9, 10]);
    expect(JSON.stringify(reply.data)).toContain('Renamed');
    expect([db.calls.length, view.current.stale]).toEqual([3, false]);
    expect(Math.min(...view.history.slice(from).map((it) => idsOf(it).length))).toBeGreaterThan(7);
  });

  it.each([
    ['an invalidation', (actions) => actions.invalidate({ type: 'Boat' })],
    ['a reset', (actions) => actions.reset()],
  ])('is walked again after %s', async (_, action) => {
    const { load, store, cache, db } = await scrolled();
    db.remove(8);
    store.dispatch(action(cache.actions));
    expect(idsOf(await load(query, 9))).toEqual([1, 2, 3, 4, 5, 6, 7, 9, 10]);
  });

  it('is walked for another query that wants other fields, even after a reload', async () => {
    const { store } = await scrolled();
    const { load, db } = setUp({ state: JSON.parse(JSON.stringify(store.getState())) });
    db.cap = 3;
    expect(idsOf(await load(query.replace('name', 'flag'), 9))).toEqual(range(1, 9));
  });

  it('has its later pages checked when a shorter query is refetched', async () => {
    const { client, load, db } = await scrolled();
    db.remove(8);
    await client.query(query, { variables: { n: 3 }, key: 'short' }).refetch();
    expect(idsOf(await load(query, 9))).not.toContain(8);
  });

  it('has all its rows renewed by a refetch, though another query renews their places', async () => {
    const { view, client, db } = await scrolled();
    const other = client.query(query.replace('id name', 'id'), { variables: { n: 9 } });
    db.cap = Infinity;
    db.boats[7].name = 'Renamed';
    const [reply] = await Promise.all([view.current.refetch(), other.refetch()]);
    expect(JSON.stringify(reply.data)).toContain('Renamed');
  });

  it('goes on past a field that always fails, and then rests', async () => {
    const { mount, expected, db, server } = setUp();
    const failing = query.replace('name', 'flag');
    db.boats[0].flag = () => new Error('No flag.');
    db.cap = 3;
    const view = mount(failing, { variables: { n: 3 } });
    await tick();
    view.current.setVariables({ n: 6 });
    await tick();
    const data = await expected(failing, { n: 6 });
    expect(view.current).toMatchObject({ status: 'error', error: { message: 'No flag.' }, data });
    expect(server.requests).toHaveLength(3);
  });

  it('is filled up again after a deletion', async () => {
    const { view, store, cache, db } = await scrolled();
    db.remove(2);
    store.dispatch(cache.actions.remove({ Boat: '2' }));
    await tick();
    expect([idsOf(view.current), db.calls.length]).toEqual([[1, ...range(3, 10)], 1]);
  });

  it('asks again for a page that another answer overtook', async () => {
    const { view, client, server } = await scrolled();
    server.hold();
    view.current.setVariables({ n: 12 });
    await tick();
    void client.fetch(query.replace('name', 'flag'), { variables: { n: 2 } });
    for (await tick(); server.held.length > 0;) await server.held.pop().answer();
    expect([view.current.status, idsOf(view.current)]).toEqual(['complete', range(1, 12)]);
  });
});

describe('a connection with an offset', () => {
  it('goes on by offset, in the caller’s steps', async () => {
    const { load, db } = setUp();
    const query = `query ($n: Int) { fleet(first: $n, offset: 2) { nodes { id } ${INFO} } }`;
    db.cap = 3;
    for (const n of [3, 6]) await load(query, n);
    expect(idsOf(await load(query, 9))).toEqual(range(3, 11));
    expect(db.calls).toEqual([2, 5, 8].map((offset) => ({ first: 3, offset })));
  });
});

describe('the server’s own word', () => {
  it('on a page of no items is kept apart from the list', async () => {
    const { agrees } = setUp();
    for (const first of [2, 0, 2, 0, 3])
      await agrees(`{ fleet(first: ${first}) { total nodes { id } ${INFO} } }`);
  });

  it.each([true, false])('leads past pages that came back empty, with prune: %s', async (prune) => {
    const { client, db } = setUp({ client: { prune } });
    for (const boat of db.boats) boat.hidden = ![1, 7, 12].includes(+boat.id);
    const query = `query ($after: String) { fleet(first: 2, after: $after) { nodes { id } ${INFO} } }`;
    const seen = new Set();
    for (let info = { hasNextPage: true }, turns = 0; info.hasNextPage && turns < 9; turns++) {
      const reply = await client.fetch(query, { variables: { after: info.endCursor } });
      for (const id of idsOf(reply)) seen.add(id);
      info = reply.data.fleet.pageInfo;
    }
    expect([...seen]).toEqual([1, 7, 12]);
  });

  it('on the count holds for both ends', async () => {
    const { client, db } = setUp();
    await client.fetch('{ fleet(first: 2) { total nodes { id } } }');
    db.add(13);
    await client.fetch('{ fleet(last: 2) { total nodes { id } } }');
    expect(client.query('{ fleet(first: 2) { total } }').data.fleet.total).toBe(13);
  });

  it('on an offset holds, which never goes with a cursor', async () => {
    const { agrees, db } = setUp();
    const query = `query ($n: Int, $skip: Int) { fleet(first: $n, offset: $skip) { nodes { id } ${INFO} } }`;
    for (const skip of [4, 0]) for (const n of [2, 4]) await agrees(query, { n, skip });
    expect(db.calls.filter(({ after }) => after)).toEqual([{ first: 2, after: 'c2' }]);
  });

  it('is asked for a cursor within a page, where edges have none', async () => {
    const { agrees } = setUp();
    for (const first of [5, 2, 7])
      await agrees(`{ roster(first: ${first}) { nodes { id } ${INFO} } }`);
  });

  it('is not trusted for the later pages once rows have moved', async () => {
    const { client, load, db } = setUp();
    await load(FLEET, 8);
    db.remove(7);
    db.add(7, 1.5);
    await client.fetch(FLEET, { variables: { n: 2 }, forceFetch: true });
    expect(idsOf(await load(FLEET, 4))).toEqual([1, 7, 2, 3]);
  });

  it('on the start is not taken from a list that has lost its own', async () => {
    const { client, load, db } = setUp();
    await load(FLEET, 6);
    db.add(20, 3.5);
    await client.fetch('{ fleet(last: 1, before: "c4") { nodes { id } } }', { forceFetch: true });
    const reply = await client.fetch('{ fleet(last: 8) { nodes { id } } }');
    expect(idsOf(reply)).toEqual(range(5, 12));
    expect(idsOf(await load(FLEET, 5))).toEqual([1, 2, 3, 20, 4]);
  });

  it('is asked for what lies between two ends that were renewed apart', async () => {
    const { client, load, store, cache, db } = setUp({ backend: createHarbour(6) });
    await load(FLEET, 6);
    db.add(20, 3.5);
    store.dispatch(cache.actions.invalidate());
    await load(FLEET, 3);
    await client.fetch('{ fleet(last: 3) { nodes { id name } } }');
    expect(idsOf(await load(FLEET, 6))).toEqual([1, 2, 3, 20, 4, 5]);
  });

  it.each(['before', 'after'])(
    'on the end is not taken from an unchecked row deleted %s a page',
    async (when) => {
      const { load, store, cache, db } = setUp({ backend: createHarbour(4) });
      const sink = () => store.dispatch(cache.actions.remove({ Boat: '4' }));
      await load(FLEET, 5);
      db.remove(4);
      db.add(5);
      store.dispatch(cache.actions.invalidate());
      if (when === 'before') sink();
      await load(FLEET, 3);
      if (when === 'after') sink();
      expect(idsOf(await load(FLEET, 5))).toEqual([1, 2, 3, 5]);
    },
  );

  it('starts a list by offset again when the next page repeats a row', async () => {
    const { load, db } = setUp();
    const query = 'query ($n: Int) { rows(limit: $n) { id } }';
    await load(query, 3);
    db.add(0);
    expect(idsOf(await load(query, 6))).toEqual(range(0, 5));
  });

  it('starts a list by offset again when the next page repeats all its rows', async () => {
    const { load, db } = setUp();
    const query = 'query ($n: Int) { rows(limit: $n) { id } }';
    await load(query, 2);
    for (const id of [20, 21]) db.add(id, id / 100);
    expect(idsOf(await load(query, 4))).toEqual([20, 21, 1, 2]);
  });

  it('is asked again for a row that expired while the pages were walked', async () => {
    const { mount, server, clock, db } = setUp({
      ttl: {},
      cache: { types: { Boat: { ttl: 1000 } } },
    });
    const view = mount(FLEET, { variables: { n: 2 } });
    await clock.advance(900);
    server.hold();
    db.most = 1;
    db.boats[0].name = 'Renamed';
    view.current.setVariables({ n: 4 });
    await clock.advance(200);
    server.hold(false);
    await server.held[0].answer();
    await clock.advance(1);
    expect(view.current.data.fleet.nodes[0].name).toBe('Renamed');
  });
});

describe.each([
  ['fleet', { first: 3 }],
  ['fleet', {}],
  ['roster', { first: 3 }],
])('the nodes and edges of %s %j', (name, args) => {
  const field = name + (args.first ? '(first: 3)' : '');
  const NODES = `{ ${field} { nodes { id } } }`;

  it('are one list for write', () => {
    const { client, store, cache } = setUp();
    const data = { [name]: { nodes: ['7', '8', '9'].map((id) => ({ id })) } };
    store.dispatch(cache.actions.write({ document: NODES, data }));
    expect(client.query(NODES)).toMatchObject({ status: 'complete', data });
    if (name === 'fleet')
      expect(idsOf(client.query(`{ ${field} { edges { node { id } } } }`))).toEqual([7, 8, 9]);
  });

  it.each([[[]], [['nodes']], [['edges']]])('take the list actions at %j', async (steps) => {
    const { client, store, cache } = setUp();
    const { insert, move, detach, merge } = cache.actions;
    const at = {
      parent: cache.root,
      path: [cache.fieldKey('Query', name, args), ...steps],
      type: 'Boat',
    };
    const shown = () => idsOf(client.query(NODES, { localOnly: true })).slice(0, 3);
    await client.fetch(NODES);
    store.dispatch(merge({ Boat: { id: '50' } }));
    store.dispatch(insert({ ...at, id: '50', position: 'start' }));
    expect(shown()).toEqual([50, 1, 2]);
    store.dispatch(move({ ...at, id: '50', position: 2 }));
    expect(shown()).toEqual([1, 2, 50]);
    store.dispatch(detach({ ...at, id: '1' }));
    expect(shown()).toEqual([2, 50, 3]);
  });
});
