import { afterEach, expect, it, vi } from 'vitest';
import { createApp as createGraphQLApp, tick } from '../../graphql/support/app';
import { createApp, list, rename } from '../../persist/support/app';

afterEach(() => vi.restoreAllMocks());

it('draws no leak warning from Node with many requests in flight', async () => {
  const warn = vi.spyOn(process, 'emitWarning');
  const { client, server } = createGraphQLApp({ client: { batch: false } });
  server.hold();
  for (let id = 0; id < 20; id++) void client.fetch(`{ post(id: ${id}) { title } }`);
  await tick();
  expect([server.held.length, warn.mock.calls]).toEqual([20, []]);
});

it('sends what waited for the network, even if a subscriber throws on the reconnect', async () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  const app = createApp({ offline: true, transport: { refetchOnReconnect: true } });
  [list('A'), rename(1, 'B')].forEach(app.dispatch);
  const stop = app.store.subscribe(() => {
    stop();
    throw new Error('A bug.');
  });
  await app.online.set(true);
  expect([app.send.open.length, logged.mock.calls.length]).toEqual([1, 1]);
});
