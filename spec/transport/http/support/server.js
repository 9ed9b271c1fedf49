import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { fetchSender } from 'redux-strata';
import { onTestFinished } from 'vitest';
import { actions, createApp, list, settle } from '../../../persist/support/app';

export const reply =
  (status, headers = {}, body) =>
  (response) =>
    response.writeHead(status, headers).end(body);

export const json = (body, status = 200, headers) =>
  reply(status, { 'content-type': 'application/json', ...headers }, JSON.stringify(body));

/** A loopback server. `route(request, count)` gives the function that answers. */
export async function listen(route = () => json({})) {
  const seen = [];
  const server = createServer(async (incoming, response) => {
    const { url, method, headers } = incoming;
    const request = { url, method, headers, body: await buffer(incoming) };
    route(request, seen.push(request))(response);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => (server.close(), server.closeAllConnections()));
  return { seen, origin: `http://127.0.0.1:${server.address().port}` };
}

/** An app that shows one issue, and talks to such a server. Its clock is manual. */
export async function connect(route, senderOptions, appOptions) {
  const { seen, origin } = await listen(route);
  const app = createApp({
    send: fetchSender({ baseUrl: origin, ...senderOptions }),
    ...appOptions,
  });
  app.dispatch(list('A'));
  const call = (request, options) => app.dispatch(actions.mutate({ request, ...options }));
  const optimistic = [actions.merge({ Issue: { id: 1, title: 'B' } })];
  const post = (url, options) =>
    call({ method: 'POST', url, body: {} }, { optimistic, ...options });
  return { ...app, seen, origin, call, post };
}

/** Moves a manual clock on until `promise` settles, while real sockets do their work. */
export async function running(clock, promise) {
  let isOver = false;
  promise.finally(() => (isOver = true));
  while (!isOver) await clock.advance(250).then(settle);
  return promise;
}

/** For `running`, whose clock would outrun a socket. */
export const patient = { transport: { timeout: Infinity } };
