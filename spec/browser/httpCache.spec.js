import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildSchema, graphqlSync, introspectionFromSchema } from 'graphql';
import { transformSchema } from 'redux-strata/graphql';
import { expect, it, onTestFinished } from 'vitest';
import { listen, reply } from '../transport/http/support/server.js';
import { launchChromium } from './support/chromium.js';

const schema = buildSchema('type Query { title: String }');

const PAGE = `
  import { applyMiddleware, legacy_createStore as createStore } from 'redux';
  import * as S from 'redux-strata';
  import * as G from 'redux-strata/graphql';

  const storeOf = (cache, send) =>
    createStore(
      S.enhance((state = {}) => state, S.withEntities(cache), S.withTtl(cache)),
      applyMiddleware(S.transportMiddleware({ send }), S.sweeperMiddleware(cache)),
    );

  window.apps = {
    REST(api) {
      const cache = S.defineCache({ types: {} });
      const store = storeOf(cache, S.fetchSender({ baseUrl: api }));
      const select = S.createSelectors(cache).makeResultSelector();
      store.dispatch(cache.actions.load({ key: 'title', request: { url: '/title' } }));
      return { cache, store, read: () => select(store.getState(), 'title').data };
    },
    GraphQL(api) {
      const cache = G.defineGraphQLCache({ schema: ${JSON.stringify(transformSchema(introspectionFromSchema(schema)))} });
      const store = storeOf(cache);
      const httpTransport = G.persistedTransport(api + '/graphql', { get: true });
      const client = G.createClient({ store, cache, httpTransport });
      return { cache, store, read: () => client.query('{ title }').data.title };
    },
  };
`;

it.each(['REST', 'GraphQL'])(
  "lets the browser's cache answer a %s request, until that is known to be outdated",
  async (kind) => {
    const resolveDir = fileURLToPath(new URL('../..', import.meta.url));
    const stdin = { contents: PAGE, resolveDir };
    const { outputFiles } = await build({ stdin, bundle: true, write: false });
    const site = await listen(({ url }) =>
      url === '/'
        ? reply(200, { 'content-type': 'text/html' }, '<script src="/app.js"></script>')
        : reply(200, { 'content-type': 'text/javascript' }, outputFiles[0].text),
    );

    let title = 'Before';
    let reads = 0;
    // On another origin, where a Cache-Control header of our own would be refused.
    const api = await listen(({ method, url }) => {
      const headers = {
        'access-control-allow-origin': '*',
        'access-control-allow-headers': 'content-type',
        'content-type': 'application/json',
        'cache-control': 'private, max-age=600',
      };
      if (method === 'GET') reads++;
      const answer = graphqlSync({ schema, source: '{ title }', rootValue: { title } });
      return reply(200, headers, JSON.stringify(url === '/title' ? title : answer));
    });

    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    async function visit() {
      await page.goto(site.origin);
      await page.evaluate(
        ([name, origin]) => {
          window.app = window.apps[name](origin);
          window.app.store.subscribe(window.app.read);
        },
        [kind, api.origin],
      );
    }
    const shown = () => expect.poll(() => page.evaluate('app.read()'), { timeout: 20_000 });

    await visit();
    await shown().toBe('Before');
    title = 'After';
    await visit();
    await shown().toBe('Before');
    expect(reads).toBe(1);

    await page.evaluate('void app.store.dispatch(app.cache.actions.invalidate())');
    await shown().toBe('After');
    expect(reads).toBe(2);
  },
);
