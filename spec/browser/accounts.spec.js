import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { launchChromium } from './support/chromium';
import { startCookieServer } from './support/cookieServer';

let browser, script, server, context, pageErrors;

beforeAll(async () => {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('support/accountsPage.js', import.meta.url))],
    bundle: true,
    write: false,
    define: { 'process.env.NODE_ENV': '"development"' },
  });
  script = outputFiles[0].text;
  browser = await launchChromium();
});

afterAll(() => browser?.close());

beforeEach(async () => {
  [server, context, pageErrors] = [await startCookieServer(script), await browser.newContext(), []];
  context.on('weberror', (event) => pageErrors.push(event.error().message));
});

afterEach(async () => {
  await context.close();
  server.close();
  expect(pageErrors).toEqual([]);
});

/** Longer than a live tab takes to notice a closed one and take its writes over, in ms. */
const TAKEOVER = 5500;

const soon = (read) => expect.poll(read, { timeout: 20_000 });
const call = (page, name, ...args) =>
  page.evaluate(([method, values]) => window.app[method](...values), [name, args]);

async function open() {
  const page = await context.newPage();
  await page.goto(server.url);
  await call(page, 'ready');
  return page;
}

/** The page and its script come as from a service worker, so this works offline too. */
async function reload(page, user) {
  const body = `<script>user = ${JSON.stringify(user)}</script><script src="/app.js"></script>`;
  await page.route(server.url, (route) => route.fulfill({ contentType: 'text/html', body }));
  await page.route('**/app.js', (route) =>
    route.fulfill({ contentType: 'text/javascript', body: script }),
  );
  await page.reload();
  await page.unrouteAll();
  await call(page, 'ready');
}

async function openTwoTabs() {
  const first = await open();
  await call(first, 'signIn', 'ines');
  const tabs = [first, await open()];
  for (const tab of tabs) await call(tab, 'load');
  return tabs;
}

/** The tabs take turns at issue 1, and the second creates an issue and renames it. */
async function editOffline([first, second]) {
  await context.setOffline(true);
  for (const tab of [first, second]) await tab.waitForFunction(() => !navigator.onLine);
  for (const [index, tab] of [first, second, first, second, first].entries()) {
    await call(tab, 'rename', 1, `Edit ${index + 1}`);
    // Edits from one millisecond have no order between tabs.
    await sleep(5);
  }
  await call(second, 'rename', await call(second, 'create', 'Edit 6'), 'Edit 7');
  for (const tab of [first, second]) await call(tab, 'flush');
}

const edits = (...numbers) => numbers.map((number) => `Edit ${number}`);

async function expectAllToArrive(tab) {
  await soon(() => server.applied.length).toBeGreaterThanOrEqual(7);
  await soon(() => call(tab, 'pending')).toEqual([]);
  const to = (id) => server.applied.filter((it) => it.includes(`: ${id} = Edit`));
  expect([to(1), to(3)]).toEqual([
    edits(1, 2, 3, 4, 5).map((title) => `ines: 1 = ${title}`),
    edits(6, 7).map((title) => `ines: 3 = ${title}`),
  ]);
  await call(tab, 'load');
  expect((await call(tab, 'titles')).sort()).toEqual(['Edit 5', 'Edit 7', 'Issue 2 of ines']);
  expect(await call(tab, 'errors')).toEqual([]);

  // Storage has nothing left for the next page to send again.
  await call(tab, 'flush');
  await tab.close();
  expect(await call(await open(), 'pending')).toEqual([]);
  expect(server.applied.filter((it) => it.includes('Edit'))).toHaveLength(7);
}

