import { httpTransport, socketTransport } from 'redux-strata/graphql';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createApp } from '../support/app.js';
import { createBlog } from '../support/blog.js';
import { startScriptedServer, startServer, startWsServer } from '../support/servers.js';

const errors = [{ message: 'Not today.' }];

async function appOver(script, options) {
  const { url, requests } = await startScriptedServer(script);
  return { ...createApp({ client: { httpTransport: httpTransport(url, options) } }), requests };
}

describe('a failing status with plain JSON', () => {
  it.each([
    [400, { errors }, { kind: 'request', errors }],
    [401, { errors }, { errors }],
    [403, errors[0], { kind: 'network' }],
  ])('gives what the server said under %i', async (status, body, more) => {
    const { client } = await appOver({ status, type: 'application/json', body });
    const message = expect.stringContaining('Not today.');
    for (const { error } of [await client.fetch('{ grid }'), await client.mutate('adopt')])
      expect(error).toMatchObject({ code: 'http-status', status, body, message, ...more });
  });

  it('does not fail the queries that were batched with a refused one', async () => {
    const { client } = await appOver(({ bytes }) =>
      `${bytes}`.includes('broken')
        ? { status: 400, type: 'application/json', body: { errors } }
        : { body: { data: { grid: [] } } },
    );
    const [good, bad] = await Promise.all([client.fetch('{ grid }'), client.fetch('{ broken }')]);
    expect([good.data, bad.error.message]).toEqual([{ grid: [] }, 'Not today.']);
  });
});

it.each([4400, 4401, 4403, 4500, 1001])(
  'does not take a socket that closes with %i under a mutation for a refusal',
  async (code) => {
    const backend = createBlog();
    const { connect, close, requests } = await startWsServer(backend);
    backend.rootValue.vote = () => (
      backend.db.posts[0].votes++,
      close(code),
      new Promise(() => {})
    );
    const { client, mount, server } = createApp({ backend });
    const view = mount('{ post(id: 1) { votes } }');
    await vi.waitFor(() => expect(server.requests).toHaveLength(1));

    const { error } = await client.mutate('vote', {
      variables: { id: 1 },
      optimisticResponse: { vote: { id: '1', votes: 1 } },
      transport: socketTransport(connect({ retryAttempts: 3 })),
    });
    expect([error.code, requests.length]).toEqual(['outcome-unknown', 1]);
    await vi.waitFor(() => expect(view.current.data.post.votes).toBe(1));
  },
);

it('keeps a mutation waiting while its socket cannot connect', async () => {
  const backend = createBlog();
  const { connect, url, requests } = await startWsServer(backend);
  const notReady = await startServer((_, response) => response.writeHead(503).end());
  const urls = [notReady.url.replace('http', 'ws'), url];
  const priorityTransport = socketTransport(connect({ url: () => urls.shift() }));
  const { client, clock } = createApp({ backend, client: { priorityTransport } });
  const reply = client.mutate('deletePost', { variables: { id: 1 } });
  await vi.waitFor(async () => (await clock.advance(250), expect(urls).toEqual([])), 10_000);
  expect([(await reply).error, requests.length]).toEqual([undefined, 1]);
});

describe('onUnauthorized', () => {
  const denied = (...path) => [
    { message: 'Sign in.', path, extensions: { code: 'UNAUTHENTICATED' } },
  ];
  const DELETE = 'mutation { a: deletePost(id: 1) b: deletePost(id: 2) }';

  async function setUp(refusal) {
    let authorization = 'old';
    const onUnauthorized = vi.fn(async () => (authorization = 'new'));
    const granted = { body: { data: { grid: [], a: true, b: true } } };
    const app = await appOver(
      ({ headers }) => (headers.authorization === 'new' ? granted : refusal),
      {
        headers: () => ({ authorization }),
        onUnauthorized,
      },
    );
    return { ...app, onUnauthorized };
  }

  it.each([
    { status: 401, type: 'text/plain', body: 'Who?' },
    { status: 401, body: { errors } },
    { body: { data: null, errors: denied('a') } },
    { body: { data: { a: null, b: null }, errors: [...denied('a'), ...denied('b')] } },
  ])('is called once for all that meet %j, which are then sent again', async (refusal) => {
    const { client, requests, onUnauthorized } = await setUp(refusal);
    const replies = await Promise.all([client.fetch('{ grid }'), client.mutate(DELETE)]);
    expect(replies.map(({ data }) => data)).toEqual([{ grid: [] }, { a: true, b: true }]);
    expect([onUnauthorized.mock.calls.length, requests.length]).toEqual([1, 4]);
  });

  it.each([
    { data: { a: true, b: null }, errors: denied('b') },
    { data: null, errors: denied('b') },
    { data: null, errors: denied('a', 'secret') },
  ])('never repeats a mutation of which a part ran: %j', async (body) => {
    const { client, requests } = await setUp({ body });
    expect((await client.mutate(DELETE)).error.message).toBe('Sign in.');
    expect(requests).toHaveLength(1);
  });
});

describe('an object with a uri, a name and a type', () => {
  const photo = { uri: 'content://media/7', name: 'cat.png', type: 'image/png' };

  async function partsOf(product, file) {
    vi.stubGlobal('navigator', { product });
    const append = vi.spyOn(FormData.prototype, 'append');
    onTestFinished(() => (vi.unstubAllGlobals(), append.mockRestore()));
    const { client } = await appOver({ body: { data: { upload: 'ok' } } });
    await client.mutate('upload', { variables: { file } });
    return Object.fromEntries(append.mock.calls);
  }

  it('is a file in React Native', async () => {
    expect(await partsOf('ReactNative', photo)).toMatchObject({
      map: '{"0":["variables.file"]}',
      0: photo,
    });
  });

  it.each([
    ['Gecko', photo],
    ['ReactNative', { ...photo, uri: 'https://example.com/cat.png' }],
  ])('is data in %s as %j', async (product, value) => {
    expect(await partsOf(product, value)).toEqual({});
  });
});
