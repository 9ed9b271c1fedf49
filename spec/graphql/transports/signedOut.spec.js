import { httpTransport, persistedTransport, socketTransport } from 'redux-strata/graphql';
import { describe, expect, it, vi } from 'vitest';
import { running } from '../../transport/http/support/server.js';
import { createApp } from '../support/app.js';
import { createBlog } from '../support/blog.js';
import { startScriptedServer, startSseServer, startWsServer } from '../support/servers.js';

const DELETE = 'mutation { a: deletePost(id: 1) }';
const denied = (...path) => [{ message: 'Signed out.', ...(path.length > 0 && { path }) }];
const isUnauthorized = ({ status, body }) =>
  status === 403 || body?.errors?.[0].message === 'Signed out.';

function mutate(transport, text = DELETE, backend) {
  const { client, clock } = createApp({ backend, client: { httpTransport: transport } });
  return running(clock, client.mutate(text, { timeout: Infinity }));
}

describe.each([
  ['httpTransport', httpTransport, {}],
  ['persistedTransport', persistedTransport, { trusted: true }],
])('isUnauthorized in %s', (_, transport, options) => {
  it.each([
    { status: 403, type: 'application/json', body: 'Who?' },
    { status: 400, type: 'application/json', body: { errors: denied() } },
    { body: { data: null, errors: denied('a') } },
  ])('keeps a mutation that meets %j', async (refusal) => {
    const { url, requests } = await startScriptedServer(() =>
      requests.length > 3 ? { body: { data: { a: true } } } : refusal,
    );
    const { data } = await mutate(transport(url, { isUnauthorized, ...options }));
    expect([data, requests.length]).toEqual([{ a: true }, 4]);
  });

  it.each([{ data: { a: true, b: null }, errors: denied('b') }, { data: { a: true, b: false } }])(
    'never repeats a mutation of which a part ran: %j',
    async (body) => {
      const { url, requests } = await startScriptedServer({ body });
      const send = transport(url, { isUnauthorized: () => true, ...options });
      await mutate(send, 'mutation { a: deletePost(id: 1) b: deletePost(id: 2) }');
      expect(requests).toHaveLength(1);
    },
  );

  it('gives a query its error after one more try', async () => {
    const { url, requests } = await startScriptedServer({ body: { errors: denied() } });
    const send = transport(url, { isUnauthorized, onUnauthorized() {} });
    expect([await send({ query: '{ grid }' }), requests.length]).toEqual([{ errors: denied() }, 2]);
  });
});

describe('isUnauthorized in socketTransport', () => {
  it.each([startWsServer, startSseServer])('keeps a mutation through errors', async (start) => {
    const backend = createBlog();
    const { connect, requests } = await start(backend);
    backend.rootValue.deletePost = () =>
      requests.length > 3 || Promise.reject(new Error('Signed out.'));
    const onUnauthorized = vi.fn();
    const { data } = await mutate(socketTransport(connect(), { isUnauthorized, onUnauthorized }));
    expect([data, onUnauthorized.mock.calls.length]).toEqual([{ a: true }, 2]);
  });

  it('keeps a mutation whose socket is refused', async () => {
    let tries = 0;
    const { connect, requests } = await startWsServer({
      ...createBlog(),
      onConnect: () => ++tries > 2,
    });
    const { error } = await mutate(socketTransport(connect(), { isUnauthorized }));
    expect([error, requests.length]).toEqual([undefined, 1]);
  });

  it('keeps a mutation whose event stream is refused', async () => {
    const refusing = await startScriptedServer({ status: 403, headers: { 'x-sign-in': '1' } });
    const { connect, url, requests } = await startSseServer(createBlog());
    const client = connect({ url: () => (refusing.requests.length < 2 ? refusing.url : url) });
    const options = { isUnauthorized: ({ headers }) => headers.has('x-sign-in') };
    const { error } = await mutate(socketTransport(client, options));
    expect([error, requests.length]).toEqual([undefined, 1]);
  });

  it('does not repeat a mutation under which the socket closed', async () => {
    const backend = createBlog();
    const { connect, close, requests } = await startWsServer(backend);
    backend.rootValue.deletePost = () => (close(4403), new Promise(() => {}));
    const { error } = await mutate(socketTransport(connect(), { isUnauthorized }));
    expect([error.code, requests.length]).toEqual(['outcome-unknown', 1]);
  });
});
