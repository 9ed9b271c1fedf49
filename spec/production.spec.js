import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { describe, expect, it } from 'vitest';

/** A store over the core, in an app that is bundled for `mode`. */
async function createApp(mode, options) {
  const { outputFiles } = await build({
    stdin: {
      contents: `export * from './lib/index.ts'; export { applyMiddleware, createStore } from 'redux';`,
      resolveDir: fileURLToPath(new URL('..', import.meta.url)),
    },
    bundle: true,
    globalName: 'core',
    define: { 'process.env.NODE_ENV': JSON.stringify(mode) },
    write: false,
  });
  const core = new Function(`${outputFiles[0].text}; return core;`)();
  const cache = core.defineCache({ types: { Issue: {} } });
  const store = core.createStore(
    core.enhance((state = {}) => state, core.withOptimistic(), core.withEntities(cache)),
    core.applyMiddleware(core.transportMiddleware({ send: () => ({ id: 1 }), ...options })),
  );
  return { dispatch: store.dispatch, ...cache.actions };
}

describe('a production build', () => {
  it('keeps the message of a write that was cancelled', async () => {
    const online = { isOnline: () => false, subscribe: () => () => {} };
    const { dispatch, mutate } = await createApp('production', { online });
    const write = dispatch(mutate({ request: 'save' }));
    write.cancel();
    expect((await write).error.message).toContain('the write was cancelled.');
  });

  it('leaves the checks of options to development', async () => {
    const options = { key: 'k', request: 'get', shape: 'Issue', include: { autor: true }, tll: 1 };
    const loadIn = async (mode) => {
      const { dispatch, load } = await createApp(mode);
      return dispatch(load(options));
    };
    expect(await loadIn('production')).toEqual({ data: { id: 1 } });
    expect(await loadIn('development')).toMatchObject({ error: { code: 'bad-option' } });
  });

  it.each([{ invalidates: [{ key: undefined }] }, { shape: 'Issue', replaces: null }])(
    'still refuses a write with %j before it is sent',
    async (options) => {
      const sent = [];
      const { dispatch, mutate } = await createApp('production', { send: (it) => sent.push(it) });
      const { error } = await dispatch(mutate({ request: 'save', ...options }));
      expect([error.code, sent]).toEqual(['bad-option', []]);
    },
  );

  it.each([{ shape: 'Isue' }, { timeout: null }, { retry: { limit: -1 } }, { transform: 'data' }])(
    'refuses a load or a write with %j before it is sent',
    async (options) => {
      const sent = [];
      const { dispatch, load, mutate } = await createApp('production', {
        send: (it) => sent.push(it),
      });
      const actions = [
        load({ key: 'k', request: 'get', ...options }),
        mutate({ request: 'save', ...options }),
      ];
      for (const action of actions)
        expect((await dispatch(action)).error.code).toMatch(/bad-option|unknown-type/);
      expect(sent).toEqual([]);
    },
  );

  it('refuses a transport whose every request would time out', async () => {
    await expect(createApp('production', { timeout: null })).rejects.toThrow('timeout must be');
  });

  it('still checks answers, and lifetimes, which may come from one', async () => {
    const { dispatch, load } = await createApp('production');
    const list = await dispatch(load({ key: 'a', request: 'get', shape: ['Issue'] }));
    const timed = await dispatch(load({ key: 'b', request: 'get', ttl: NaN }));
    expect([list.error.code, timed.error.code]).toEqual(['shape-mismatch', 'bad-option']);
  });
});
