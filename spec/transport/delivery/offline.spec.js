import { tempId } from 'redux-strata';
import { afterEach, expect, it, vi } from 'vitest';
import { create, createApp, list, loadList, rename, settle } from '../../persist/support/app';

afterEach(() => vi.unstubAllGlobals());

it('keeps guesses visible for as long as the network is down', async () => {
  const app = createApp({ offline: true });
  [list('A'), rename(1, 'on'), rename(1, 'off'), rename(1, 'on')].forEach(app.dispatch);
  await app.clock.advance(3_600_000);
  expect([app.issue(1).title, app.stats().pending, app.requests()]).toEqual(['on', 3, []]);

  await app.online.set(true);
  while (app.send.open[0]) await app.send.open[0].resolve(null);
  expect(app.requests().map(({ body }) => body.title)).toEqual(['on', 'off', 'on']);
});

it('sends each write once, in order, when online and focus events come together', async () => {
  const [window, document] = [new EventTarget(), new EventTarget()];
  const navigator = { onLine: false };
  Object.entries({ window, document, navigator }).forEach((pair) => vi.stubGlobal(...pair));
  const transport = { online: undefined, refetchOnFocus: true, refetchOnReconnect: true };
  const app = createApp({ transport });
  const id = tempId();
  [list('A'), create(id, 'New'), rename(id, 'Newer')].forEach(app.dispatch);
  expect(app.requests()).toEqual([]);

  navigator.onLine = true;
  document.visibilityState = 'visible';
  window.dispatchEvent(new Event('online'));
  document.dispatchEvent(new Event('visibilitychange'));
  window.dispatchEvent(new Event('online'));
  await settle();
  while (app.send.open[0]) await app.send.open[0].resolve({ id: 42 });
  expect(app.requests().map(({ url }) => url)).toEqual(['/issues', '/issues/42']);
});

it('uses up no retries on a network that keeps going down', async () => {
  const app = createApp({ transport: { retry: { limit: 1 } } });
  const outcome = app.dispatch(rename(1, 'B'));
  for (let drops = 0; drops < 5; drops++) {
    await app.online.set(false);
    await app.send.open[0].reject({ lost: true });
    await app.online.set(true);
  }
  await app.send.open[0].resolve({ id: 1 });
  expect(await outcome).toEqual({ data: { id: 1 } });
});

it('fetches what is in use again on reconnect, when asked to', async () => {
  const app = createApp({ transport: { refetchOnReconnect: true } });
  app.store.subscribe(app.titles);
  app.dispatch(loadList());
  await app.send.sent[0].resolve([]);
  await app.online.set(false);
  await app.online.set(true);
  await app.clock.advance(1000);
  expect(app.requests()).toHaveLength(2);
});

it("polls by a load's ttl while it is in use, and not while offline", async () => {
  const send = vi.fn(async () => []);
  const app = createApp({ send });
  const unmount = app.store.subscribe(app.titles);
  app.dispatch(loadList({ ttl: 1000 }));
  await app.clock.advance(3500);
  expect(send).toHaveBeenCalledTimes(4);

  await app.online.set(false);
  await app.clock.advance(10_000);
  expect(send).toHaveBeenCalledTimes(4);
  unmount();
  await app.online.set(true);
  await app.clock.advance(10_000);
  expect(send).toHaveBeenCalledTimes(5);
});
