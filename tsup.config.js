import { defineConfig } from 'tsup';
import { leanProduction } from './tools/leanProduction.js';

// The chunks have no side effects, so users' bundlers would warn of imports that bind nothing.
const dropBareImports = {
  name: 'drop-bare-imports',
  renderChunk: (code) => ({ code: code.replace(/^import "\.\/chunk-\w+\.js";\n/gm, '') }),
};

export default defineConfig({
  entry: {
    index: 'lib/index.ts',
    core: 'lib/core/index.ts',
    persist: 'lib/persist/index.ts',
    graphql: 'lib/graphql/index.ts',
    react: 'lib/react/index.ts',
    testing: 'lib/testing/index.ts',
    'testing-manual': 'lib/testing/manual/index.ts',
    devtools: 'lib/devtools/index.ts',
    'devtools-panel': 'lib/devtools/panel/index.ts',
    'rtk-query': 'lib/rtk-query/index.ts',
    vite: 'lib/cli/vite.ts',
    webpack: 'lib/cli/webpack.ts',
    bin: 'lib/cli/bin.ts',
  },
  format: ['esm', 'cjs'],
  target: 'es2022',
  // Subpaths must share one copy of the core, whose weak memo tables they all use.
  splitting: true,
  // Loaders and plugins are default exports, which `require` must return themselves.
  cjsInterop: true,
  plugins: [dropBareImports],
  esbuildPlugins: [leanProduction],
  clean: true,
  // tsup sets `baseUrl`, which TypeScript 6 deprecates.
  dts: { compilerOptions: { ignoreDeprecations: '6.0' } },
});
