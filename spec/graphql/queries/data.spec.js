import { tempId } from 'redux-strata';
import { describe, expect, it } from 'vitest';
import { createApp, tick } from '../support/app.js';
import { createHarbour } from '../support/harbour.js';

const setUp = (options) => createApp({ backend: createHarbour(), ...options });
const YEN = { amount: 900, currency: 'JPY' };

describe.each([
  ['alone', (fields) => `{ boat(id: 1) { fee { ${fields} } } }`, ({ boat }) => boat.fee],
  ['in a list', (fields) => `{ fees { ${fields} } }`, ({ fees }) => fees[0]],
])('an object with no id, %s,', (_, query, feeOf) => {
  it('is never pieced together from two answers', async () => {
    const { client, db } = setUp();
    await client.fetch(query('amount'));
    db.boats[0].fee = YEN;
    await client.fetch(query('currency'));
    expect(client.query(query('amount currency')).status).toBe('loading');
    expect(feeOf((await client.fetch(query('amount currency'))).data)).toEqual(YEN);
  });

  it('is fetched again, and never shown mixed, when another query sees it change', async () => {
    const { client, mount, db } = setUp();
    const view = mount(query('amount currency'));
    await tick();
    db.boats[0].fee = YEN;
    await client.fetch(query('amount'), { forceFetch: true });
    await tick();
    expect(feeOf(view.current.data)).toEqual(YEN);
    expect(view.history.map(({ data }) => feeOf(data))).not.toContainEqual({
      amount: 900,
      currency: 'USD',
    });
  });

  it('serves queries for different fields with one request each', async () => {
    const { client, server } = setUp();
    for (const fields of ['amount', 'currency', 'amount', 'currency'])
      await client.fetch(query(fields));
    expect(server.requests).toHaveLength(2);
  });
});

it('lets two queries rest whose shared object with no id changes with every answer', async () => {
  const { mount, server, db } = setUp();
  let visits = 0;
  Object.defineProperty(db, 'town', { get: () => `Town ${visits++}` });
  const views = ['fleet { total }', 'fleet(after: "c1") { total }'].map((it) =>
    mount(`{ office { town ${it} } }`),
  );
  for (let turn = 0; turn < 30; turn++) await tick();
  expect(server.requests.length).toBeLessThan(10);
  for (const { current } of views)
    expect(current).toMatchObject({
      status: 'complete',
      data: { office: { town: expect.any(String) } },
    });
});

it('keeps a stale list stale when the rest of the object around it is renewed', async () => {
  const { client, store, cache, db } = setUp();
  const FLEET = '{ office { fleet(first: 1) { nodes { id } } } }';
  await client.fetch(FLEET);
  db.remove(1);
  store.dispatch(cache.actions.invalidate());
  await client.fetch('{ office { town } }');
  expect((await client.fetch(FLEET)).data.office.fleet.nodes).toEqual([{ id: '2' }]);
});

describe('a directive on the operation', () => {
  const FLAG = 'query ($code: String) @market(code: $code) { boat(id: 1) { flag } }';

  it('keeps each answer apart, even while they are on their way', async () => {
    const { client, server } = setUp();
    const ask = async (code) => (await client.fetch(FLAG, { variables: { code } })).data.boat.flag;
    expect(await Promise.all([ask('NO'), ask('SE')])).toEqual(['NO', 'SE']);
    expect([await ask('NO'), server.requests.length]).toEqual(['NO', 2]);
    expect(client.readFragment('fragment F on Boat { flag }', 1).flag).toMatch(/NO|SE/);
    expect((await client.fetch('{ boat(id: 1) { flag } }')).data.boat.flag).toBe('none');
  });

  it('named @cached is the server’s, and shares what is cached', async () => {
    const { client, sent } = setUp();
    await client.fetch('query @cached(ttl: 5) { echo }');
    await client.fetch('{ echo }');
    expect(sent()).toEqual(['query @cached(ttl: 5) { echo }']);
  });
});

