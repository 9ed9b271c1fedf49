import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, it, onTestFinished } from 'vitest';
import { launchChromium } from './support/chromium.js';

it('renders one row of 1,000 that inverse links join, when one changes', async () => {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('support/rowsPage.jsx', import.meta.url))],
    bundle: true,
    jsx: 'automatic',
    globalName: 'app',
    write: false,
  });
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.addScriptTag({ content: outputFiles[0].text });
  const merge = (entities) => page.evaluate((given) => window.app.merge(given), entities);

  const issues = Array.from({ length: 1000 }, (_, id) => ({ id, title: `Issue ${id}` }));
  await merge({ Project: { id: 1, name: 'Strata', issues } });
  expect(await page.evaluate(() => window.app.mount())).toEqual({ list: 1, rows: 1000 });
  expect(await merge({ Issue: { id: 500, title: 'Changed' } })).toEqual({ list: 0, rows: 1 });
  expect(await page.locator('li').nth(500).textContent()).toBe('Strata: Changed');
});
