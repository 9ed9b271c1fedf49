import { httpTransport } from 'redux-strata/graphql';
import { createApp, createServer } from './app.js';
import { startScriptedServer } from './servers.js';

/** An app whose loopback server refuses a body of over `limit` bytes. `sizes` gives those that came. */
export async function createLimitedApp(backend, { limit = 100_000, ...options } = {}) {
  const { execute } = createServer(backend);
  const { url, requests } = await startScriptedServer(async ({ bytes }) =>
    bytes.length > limit
      ? { status: 413, type: 'text/plain', body: 'Too large' }
      : { body: await execute(JSON.parse(bytes)) },
  );
  const app = createApp({ backend, client: { httpTransport: httpTransport(url) }, ...options });
  return { ...app, sizes: () => requests.map(({ bytes }) => bytes.length) };
}
