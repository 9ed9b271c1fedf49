import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, it } from 'vitest';

const root = fileURLToPath(new URL('../..', import.meta.url));
const PART = /^lib\/(?:features|transport)\/(?!delivery|http)(\w+)\/|^lib\/(ttl)\/(?!actions)/;

/** The features, and expiry, of which any code is left in a bundle. */
async function partsIn(contents) {
  const { metafile } = await build({
    stdin: { contents, resolveDir: root },
    absWorkingDir: root,
    bundle: true,
    minify: true,
    format: 'esm',
    external: ['redux', 'react', 'react-redux'],
    metafile: true,
    write: false,
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  const kept = Object.keys(inputs).filter((path) => inputs[path].bytesInOutput > 0);
  return [
    ...new Set(kept.flatMap((path) => PART.exec(path)?.slice(1).filter(Boolean) ?? [])),
  ].sort();
}

const onKernel = (...names) => `
  export { enhance, withEntities } from 'redux-strata';
  export { createCache, makeEntitySelector, makeResultSelector, makeListSelector, ${names} } from 'redux-strata/core';`;

const NEEDS = {
  relations: ['cycles'],
  renames: ['transactions'],
  lists: ['transactions'],
  guesses: ['requests', 'transactions'],
};

it('finds no feature in the kernel', async () => expect(await partsIn(onKernel())).toEqual([]));

it.each(readdirSync(`${root}/lib/features`))('finds in %s only what it needs', async (name) => {
  expect(await partsIn(onKernel(name))).toEqual([name, ...(NEEDS[name] ?? [])].sort());
});

it.each([
  ['loads', ['loads', 'requests']],
  ['writes', ['requests', 'transactions', 'writes']],
])("finds in the transport's %s only what it needs", async (name, parts) => {
  expect(await partsIn(onKernel('createTransport', name))).toEqual(parts);
});

it('finds no feature in expiry', async () => {
  const expiry = `export { withTtl, sweeperMiddleware } from 'redux-strata';`;
  expect(await partsIn(onKernel() + expiry)).toEqual(['ttl']);
});
