import { defineConfig } from 'tsup';

// The chunks have no side effects, so users' bundlers would warn of imports that bind nothing.
const dropBareImports = {
  name: 'drop-bare-imports',
  renderChunk: (code) => ({ code: code.replace(/^import "\.\/chunk-\w+\.js";\n/gm, '') }),
};

const entry = {
  index: 'lib/index.ts',
  core: 'lib/core/index.ts',
  persist: 'lib/persist/index.ts',
  tabs: 'lib/tabs/index.ts',
  graphql: 'lib/graphql/index.ts',
  react: 'lib/react/index.ts',
  testing: 'lib/testing/index.ts',
  'testing-manual': 'lib/testing/manual/index.ts',
  devtools: 'lib/devtools/index.ts',
  'devtools-panel': 'lib/devtools/panel/index.ts',
  'rtk-query': 'lib/rtk-query/index.ts',
  'rtk-query-advisor': 'lib/rtk-query/advisor/index.ts',
  vite: 'lib/cli/vite.ts',
  webpack: 'lib/cli/webpack.ts',
  bin: 'lib/cli/bin.ts',
};

export default defineConfig({
  // As an entry, the module that imports redux-optimistic-ui gets a chunk that bundlers can leave out.
  entry: { ...entry, protocol: 'lib/optimistic/constants.ts' },
  format: ['esm', 'cjs'],
  target: 'es2022',
  // Subpaths share one copy of the code that they have in common.
  splitting: true,
  // Loaders and plugins are default exports, which `require` must return themselves.
  cjsInterop: true,
  plugins: [dropBareImports],
  clean: true,
  // tsup sets `baseUrl`, which TypeScript 6 deprecates.
  dts: { entry, compilerOptions: { ignoreDeprecations: '6.0' } },
});
