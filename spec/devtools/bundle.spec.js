import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, it } from 'vitest';

const root = fileURLToPath(new URL('../..', import.meta.url));

async function bundle(contents, mode) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: root },
    bundle: true,
    minify: true,
    format: 'esm',
    external: ['redux', 'react', 'react-redux', 'graphql'],
    define: { 'process.env.NODE_ENV': JSON.stringify(mode) },
    write: false,
  });
  return outputFiles[0].text;
}

it('keeps the panel and the options out of a production bundle', async () => {
  const app = `
    export { devToolsOptions } from 'redux-strata/devtools';
    export { CachePanel } from 'redux-strata/devtools/panel';`;
  for (const text of ['strata-panel', 'stateSanitizer', 'receivedAt', 'linked from']) {
    expect(await bundle(app, 'development')).toContain(text);
    expect(await bundle(app, 'production')).not.toContain(text);
  }
});

it.each(['devtools', 'testing/manual'])('needs neither React nor graphql for %s', async (path) => {
  const code = await bundle(`export * from 'redux-strata/${path}';`, 'development');
  expect(code).not.toMatch(/(from|import) ?"(react|graphql)/);
});
