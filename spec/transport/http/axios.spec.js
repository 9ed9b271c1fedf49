import axios from 'axios';
import { expect, it } from 'vitest';
import { createApp, list, loadList, rename } from '../../persist/support/app';
import { json, listen, patient, running } from './support/server';

async function start(route) {
  const { origin, seen } = await listen(route);
  const headers = { authorization: 'Bearer hush' };
  const http = axios.create({ baseURL: origin, headers, proxy: false });
  const send = (request, { signal }) => http({ ...request, signal }).then(({ data }) => data);
  return { ...createApp({ send, ...patient }), seen };
}

it.each([
  ['a refusal', json({ why: 'no' }, 422), { status: 422, body: { why: 'no' } }],
  ['a dropped connection', (response) => response.destroy(), { code: 'ECONNRESET' }],
])(
  "keeps the token out of the state after %s, and the server's words in",
  async (_, answer, kept) => {
    const app = await start(() => answer);
    await app.dispatch(loadList());
    expect(app.seen[0].headers.authorization).toBe('Bearer hush');
    expect(app.result().error).toMatchObject(kept);
    expect(JSON.stringify(app.store.getState())).not.toContain('hush');
  },
);

it('does not take a dropped connection for a refusal', async () => {
  const app = await start(() => (response) => response.destroy());
  app.dispatch(list('A'));
  const { error } = await app.dispatch(rename(1, 'B'));
  expect([error.code, app.result().stale]).toEqual(['outcome-unknown', true]);
});

it('waits as long as Retry-After asks', async () => {
  const busy = json({}, 503, { 'retry-after': '5' });
  const app = await start((_, count) => (count === 1 ? busy : json({ id: 1 })));
  const began = app.clock.now();
  expect(await running(app.clock, app.dispatch(rename(1, 'B')))).toEqual({ data: { id: 1 } });
  expect(app.clock.now() - began).toBeGreaterThanOrEqual(5000);
});
