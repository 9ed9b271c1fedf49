import { describe, expect, it } from 'vitest';
import { createApp, createServer, tick } from '../support/app.js';

describe('pruning', () => {
  it('sends only the missing field, with the ids that place it', async () => {
    const { client, sent } = createApp();
    await client.fetch('{ posts { title author { name } } }');
    const { data } = await client.fetch('{ posts { title votes author { name } } }');
    expect(sent()[1]).toBe('query { posts { __typename id votes } }');
    expect(data.posts[0]).toEqual({ title: 'Post 1', votes: 0, author: { name: 'Ada' } });
  });

  it('declares only the variables that the remaining fields use', async () => {
    const { client, server } = createApp();
    await client.fetch('{ post(id: 1) { title } }');
    await client.fetch(
      'query Both($p: ID!, $u: ID!) { post(id: $p) { title } user(id: $u) { name } }',
      { variables: { p: 1, u: 'u1' } },
    );
    expect(server.requests[1]).toEqual({
      query: 'query Both($u: ID!) { user(id: $u) { __typename id name } }',
      variables: { u: 'u1' },
      operationName: 'Both',
    });
  });

  it('leaves out what is already in flight, and waits for it', async () => {
    const { client, server, sent } = createApp();
    server.hold();
    client.query('{ post(id: 1) { title } }');
    await tick();
    const replies = ['{ post(id: 1) { title votes } }', '{ post(id: 1) { name: title } }'].map(
      (it) => client.fetch(it),
    );
    await tick();
    expect(sent().slice(1)).toEqual(['query { post(id: 1) { __typename id votes } }']);
    await server.held[1].answer();
    await server.held[0].answer();
    expect((await Promise.all(replies)).map(({ data }) => data.post)).toEqual([
      { title: 'Post 1', votes: 0 },
      { name: 'Post 1' },
    ]);
  });

  it('asks for itself if the request that it waited for fails', async () => {
    const { client, server } = createApp();
    server.hold();
    client.query('{ post(id: 1) { title votes } }');
    const reply = client.fetch('{ post(id: 1) { title } }');
    await tick();
    server.hold(false);
    await server.held[0].fail();
    expect(await reply).toEqual({ data: { post: { title: 'Post 1' } }, error: undefined });
  });

  it('follows up when the answer brings an entity whose other fields were pruned', async () => {
    const { client, db } = createApp();
    await client.fetch('{ posts { title } }');
    db.posts.push(db.post(4));
    const { data } = await client.fetch('{ posts { title votes } }');
    expect(data.posts[3]).toEqual({ title: 'Post 4', votes: 0 });
  });

  it('treats a stored null as an answer', async () => {
    const { client, server } = createApp();
    await client.fetch('{ user(id: "u2") { address { city } } }');
    expect((await client.fetch('{ user(id: "u2") { address { zip } } }')).data).toEqual({
      user: { address: null },
    });
    expect(server.requests).toHaveLength(1);
  });

  it('can be turned off, so that a document is always sent as the same text', async () => {
    const { client, sent } = createApp({ client: { prune: false } });
    const query =
      'query P($id: ID!, $all: Boolean!) { grid post(id: $id) { title votes @include(if: $all) } }';
    await Promise.all([1, 2].map((id) => client.fetch(query, { variables: { id, all: false } })));
    await client.fetch(query, { variables: { id: 1, all: true } });
    expect(sent()).toHaveLength(3);
    expect(new Set(sent()).size).toBe(1);
  });

  it('stops two queries that keep undoing each other', async () => {
    const { mount, server } = createApp({ client: { batch: false } });
    const views = [mount('{ lucky { title } }')];
    await tick();
    views.push(mount('{ lucky { votes } }'));
    for (let turn = 0; turn < 20; turn++) await tick();
    expect(server.requests.length).toBeLessThan(12);
    expect(views.map(({ current }) => current.error?.code ?? current.status).sort()).toEqual([
      'complete',
      'incomplete-answer',
    ]);
  });
});

describe('batching', () => {
  const user = (client, id) =>
    client.fetch('query U($id: ID!) { user(id: $id) { name } }', { variables: { id } });

  it('sends the queries of one tick as one request, with one action to begin them and one to end them', async () => {
    const { client, server, actions } = createApp();
    const replies = await Promise.all([
      user(client, 'u1'),
      user(client, 'u2'),
      client.fetch('{ grid }'),
    ]);
    expect(replies.map(({ data }) => data.user?.name)).toEqual(['Ada', 'Bo', undefined]);
    expect(server.requests).toHaveLength(1);
    expect(actions).toHaveLength(2);
  });

  it('gives a field error to its own query alone', async () => {
    const { client, server } = createApp();
    const [good, bad] = await Promise.all([user(client, 'u1'), client.fetch('{ broken grid }')]);
    expect(good.error).toBeUndefined();
    expect(bad.error.errors).toEqual([{ message: 'Broken.', path: ['broken'] }]);
    expect(server.requests).toHaveLength(1);
  });

  it('sends the others again when one query takes the whole answer down', async () => {
    const { client } = createApp();
    const [a, bad, b] = await Promise.all([
      user(client, 'u1'),
      client.fetch('{ fatal }'),
      user(client, 'u2'),
    ]);
    expect([a.data.user.name, bad.error.message, b.data.user.name]).toEqual([
      'Ada',
      'Fatal.',
      'Bo',
    ]);
  });

  it('fails only the query whose part of the answer does not fit', async () => {
    const { client, server } = createApp();
    client.setTransport(async (request) => {
      const { data } = await server.execute(request);
      return { data: { ...data, q1_grid: 'flat' } };
    });
    const [good, bad] = await Promise.all([user(client, 'u1'), client.fetch('{ grid }')]);
    expect([good.data.user.name, bad.error.code]).toEqual(['Ada', 'answer-mismatch']);
  });

  it('asks apart when the server refuses the request as a whole', async () => {
    const { client, server } = createApp();
    const refusal = { errors: [{ message: 'No grids.' }] };
    client.setTransport(async (request) =>
      request.query.includes('grid') ? refusal : server.execute(request),
    );
    const [good, bad] = await Promise.all([user(client, 'u1'), client.fetch('{ grid }')]);
    expect(good.data.user.name).toBe('Ada');
    expect(bad.error).toMatchObject({ kind: 'request', message: 'No grids.' });
  });
});

describe('transports', () => {
  it('rank a call’s own first, then the priority one, then HTTP, and can be swapped', async () => {
    const app = createApp();
    const [own, priority] = [createServer(app), createServer(app)];
    const ask = (id, options) => app.client.fetch(`{ post(id: ${id}) { title } }`, options);
    const counts = () => [own, priority, app.server].map(({ requests }) => requests.length);

    app.client.setTransport({ priorityTransport: priority.transport });
    await Promise.all([ask(1, { transport: own.transport }), ask(2)]);
    await app.client.mutate('vote', { variables: { id: 1 }, transport: own.transport });
    expect(counts()).toEqual([2, 1, 0]);
    app.client.setTransport({ priorityTransport: null });
    await ask(3);
    expect(counts()).toEqual([2, 1, 1]);
  });

  it('say how to give one when there is none', async () => {
    const { client } = createApp({ client: { httpTransport: undefined } });
    expect((await client.fetch('{ grid }')).error.code).toBe('missing-transport');
    expect((await client.mutate('adopt')).error.code).toBe('missing-transport');
  });
});
