import axios from 'axios';
import { httpTransport, socketTransport } from 'redux-strata/graphql';
import { describe, expect, it } from 'vitest';
import { createApp } from '../support/app.js';
import { createBlog } from '../support/blog.js';
import { startScriptedServer, startSseServer, startWsServer } from '../support/servers.js';

const message = 'That needs the Gold plan.';
const errors = [{ message }];
const refusing = (body) => startScriptedServer({ status: 403, type: 'application/json', body });

const subscribe = (client) =>
  new Promise((onChange) => client.subscribe('subscription { postChanged { id } }', { onChange }));

/** The errors of a query and a mutation and, over a socket, of two subscriptions. */
async function errorsOver({ socket, transport = socketTransport(socket) }) {
  const { client } = createApp({
    client: { httpTransport: transport, subscriptionClient: socket },
  });
  const replies = [await client.fetch('{ grid }'), await client.mutate('adopt')];
  if (socket) replies.push(...(await Promise.all([subscribe(client), subscribe(client)])));
  return replies.map(({ error }) => error);
}

describe("a refusal has the server's words as its message", () => {
  it.each([
    ['HTTP', (url) => httpTransport(url)],
    ['axios', (url) => (request) => axios.post(url, request, { proxy: false })],
  ])('over %s', async (_, transportTo) => {
    const transport = transportTo((await refusing({ errors })).url);
    for (const error of await errorsOver({ transport }))
      expect(error).toMatchObject({ message, status: 403, body: { errors } });
  });

  it.each([
    [false, { errors }, { errors }],
    [true, { errors }, { errors }],
    [false, message, {}],
  ])('over graphql-sse (one connection: %s), for %j', async (singleConnection, body, more) => {
    const { url } = await refusing(body);
    // With no delay, a lone connection is aborted before its refusal is reported.
    const options = { url, singleConnection, lazyCloseTimeout: 60_000 };
    const socket = (await startSseServer(createBlog())).connect(options);
    for (const error of await errorsOver({ socket }))
      expect(error).toMatchObject({ code: 'http-status', message, status: 403, body, ...more });
  });

  it('over graphql-ws', async () => {
    const onConnect = ({ extra }) => extra.socket.close(4403, message);
    const { connect } = await startWsServer({ ...createBlog(), onConnect });
    for (const error of await errorsOver({ socket: connect() }))
      expect(error).toMatchObject({ code: 'socket-closed', message, status: 403 });
  });
});

it("keeps the reason beside a close code of the server's own", async () => {
  const onConnect = ({ extra }) => extra.socket.close(4001, message);
  const { connect } = await startWsServer({ ...createBlog(), onConnect });
  const { error } = await subscribe(
    createApp({ client: { subscriptionClient: connect() } }).client,
  );
  expect(error).toMatchObject({ message: 'The server could not be reached.', body: message });
});

it('words an answer that is not GraphQL for people, and keeps the advice apart', async () => {
  const { url } = await startScriptedServer({ type: 'text/html', body: '<form>' });
  for (const error of await errorsOver({ transport: httpTransport(url) })) {
    expect(error.message).toBe('The answer from the server could not be read.');
    expect(error.detail).toContain('Check the URL');
  }
});
