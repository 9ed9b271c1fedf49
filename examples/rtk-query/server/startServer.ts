import { fileURLToPath } from 'node:url';
import { createServer } from 'vite';
import { createApi } from './api';

const pathTo = (path: string) => fileURLToPath(new URL(path, import.meta.url));

type Options = { port: number; latency?: number; watch?: boolean };

/** Serves the app and its API on this machine only. If the port is taken, it takes the next. */
export async function startServer({ port, latency = 0, watch = true }: Options) {
  const vite = await createServer({
    configFile: false,
    root: pathTo('..'),
    cacheDir: pathTo('../../../node_modules/.vite/rtk-query'),
    logLevel: 'warn',
    server: { host: '127.0.0.1', port, watch: watch ? {} : null },
    plugins: [
      {
        name: 'posts-api',
        configureServer: ({ middlewares }) => void middlewares.use('/api', createApi(latency)),
      },
    ],
    // Runs the library from its source. An app that installs redux-strata needs no alias.
    resolve: {
      alias: [
        { find: /^redux-strata$/, replacement: pathTo('../../../lib/index.ts') },
        { find: /^redux-strata\/(.+)$/, replacement: pathTo('../../../lib/$1/index.ts') },
      ],
    },
  });
  await vite.listen();
  return { url: vite.resolvedUrls!.local[0]!, close: () => vite.close() };
}