describe('edits that two tabs made offline', () => {
  it('outlast the sign-in, a reload and a closed tab, and arrive once, in order', async () => {
    const [first, second] = await openTwoTabs();
    await editOffline([first, second]);
    server.endSessions();

    await reload(first, 'ines');
    expect(await call(first, 'titles')).toEqual(['Edit 5', 'Issue 2 of ines']);
    expect([await call(first, 'pending'), await call(second, 'pending')]).toEqual([
      edits(1, 3, 5),
      edits(2, 4, 6, 7),
    ]);

    // The network returns before the first tab has taken the second's writes over.
    await second.close();
    await context.setOffline(false);
    await soon(() => call(first, 'user')).toBe(null);
    expect(server.requests).toContain('PATCH /api/issues/1 403');
    await soon(() => call(first, 'pending')).toEqual(edits(1, 2, 3, 4, 5, 6, 7));
    expect(server.applied).toEqual([]);

    await call(first, 'signIn', 'ines');
    await expectAllToArrive(first);
  });

  it('are neither shown to a second account nor sent by it, and wait for their author', async () => {
    const [first, second] = await openTwoTabs();
    await editOffline([first, second]);
    server.endSessions();
    await context.setOffline(false);
    for (const tab of [first, second]) await soon(() => call(tab, 'user')).toBe(null);

    await call(first, 'signIn', 'ruben');
    expect(await call(first, 'text')).not.toMatch(/Edit|ines/);
    const before = server.requests.length;
    await call(first, 'load');
    await call(first, 'rename', 1, 'His');
    // The second tab has his cookie now, and must not use it.
    await soon(() => server.applied).toEqual(['ruben: 1 = His']);
    expect(await call(second, 'text')).not.toMatch(/His|ruben/);
    await second.close();
    const third = await open();
    await call(third, 'load');
    await sleep(TAKEOVER);
    for (const tab of [first, third]) {
      expect(await call(tab, 'text')).not.toMatch(/Edit|ines/);
      expect(await call(tab, 'titles')).toEqual(['His', 'Issue 2 of ruben']);
    }
    expect(server.requests.slice(before).filter((it) => !it.startsWith('GET'))).toEqual([
      'PATCH /api/issues/1 200',
    ]);

    await call(first, 'logOut');
    await third.close();
    await call(first, 'signIn', 'ines');
    await expectAllToArrive(first);
  });
});

describe('the other tab', () => {
  it('shows a confirmed edit and a new row with no request, and no guess', async () => {
    const [first, second] = await openTwoTabs();
    server.requests.length = 0;
    let letGo;
    const held = new Promise((done) => (letGo = done));
    await first.route('**/api/issues/1', (route) => held.then(() => route.continue()));
    await call(first, 'rename', 1, 'Renamed');
    await call(first, 'rename', 2, 'Confirmed');
    await soon(() => call(second, 'titles')).toEqual(['Issue 1 of ines', 'Confirmed']);

    letGo();
    await soon(() => call(second, 'titles')).toEqual(['Renamed', 'Confirmed']);
    await call(first, 'create', 'New');
    await soon(() => call(second, 'titles')).toContain('New');
    // A load would fetch a list that had gone stale.
    await call(second, 'load');
    expect(await call(second, 'titles')).toEqual(await call(first, 'titles'));
    expect(server.requests).toEqual([
      'PATCH /api/issues/2 200',
      'PATCH /api/issues/1 200',
      'POST /api/issues 200',
    ]);
  });

  it('is logged out too, and leaves nothing for the next page', async () => {
    const [first, second] = await openTwoTabs();
    await second.route('**/api/issues/1', (route) => route.abort());
    await call(second, 'rename', 1, 'Unsent');
    await call(second, 'flush');

    await call(first, 'logOut');
    await soon(() => call(second, 'text')).not.toMatch(/Unsent|of ines/);
    expect(await call(second, 'errors')).toEqual(['reset']);
    expect(await call(second, 'user')).toBe(null);

    for (const tab of [first, second]) await call(tab, 'flush').then(() => tab.close());
    const next = await open();
    await call(next, 'signIn', 'ines');
    await call(next, 'flush');
    expect(await call(next, 'text')).not.toMatch(/Unsent|of ines/);
    expect(server.applied).toEqual([]);
  });
});
