import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, it } from 'vitest';

const root = fileURLToPath(new URL('../..', import.meta.url));
const PEERS = ['redux', 'react', 'react-redux', 'graphql'];

async function bundle(contents) {
  const { metafile } = await build({
    stdin: { contents, resolveDir: root },
    absWorkingDir: root,
    bundle: true,
    format: 'esm',
    external: PEERS,
    metafile: true,
    write: false,
  });
  const [{ inputs, imports }] = Object.values(metafile.outputs);
  return {
    reached: Object.keys(metafile.inputs),
    kept: Object.keys(inputs).filter((path) => inputs[path].bytesInOutput > 0),
    required: imports.filter(({ kind }) => kind === 'import-statement').map(({ path }) => path),
  };
}

it('gives a REST app no GraphQL code', async () => {
  const { kept, required } = await bundle(`
    export * from 'redux-strata';
    export { createHooks } from 'redux-strata/react';
  `);
  expect(kept).toContain('lib/react/useResult.ts');
  expect([...kept, ...required].filter((path) => /graphql|containers/.test(path))).toEqual([]);
});

it('reaches only the look-up of the client, even where nothing is shaken out', async () => {
  const { reached } = await bundle(`export * from 'redux-strata/react';`);
  const foreign = reached.filter((path) => /graphql/.test(path) && !path.startsWith('lib/react/'));
  expect(foreign).toEqual(['lib/graphql/clientOf.ts']);
});

it('gives an app that defines no endpoints none of their code', async () => {
  const { reached, kept } = await bundle(`
    export { defineCache, transportMiddleware } from 'redux-strata';
    export { createHooks } from 'redux-strata/react';
  `);
  expect(reached).toContain('lib/endpoints/createMutation.ts');
  expect(kept.filter((path) => path.startsWith('lib/endpoints/'))).toEqual([]);
});
