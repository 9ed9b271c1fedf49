import type { IncomingMessage, ServerResponse } from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Change } from '../model';
import { createRoutes, refusal, type Reply } from './routes';
import { createTokens } from './tokens';

/** The HTTP side of the server: tokens, idempotency, pushes, and the trouble that the panel asks for. */
export function createApi() {
  const route = createRoutes();
  const tokens = createTokens();
  const tabs = new Map<ServerResponse, unknown>();
  /** By `Idempotency-Key`. A real server keeps these in its database, for a day or so. */
  const replies = new Map<unknown, Reply>();

  function push(change: Change, author: unknown) {
    // The author learns of its own write from the answer.
    for (const [stream, tab] of tabs) {
      if (tab !== author) stream.write(`data: ${JSON.stringify(change)}\n\n`);
    }
  }

  async function answer(request: IncomingMessage, url: URL): Promise<Reply> {
    const { method = 'GET', headers } = request;
    const body = await json(request).catch(() => undefined);
    const token = headers.authorization?.replace('Bearer ', '') ?? '';
    if (url.pathname === '/token') {
      if (method === 'DELETE') tokens.revoke(token);
      return { status: 200, body: method === 'POST' ? { token: tokens.issue() } : null };
    }

    await sleep(Math.min(Number(headers['x-latency']) || 0, 10_000));
    if (!tokens.isValid(token)) return refusal(401, 'The token has expired.');
    if (method === 'GET') return route(method, url, body);

    const key = headers['idempotency-key'];
    if (!key) return refusal(400, 'A write needs an Idempotency-Key header.');
    const earlier = replies.get(key);
    if (earlier) return earlier;

    const reply =
      headers['x-refuse'] === 'true'
        ? refusal(403, 'The server is refusing writes.')
        : route(method, url, body);
    replies.set(key, reply);
    if (reply.change) push(reply.change, headers['x-tab']);
    return reply;
  }

  return async (request: IncomingMessage, response: ServerResponse) => {
    const url = new URL(`http://localhost${request.url}`);
    if (url.pathname === '/changes') {
      response.writeHead(200, { 'content-type': 'text/event-stream' }).flushHeaders();
      tabs.set(response, url.searchParams.get('tab'));
      response.on('close', () => tabs.delete(response));
      return;
    }
    const { status, body } = await answer(request, url);
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  };
}
