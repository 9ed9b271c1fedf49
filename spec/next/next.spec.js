import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { launchChromium } from '../browser/support/chromium.js';

const app = fileURLToPath(new URL('.', import.meta.url));
const root = join(app, '../..');
const next = join(app, 'node_modules/next/dist/bin/next');
// Vitest sets NODE_ENV, which Next.js must choose for itself.
const { NODE_ENV, ...inherited } = process.env;
const options = { cwd: app, env: { ...inherited, NEXT_TELEMETRY_DISABLED: '1' }, encoding: 'utf8' };
const node = (...args) => execFileSync(process.execPath, args, options);

/** Copies the built package in, as an install would. A link would find the repository's React. */
function installPackage() {
  const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const copy = (from, to) => cpSync(join(root, from), join(app, to), { recursive: true });
  rmSync(join(app, 'node_modules/redux-strata'), { recursive: true, force: true });
  for (const name of ['package.json', 'dist']) copy(name, `node_modules/redux-strata/${name}`);
  for (const name of Object.keys(dependencies))
    copy(`node_modules/${name}`, `node_modules/${name}`);
}

async function serve() {
  const server = spawn(process.execPath, [next, 'start', '-H', '127.0.0.1', '-p', '0'], options);
  const stopped = once(server, 'exit');
  let output = '';
  server.stdout.on('data', (text) => (output += text));
  server.stderr.on('data', (text) => (output += text));
  const stop = () => (server.kill(), stopped);
  try {
    await vi.waitFor(() => expect(output).toContain('Ready'), 60_000);
  } catch (error) {
    await stop();
    throw error;
  }
  return { origin: output.match(/http:\/\/127\.0\.0\.1:\d+/)[0], stop };
}

let browser;
beforeAll(async () => {
  installPackage();
  browser = await launchChromium();
});
afterAll(() => browser?.close());

it('loads redux-strata/react under the react-server condition, with all its names', () => {
  const code = `console.log(Object.keys(await import('redux-strata/react')).join())`;
  const namesUnder = (...flags) =>
    node(...flags, '--input-type=module', '-e', code)
      .trim()
      .split(',');
  expect(namesUnder()).toContain('Hydrate');
  expect(namesUnder('--conditions=react-server')).toEqual(expect.arrayContaining(namesUnder()));
});

// React warns only in its development build, which is the one that this flag bundles.
describe.each([
  ['production', []],
  ['development', ['--debug-prerender']],
])('built with the %s build of React', (mode, flags) => {
  let server;
  beforeAll(async () => {
    node(next, 'build', ...flags);
    server = await serve();
  });
  afterAll(() => server?.stop());

  async function open(path) {
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    const complaints = [];
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on('console', (line) => /error|warning/.test(line.type()) && complaints.push(line.text()));
    await page.goto(server.origin + path);

    // Next.js keeps the pages that were left, in a hidden Activity.
    const textOf = (tag) => page.locator(`${tag}:visible`).allTextContents();
    return {
      complaints,
      follow: (name) => page.getByRole('link', { name }).click(),
      /** The count is 0 in the HTML, and a full load would start it afresh. */
      async shows(title, count) {
        const shown = () => Promise.all([textOf('h1'), textOf('output')]);
        await expect.poll(shown, { timeout: 30_000 }).toEqual([[title], [String(count)]]);
        await page.evaluate(() => new Promise((resolve) => requestIdleCallback(resolve)));
      },
    };
  }

  it.each(['/hydrated/1', '/streamed/1'])(
    'has the data of %s in its HTML, and keeps it',
    async (path) => {
      expect(await (await fetch(server.origin + path)).text()).toContain('<h1>Issue 1</h1>');
      const { shows, complaints } = await open(path);
      await shows('Issue 1', 1);
      expect(complaints).toEqual([]);
    },
  );

  it('prerenders a page with its data, for REST and GraphQL', async () => {
    const built = (path) => readFileSync(join(app, '.next/server/app', `${path}.html`), 'utf8');
    expect(built('hydrated/1')).toContain('<h1>Issue 1</h1>');
    expect(built('graphql')).toContain('<h1>Closed Soon</h1>');
    const { shows, complaints } = await open('/graphql');
    await shows('Closed Soon', 0);
    expect(complaints).toEqual([]);
  });

  it('navigates with no second fetch and no warning, and would see either', async () => {
    const { follow, shows, complaints } = await open('/hydrated/1');
    await shows('Issue 1', 1);
    await follow('/hydrated/2');
    await shows('Issue 2', 2);
    await follow('/streamed/3');
    await shows('Issue 3', 3);
    await follow('/hydrated/1');
    await shows('Issue 1', 3);
    expect(complaints).toEqual([]);

    await follow('/in-render/4');
    await shows('Issue 4', 4);
    expect(/Cannot update a component/.test(complaints.join())).toBe(mode === 'development');
    await follow('/never/5');
    await expect.poll(() => complaints.join(), { timeout: 30_000 }).toContain('fetched again');
  });

  it('bundles the panel in development only', () => {
    const folder = join(app, '.next/static');
    const scripts = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.js'));
    const code = scripts.map((name) => readFileSync(join(folder, name), 'utf8')).join();
    expect(code.includes('strata-panel')).toBe(mode === 'development');
  });
});
