import { fileURLToPath } from 'node:url';
import { createRequire } from 'node:module';
import { defineConfig } from 'vitest/config';

const lib = fileURLToPath(new URL('lib', import.meta.url));

const toSource = [
  { find: /^redux-strata$/, replacement: `${lib}/index.ts` },
  { find: /^redux-strata\/(.+)$/, replacement: `${lib}/$1/index.ts` },
];

// The core comes from one build and the other import paths from the other, as in a mixed bundle.
const dist = fileURLToPath(new URL('dist', import.meta.url));
const toBuild = [
  // The tests must share one graphql-js with the package, which Node loads.
  { find: /^graphql$/, replacement: createRequire(import.meta.url).resolve('graphql') },
  { find: /^redux-strata$/, replacement: `${dist}/index.js` },
  { find: /^redux-strata\/core$/, replacement: `${dist}/core.js` },
  { find: /^redux-strata\/([\w-]+)\/(\w+)$/, replacement: `${dist}/$1-$2.cjs` },
  { find: /^redux-strata\/(.+)$/, replacement: `${dist}/$1.cjs` },
];

/** Takes React, and any `others`, from a folder of `spec/react`. */
function reactFrom(folder, ...others) {
  const { resolve } = createRequire(new URL(`spec/react/${folder}/package.json`, import.meta.url));
  const names = ['react', 'react-dom', 'react-redux', '@testing-library/react', ...others];
  const pattern = new RegExp(`^(${names.join('|')})($|/)`);
  return {
    name: folder,
    enforce: 'pre',
    resolveId: (id) => (pattern.test(id) ? resolve(id) : null),
  };
}

// react-dom 18 cannot be installed beside React 19, even under an alias, so it has a folder of its
// own, which `npm run test:react18` installs. The oldest Redux Toolkit needs it, and lies there too.
const toReact18 = reactFrom('react-18', '@reduxjs/toolkit');

// React 19.1 has no <Activity>, and cleans effects up as 18 does. `npm run test:react19.1` installs it.
const toReact191 = reactFrom('react-19.1');

// Likewise for graphql 17, which `npm run test:graphql17` installs.
const graphql17 = fileURLToPath(
  new URL('spec/graphql/graphql-17/node_modules/graphql', import.meta.url),
);

const inProcess = { execArgv: ['--expose-gc'], maxWorkers: '100%', testTimeout: 60_000 };
const oneByOne = (timeout) => ({
  fileParallelism: false,
  testTimeout: timeout,
  hookTimeout: timeout,
});

const unit = {
  include: ['spec/**/*.spec.{js,jsx}'],
  exclude: ['**/node_modules/**', 'spec/{browser,package,servers,next}/**'],
  ...inProcess,
};

export default defineConfig({
  test: {
    coverage: { include: ['lib/**'], reporter: ['text'], thresholds: { lines: 95 } },
    projects: [
      { resolve: { alias: toSource }, test: { name: 'unit', ...unit } },
      {
        resolve: { alias: toBuild },
        test: {
          name: 'production',
          ...unit,
          // These read or bundle the source, and the devtools are for development.
          exclude: [...unit.exclude, 'spec/{cli/**,devtools/**,docs.spec.js,**/bundle.spec.js}'],
          setupFiles: ['spec/support/enterProduction.js'],
          server: { deps: { external: [/\/dist\//] } },
        },
      },
      {
        resolve: { alias: toSource },
        plugins: [toReact18],
        test: {
          name: 'react18',
          include: ['spec/{react,testing}/*.spec.jsx', 'spec/rtk-query/*.spec.js'],
          env: { REACT_MAJOR: '18' },
          ...inProcess,
        },
      },
      {
        resolve: { alias: toSource },
        plugins: [toReact191],
        test: {
          name: 'react19.1',
          include: ['spec/react/*.spec.jsx'],
          env: { REACT_VERSION: '19.1' },
          ...inProcess,
        },
      },
      {
        resolve: {
          alias: [...toSource, { find: /^graphql$/, replacement: `${graphql17}/index.mjs` }],
        },
        test: {
          name: 'graphql17',
          // The client imports no graphql-js, so these are the specs in which its version counts.
          include: [
            'spec/cli/*.spec.js',
            'spec/graphql/{documents,schema,real-schemas,versions,differential.syntax}.spec.js',
            'spec/testing/schemaTransport.spec.js',
          ],
          env: { GRAPHQL_MAJOR: '17', GRAPHQL_PATH: graphql17 },
          ...inProcess,
        },
      },
      {
        resolve: { alias: toSource },
        test: { name: 'browser', include: ['spec/browser/*.spec.js'], ...oneByOne(60_000) },
      },
      {
        resolve: { alias: toSource },
        test: { name: 'servers', include: ['spec/servers/*.spec.js'], ...oneByOne(60_000) },
      },
      // These look at the built package, so nothing is aliased to the source.
      { test: { name: 'next', include: ['spec/next/*.spec.js'], ...oneByOne(900_000) } },
      { test: { name: 'package', include: ['spec/package/*.spec.js'], ...oneByOne(900_000) } },
    ],
  },
});
