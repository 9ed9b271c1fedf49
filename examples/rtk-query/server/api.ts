import type { IncomingMessage, ServerResponse } from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { createRoutes, type Body } from './routes';

/** The HTTP side of the server. It believes whoever a request says that it is from. */
export function createApi(latency: number) {
  const route = createRoutes();
  return async (request: IncomingMessage, response: ServerResponse) => {
    const url = new URL(`http://localhost${request.url}`);
    const sent = ((await json(request).catch(() => null)) ?? {}) as Body;
    const { status, body } = route(request.method!, url, request.headers['x-user'], sent);
    const text = JSON.stringify(body);
    await sleep(latency);
    response.writeHead(status, { 'content-type': 'application/json' }).end(text);
  };
}
