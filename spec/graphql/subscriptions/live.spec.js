import { buildSchema } from 'graphql';
import { describe, expect, it, vi } from 'vitest';
import { createApp, createServer, tick } from '../support/app.js';
import { createBlog } from '../support/blog.js';
import { startSseServer, startWsServer } from '../support/servers.js';

describe('@live fields that the server feeds', () => {
  const schema = buildSchema(`
    type Quote { bid: Int, ask: Int, unit: String }
    type Query { open: Boolean }
    type Subscription { quote(symbol: String, unit: String): Quote }`);
  const backend = { schema, rootValue: { quote: ({ unit }) => ({ bid: 1, ask: 2, unit }) } };

  function setUp() {
    const { execute } = createServer(backend);
    const open = new Set();
    const subscribe = (request, sink) => {
      open.add(request);
      execute(request).then(sink.next);
      return () => open.delete(request);
    };
    return { ...createApp({ backend, client: { subscriptionClient: { subscribe } } }), open };
  }
  const quote = (unit, fields) => `{ quote(symbol: "X", unit: "${unit}") @live { ${fields} } }`;

  it('give each reader its own fields and arguments, and share what is the same', async () => {
    const { mount, open } = setUp();
    const views = [];
    for (const query of [
      quote('EUR', 'bid unit'),
      quote('EUR', 'ask'),
      quote('JPY', 'bid unit'),
      `query Twin ${quote('EUR', 'ask')}`,
    ]) {
      views.push(mount(query));
      await tick();
    }
    expect(views.map(({ current }) => current.data.quote)).toEqual([
      { bid: 1, unit: 'EUR' },
      { ask: 2 },
      { bid: 1, unit: 'JPY' },
      { ask: 2 },
    ]);
    expect(views[2].history[0].data.quote).toBe(null);
    expect(open.size).toBe(3);
  });

  it('follow a variable that is no part of the key', async () => {
    const { mount, open } = setUp();
    const view = mount('query ($unit: String) { quote(symbol: "X", unit: $unit) @live { unit } }', {
      variables: { unit: 'EUR' },
    });
    await tick();
    view.current.setVariables({ unit: 'JPY' });
    await tick();
    expect(view.current.data.quote).toEqual({ unit: 'JPY' });
    expect([...open].map(({ variables }) => variables)).toEqual([{ unit: 'JPY' }]);
  });

  it('are read and ended by their channel and key', async () => {
    const { client, mount, open } = setUp();
    for (const unit of ['EUR', 'JPY']) mount(quote(unit, 'unit'));
    await tick();
    expect(client.subscribe('quote', 'X')).toMatchObject({
      status: 'READY',
      data: { unit: 'EUR' },
    });
    client.unsubscribe('quote', 'X');
    expect(open.size).toBe(0);
  });
});

it.each([
  ['graphql-ws loses its socket', startWsServer, (server) => server.drop()],
  ['a server closes graphql-ws normally', startWsServer, (server) => server.close(1000)],
  ['graphql-sse loses its stream', startSseServer, (server) => server.drop()],
])('fetches what a subscription may have missed after %s', async (_, start, cut) => {
  const backend = createBlog();
  backend.rootValue.postChanged = async function* () {
    yield { postChanged: backend.db.posts[0] };
    await new Promise(() => {});
  };
  const server = await start(backend);
  const retry = async () => {};
  const subscriptionClient = server.connect({ retryAttempts: 3, retry, retryWait: retry });
  const { client, mount, sent, db } = createApp({ backend, client: { subscriptionClient } });
  const view = mount('{ posts { title } }');
  mount('{ user(id: "u1") { name } }');
  const feed = client.subscribe('subscription { postChanged { title } }');
  await vi.waitFor(() => expect(feed.status).toBe('READY'), 10_000);
  expect(sent()).toHaveLength(1);

  db.posts[1].title = 'Missed';
  db.posts.pop();
  cut(server);
  const posts = [{ title: 'Post 1' }, { title: 'Missed' }];
  await vi.waitFor(() => expect(view.current.data).toEqual({ posts }), 10_000);
  expect(sent().slice(1).join()).not.toMatch('user');
  feed.unsubscribe();
});
