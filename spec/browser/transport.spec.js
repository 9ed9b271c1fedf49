import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, it, onTestFinished } from 'vitest';
import { json, listen, reply } from '../transport/http/support/server.js';
import { launchChromium } from './support/chromium.js';

const WORKER = `
  import { applyMiddleware, legacy_createStore as createStore } from 'redux';
  import { defineCache, fetchSender, transportMiddleware, withEntities } from 'redux-strata';
  const cache = defineCache({ types: {} });
  const store = createStore(
    withEntities(cache)((state = {}) => state),
    applyMiddleware(transportMiddleware({ send: fetchSender() })),
  );
  self.post = (url) => store.dispatch(cache.actions.mutate({ request: { method: 'POST', url } }));
`;

it('tells what became of writes from a worker, and sends them on a reconnect', async () => {
  const resolveDir = fileURLToPath(new URL('../..', import.meta.url));
  const { outputFiles } = await build({
    stdin: { contents: WORKER, resolveDir },
    bundle: true,
    write: false,
  });
  const html = (body) => reply(200, { 'content-type': 'text/html' }, body);
  const routes = {
    '/': html('<script>window.worker = new Worker("/worker.js")</script>'),
    '/worker.js': reply(200, { 'content-type': 'text/javascript' }, outputFiles[0].text),
    '/login': html('<form></form>'),
    '/expired': reply(302, { location: '/login' }),
    '/moved': reply(308, { location: '/saved' }),
    '/saved': json('saved', 201),
    '/file': reply(200, { 'content-type': 'application/octet-stream' }, Buffer.from([255, 0])),
  };
  const { origin } = await listen(({ url }) => routes[url] ?? reply(404));
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const [worker] = await Promise.all([page.waitForEvent('worker'), page.goto(origin)]);
  await expect
    .poll(() => worker.evaluate(() => typeof self.post), { timeout: 20_000 })
    .toBe('function');

  const seen = await worker.evaluate(async () => {
    const [expired, moved, file] = await Promise.all(
      ['/expired', '/moved', '/file'].map(self.post),
    );
    return [expired.error.code, moved.data, [...new Uint8Array(await file.data.arrayBuffer())]];
  });
  expect(seen).toEqual(['outcome-unknown', 'saved', [255, 0]]);

  await page.context().setOffline(true);
  await expect.poll(() => worker.evaluate(() => navigator.onLine), { timeout: 20_000 }).toBe(false);
  await worker.evaluate(() => void (self.waiting = self.post('/saved')));
  await page.context().setOffline(false);
  expect(await worker.evaluate(() => self.waiting)).toEqual({ data: 'saved' });
});