describe('an id', () => {
  it.each([
    [{ idFieldName: ['pier', 'number'] }, '["A","2"]'],
    [{ idFieldName: ['pier', 'number'], id: ({ pier, number }) => pier + number }, 'A2'],
  ])('can be made of several fields: %j', async (Berth, id) => {
    const { client, entity, db } = setUp({ cache: { types: { Berth } } });
    await client.fetch('{ berths { depth } }');
    db.berths[1].depth = 9;
    await client.fetch('{ berth(pier: "A", number: 2) { depth } }');
    expect(client.query('{ berths { depth } }').data.berths).toEqual([{ depth: 4 }, { depth: 9 }]);
    expect(entity('Berth', id).depth).toBe(9);
  });

  it('of no fields makes the type’s only object an entity', async () => {
    const { client, sent } = setUp({ cache: { types: { Office: { idFieldName: [] } } } });
    await client.fetch('{ office { town } }');
    await client.fetch('{ office { town fleet { total } } }');
    expect(sent()[1]).not.toContain('town');
  });

  it('that a write leaves out is that of the stored entity, but is not guessed in a list', async () => {
    const { client, store, cache, entity } = setUp();
    const write = (document, data) => store.dispatch(cache.actions.write({ document, data }));
    await client.fetch('{ boat(id: 1) { flag } rows { flag } }');
    write('{ boat(id: 1) { name } }', { boat: { name: 'Ark' } });
    expect(entity('Boat', 1)).toMatchObject({ name: 'Ark', flag: 'none' });
    expect(() => write('{ rows { name } }', { rows: [{ name: 'Ark' }] })).toThrow(
      /Give each its id/,
    );
  });

  it('that is temporary makes a field wait, but text that looks like one does not', async () => {
    const { client } = setUp();
    const id = tempId();
    expect(
      client.query('query ($id: ID!) { boat(id: $id) { name } }', { variables: { id } }).status,
    ).toBe('idle');
    const variables = { text: `${id}.png` };
    const { data } = await client.fetch('query ($text: String) { echo(text: $text) }', {
      variables,
    });
    expect(data.echo).toBe(variables.text);
  });
});

describe('a look-up', () => {
  const lookups = { node: 'id', nodes: 'ids', boat: ({ id }) => id };

  it('is answered from the cache, and fetches only what that lacks', async () => {
    const { client, sent } = setUp({ cache: { lookups } });
    await client.fetch('{ rows(limit: 2) { name } }');
    expect(
      client.query('{ node(id: 2) { ... on Boat { name } } nodes(ids: [2, 1]) { id } }'),
    ).toMatchObject({
      status: 'complete',
      data: { node: { name: 'Boat 2' }, nodes: [{ id: '2' }, { id: '1' }] },
    });
    await client.fetch('{ boat(id: 1) { name flag } }');
    expect(sent().slice(1)).toEqual(['query { boat(id: 1) { __typename id flag } }']);
    expect((await client.fetch('{ nodes(ids: [1, 7]) { id } }')).data.nodes).toHaveLength(2);
  });

  it('keeps its entity after the list that brought it is collected', async () => {
    const { client, mount, clock, sent } = setUp({ cache: { lookups }, ttl: { keepUnused: 4000 } });
    await client.fetch('{ rows(limit: 2) { name } }');
    const view = mount('{ boat(id: 2) { name } }');
    await clock.advance(20_000);
    expect([view.history.length, sent().length]).toEqual([1, 1]);
  });

  it('must name a root field and its argument', () => {
    expect(() => setUp({ cache: { lookups: { boat: 'key' } } })).toThrow(/lookups.boat must name/);
  });
});

describe('fetch', () => {
  const ECHO = '{ echo(text: "hi") }';

  function abortable() {
    const app = setUp();
    const signals = [];
    app.client.setTransport(
      (request, { signal }) => (signals.push(signal), app.server.transport(request)),
    );
    app.server.hold();
    return { ...app, signals, controller: new AbortController() };
  }

  it('takes its request with it when it is aborted, and leaves no error behind', async () => {
    const { client, server, signals, controller } = abortable();
    const reply = client.fetch(ECHO, { signal: controller.signal });
    await tick();
    controller.abort();
    expect((await reply).error).toMatchObject({ code: 'aborted' });
    await server.held[0].answer();
    expect(signals[0].aborted).toBe(true);
    expect(client.query(ECHO, { localOnly: true })).toMatchObject({
      status: 'idle',
      data: { echo: null },
    });

    expect((await client.fetch(ECHO, { signal: controller.signal })).error.code).toBe('aborted');
    expect(server.requests).toHaveLength(1);
  });

  it.each([ECHO, '{ office { town } }'])('leaves a request that %s shares', async (query) => {
    const { client, server, mount, signals, controller } = abortable();
    void client.fetch(ECHO, { signal: controller.signal });
    const view = mount(query);
    await tick();
    controller.abort();
    await server.held[0].answer();
    expect([signals[0].aborted, view.current.status]).toEqual([false, 'complete']);
  });

  it('gives the extensions of the answer, which the result keeps', async () => {
    const { client } = setUp();
    const extensions = { cost: 3 };
    const transport = async () => ({ data: { echo: 'hi' }, extensions });
    expect((await client.fetch(ECHO, { transport })).extensions).toEqual(extensions);
    expect(client.query(ECHO).extensions).toEqual(extensions);
    expect(await client.fetch(ECHO)).toStrictEqual({ data: { echo: 'hi' }, error: undefined });
  });
});
