import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { launchChromium } from './support/chromium';

let browser, server, context, writes;

beforeAll(async () => {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('support/persistTabsPage.js', import.meta.url))],
    bundle: true,
    write: false,
    define: { 'process.env.NODE_ENV': '"development"' },
  });
  server = createServer(({ method, url }, response) => {
    const reply = (type, text) => response.writeHead(200, { 'content-type': type }).end(text);
    if (url === '/app.js') return reply('text/javascript', outputFiles[0].text);
    if (method === 'GET') return reply('text/html', '<script src="/app.js"></script>');
    writes.push(url);
    reply('application/json', '{}');
  });
  await new Promise((done) => server.listen(0, '127.0.0.1', done));
  browser = await launchChromium();
});

afterAll(async () => {
  await browser?.close();
  server?.closeAllConnections();
  server?.close();
});

beforeEach(async () => {
  writes = [];
  context = await browser.newContext();
});

afterEach(() => context.close());

async function openPage() {
  const page = await context.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  return page;
}

async function openApp(options) {
  const page = await openPage();
  await page.evaluate((given) => window.start(given).ready, options);
  return page;
}

const report = (page) => page.evaluate(() => window.app.report());

describe.each(['indexedDb', 'local'])('with %s storage', (kind) => {
  it.each([
    ['a running app', false],
    ['a page that has only just started', true],
  ])('brings nothing back after %s resets and leaves at once', async (_, isNewPage) => {
    const page = await openApp({ kind, isOffline: true });
    await page.evaluate(
      () => (window.app.fill('Private'), window.app.write('/secret'), window.app.flush()),
    );
    if (isNewPage) await page.reload();
    await page.evaluate(
      (given) => {
        setTimeout(() => {
          (window.app ?? window.start(given)).reset();
          location.replace('/login');
        });
      },
      { kind, isOffline: true },
    );
    await page.waitForURL('**/login');

    await page.evaluate((given) => window.start(given).ready, { kind });
    await page.evaluate(() => window.app.flush());
    expect([await report(page), writes]).toEqual([{ titles: [], pending: 0, errors: [] }, []]);
    expect(await page.evaluate(() => localStorage.length)).toBe(0);
  });

  it('sends and saves while another tab stands still in the middle of a save', async () => {
    const stuck = await openApp({ kind });
    // An open dialog stops every task of its page, as freezing does, which Playwright prevents.
    const stopping = stuck.waitForEvent('dialog');
    const stuckSave = stuck.evaluate(() => {
      window.app.fill('Stuck');
      window.app.afterSet = (key) => {
        if (!key.endsWith(':cache:3')) return;
        window.app.afterSet = undefined;
        return new Promise((done) => setTimeout(() => done(alert('Stopped'))));
      };
      return window.app.flush();
    });
    const dialog = await stopping;

    const live = await openApp({ kind });
    await live.evaluate(() => window.app.write('/live'));
    await live.evaluate(() => (window.app.fill('Live'), window.app.flush()));
    const whole = { titles: ['Live'], pending: 0, errors: [] };
    expect([writes, await report(await openApp({ kind }))]).toEqual([['/live'], whole]);

    await dialog.dismiss();
    await stuckSave;
    expect([await report(await openApp({ kind })), await report(stuck)]).toEqual([whole, whole]);
  });

  it('keeps the cache whole while two tabs save as fast as they can', async () => {
    const tabs = [await openApp({ kind }), await openApp({ kind })];
    async function saveOften(tab) {
      for (let round = 0; round < 25; round++) {
        window.app.fill(`${tab}-${round}`, tab * 1000);
        await window.app.flush();
      }
    }
    await Promise.all(tabs.map((page, tab) => page.evaluate(saveOften, tab)));
    for (const page of tabs) expect((await report(page)).errors).toEqual([]);
    const whole = { titles: ['0-24', '1-24'], pending: 0, errors: [] };
    expect(await report(await openApp({ kind }))).toEqual(whole);
  });
});

it('lets its IndexedDB database be deleted, and saves again afterwards', async () => {
  const page = await openApp({ kind: 'indexedDb', isOffline: true });
  await page.evaluate(
    () => (window.app.fill('Kept'), window.app.write('/kept'), window.app.flush()),
  );
  const ending = await (
    await openPage()
  ).evaluate(
    () =>
      new Promise((done) => {
        const request = indexedDB.deleteDatabase('redux-strata');
        request.onblocked = request.onsuccess = ({ type }) => done(type);
      }),
  );
  expect(ending).toBe('success');

  await page.evaluate(() => (window.app.fill('Later', 1000), window.app.flush()));
  await page.close();
  const next = await openApp({ kind: 'indexedDb' });
  await expect.poll(() => writes, { timeout: 20_000 }).toEqual(['/kept']);
  expect((await report(next)).titles).toEqual(['Kept', 'Later']);
});
