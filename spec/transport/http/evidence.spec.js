import { afterEach, describe, expect, it, vi } from 'vitest';
import { loadList, rename } from '../../persist/support/app';
import { connect, json, listen, patient, reply, running } from './support/server';

afterEach(() => vi.unstubAllGlobals());

const page = reply(200, { 'content-type': 'text/html' }, '<!doctype html><form>');
const moved = (status, then) => (request) =>
  request.url === '/to' ? then : reply(status, { location: '/to' });
const shown = (app) => [app.titles()[0], app.result().stale];

describe.each(['a browser', 'Node'])('in %s', (platform) => {
  const start = (...args) => {
    if (platform === 'a browser') vi.stubGlobal('location', {});
    return connect(...args);
  };

  it.each([301, 302, 303, 307])('a %i to a sign-in page confirms no write', async (status) => {
    const app = await start(moved(status, page));
    expect((await app.post('/close')).error.code).toBe('outcome-unknown');
    expect(shown(app)).toEqual(['A', true]);
  });

  it.each([307, 308])('a write follows a %i with its body', async (status) => {
    const app = await start(moved(status, json({ id: 1 }, 201)));
    expect(await app.post('/close')).toEqual({ data: { id: 1 } });
    expect([app.seen[1].method, `${app.seen[1].body}`]).toEqual(['POST', '{}']);
    expect(shown(app)).toEqual(['B', false]);
  });

  it('a write takes its answer from where a 303 points', async () => {
    const app = await start(moved(303, json({ id: 1, title: 'C' })));
    await app.post('/close', { shape: 'Issue' });
    expect([app.seen[1].method, app.titles()]).toEqual(['GET', ['C']]);
  });

  it('a POST that became a GET leaves nothing fresh', async () => {
    const app = await start(moved(301, json([])));
    await app.post('/close');
    expect(app.result().stale).toBe(true);
  });

  it('a redirect takes no token to another origin', async () => {
    const other = await listen();
    const route = () => reply(307, { location: other.origin });
    await (await start(route, { headers: { authorization: 'Bearer t' } })).post('/close');
    expect(other.seen.map(({ headers }) => headers.authorization)).toEqual([undefined]);
  });
});

describe('a web page', () => {
  it('confirms no write, even with no redirect', async () => {
    const app = await connect(() => page);
    const { error } = await app.dispatch(rename(1, 'B', { shape: undefined }));
    expect(error).toMatchObject({ code: 'outcome-unknown', cause: 'unexpected-page' });
  });

  it('is taken by a write that asks for one, and so is text that is only labelled HTML', async () => {
    const ok = reply(200, { 'content-type': 'text/html' }, 'OK');
    const { call, post } = await connect(({ url }) => (url === '/ok' ? ok : page));
    const preview = await call({ method: 'POST', url: '/a', headers: { accept: 'text/html' } });
    expect([preview.data, (await post('/ok')).data]).toEqual(['<!doctype html><form>', 'OK']);
  });

  it('fails a load that was redirected to it, but not one that named it', async () => {
    const app = await connect(moved(302, page));
    const load = (url) => app.dispatch(loadList({ key: url, shape: undefined, request: { url } }));
    expect((await load('/private')).error.code).toBe('unexpected-page');
    expect((await load('/to')).data).toContain('<form>');
  });
});

describe('with idempotency keys', () => {
  const drop = (response) => response.destroy();

  it('a repeat that gets 409 waits for the first attempt to finish', async () => {
    const answers = [drop, json({}, 409), json({}, 409), json({ id: 1 })];
    const app = await connect((_, count) => answers[count - 1], { idempotent: true }, patient);
    expect(await running(app.clock, app.post('/a'))).toEqual({ data: { id: 1 } });
    expect(new Set(app.seen.map(({ headers }) => headers['idempotency-key'])).size).toBe(1);
  });

  it('a 409 that never ends leaves the outcome unknown', async () => {
    const route = (_, count) => (count === 1 ? drop : json({}, 409));
    const app = await connect(route, { idempotent: true }, patient);
    const { error } = await running(app.clock, app.post('/a', { retry: { limit: 2 } }));
    expect(error).toMatchObject({ code: 'outcome-unknown', status: 409 });
  });

  it('a 409 to the first attempt is a refusal', async () => {
    const app = await connect(() => json({}, 409), { idempotent: true });
    expect((await app.post('/a')).error.code).toBe('http-status');
    expect(shown(app)).toEqual(['A', false]);
  });

  it.each([
    [true, /^\w{32}$/],
    ['quoted', /^"\w{32}"$/],
  ])('idempotent: %s sends the key as %s', async (idempotent, form) => {
    const { post, seen } = await connect(undefined, { idempotent });
    await post('/a');
    expect(seen[0].headers['idempotency-key']).toMatch(form);
  });
});
