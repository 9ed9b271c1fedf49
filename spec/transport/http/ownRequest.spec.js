import { fetchSender } from 'redux-strata';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { actions, createApp } from '../../persist/support/app';
import { expectRefusal } from '../../support/values';
import { connect, json, listen, patient, running } from './support/server';

afterEach(() => vi.unstubAllGlobals());

const drop = (response) => response.destroy();

/** What a sender's fetch is given for one write. */
async function fetched(options, request) {
  let sent;
  const fetch = async (url, init) => ((sent = { url, ...init }), Response.json({}));
  const app = createApp({ send: fetchSender({ fetch, ...options }) });
  const { error } = await app.dispatch(actions.mutate({ request }));
  return { ...sent, error };
}

describe('baseUrl', () => {
  it.each([
    ['/v2?key=a%20b==', { url: '/trams' }, '/v2/trams?key=a%20b=='],
    [
      '/v2/?key=k#top',
      { url: 'trams?line=4', params: { page: 2 } },
      '/v2/trams?line=4&page=2&key=k',
    ],
    ['/v2?key=k', { url: '?line=4' }, '/v2?line=4&key=k'],
    ['/v2?key=k', { url: '/trams#top' }, '/v2/trams?key=k#top'],
    ['/v2?a=1&b=1&c=1', { url: '/t?a=2', params: { b: 2 } }, '/v2/t?a=2&b=2&c=1'],
    ['/v2?key=k', { url: 'https://other.test/t' }, 'https://other.test/t'],
    ['/api', { url: '/in?next=/a?b=1' }, '/api/in?next=/a?b=1'],
    ['/?rest_route=/wp/v2', { url: '/posts?a=1' }, '/?rest_route=/wp/v2/posts&a=1'],
    ['/?rest_route=/wp/v2', { url: '/posts', params: { a: 1 } }, '/?rest_route=/wp/v2/posts&a=1'],
    ['/index.php?route=', { url: '/posts' }, '/index.php?route=/posts'],
  ])('%s joins %j', async (baseUrl, request, url) => {
    expect((await fetched({ baseUrl }, request)).url).toBe(url);
  });
});

describe('paramsFormat', () => {
  const send = (paramsFormat, params) => fetched({ paramsFormat }, { url: '/a', params });
  const cycle = {};
  cycle.self = cycle;

  it.each([
    [{ tag: ['a', null, 'b'], none: [], page: 1 }, 'tag[]=a&tag[]=b&page=1'],
    [{ filter: { by: { id: [1] }, gone: undefined } }, 'filter[by][id][]=1'],
    [
      { sort: [{ by: 'a', up: true }, { by: 'b' }] },
      'sort[0][by]=a&sort[0][up]=true&sort[1][by]=b',
    ],
    [{ at: [new Date(0)] }, 'at[]=1970-01-01T00:00:00.000Z'],
  ])('writes %j in brackets', async (params, query) => {
    expect(decodeURIComponent((await send('brackets', params)).url)).toBe(`/a?${query}`);
  });

  it.each([
    [({ tag }) => `?tag=${tag}`, '/a?tag=a,b'],
    [(params) => new URLSearchParams(params), '/a?tag=a%2Cb'],
  ])("takes the query from the app's function", async (format, url) => {
    expect((await send(format, { tag: ['a', 'b'], after: undefined, q: null })).url).toBe(url);
  });

  it.each([
    ['an object by default', undefined, { filter: {} }, "paramsFormat: 'brackets'"],
    ['a Set', 'brackets', { filter: { tags: new Set() } }, 'params.filter[tags]'],
    ['a cycle', 'brackets', cycle, 'itself'],
    ['a function that gives no query', () => ({}), {}, 'must return text'],
  ])('refuses %s', async (_, format, params, text) => {
    const { url, error } = await send(format, params);
    expect([url, error.code]).toEqual([undefined, 'bad-request']);
    expect(error.message).toContain(text);
  });

  it('is checked when the sender is made', () => {
    expectRefusal(() => fetchSender({ paramsFormat: 'commas' }), 'bad-option', 'brackets');
  });
});

describe('headers', () => {
  it('are dropped by null, and left by undefined', async () => {
    const shared = { authorization: 'Bearer t', 'x-shop': 'north' };
    const own = { Authorization: null, 'x-shop': undefined, accept: null };
    const { headers } = await fetched({ headers: shared }, { url: '/a', headers: own });
    expect(Object.fromEntries(headers)).toEqual({ 'x-shop': 'north' });
  });

  it('ask for JSON first, in a way that Rails heeds and that needs no preflight', async () => {
    const accept = (await fetched({}, { url: '/a' })).headers.get('accept');
    expect(accept).toMatch(/^application\/json,.{1,111}$/);
    expect(accept).not.toContain('*/*');
  });

  it("have the request's own Idempotency-Key, but never a shared one", async () => {
    const options = { idempotent: true, headers: { 'idempotency-key': 'shared' } };
    const keyOf = async (headers) =>
      (await fetched(options, { method: 'POST', url: '/a', headers })).headers.get(
        'idempotency-key',
      );
    expect(await keyOf({ 'Idempotency-Key': 'order-881' })).toBe('order-881');
    expect(await keyOf()).toMatch(/^\w{32}$/);
  });

  it('keep a POST that drops its key from being repeated', async () => {
    const app = await connect(() => drop, { idempotent: true }, patient);
    const write = app.call({ method: 'POST', url: '/a', headers: { 'Idempotency-Key': null } });
    expect((await running(app.clock, write)).error.code).toBe('outcome-unknown');
    expect(app.seen.map(({ headers }) => headers['idempotency-key'])).toEqual([undefined]);
  });
});

it('repeats a form byte for byte, encoded as fetch would', async () => {
  const body = new FormData();
  body.append('a "note"\n', 'Zoë\nsaid');
  body.append('file', new Blob([new Uint8Array([0xff, 10, 0])]), 'é "1".bin');
  body.append('file', new Blob(['x'], { type: 'text/plain' }));
  const route = (_, count) => (count === 1 ? drop : json({}));
  const app = await connect(route, { idempotent: true }, patient);
  await running(app.clock, app.call({ method: 'POST', url: '/a', body }));
  await fetch(app.origin, { method: 'POST', body });

  const [first, repeat, plain] = app.seen.map(({ headers, body }) => ({
    boundary: headers['content-type'].split('boundary=')[1],
    text: body.toString('latin1'),
  }));
  expect(repeat).toEqual(first);
  expect(first.text.trim()).toBe(plain.text.replaceAll(plain.boundary, first.boundary).trim());
});

it('needs no fetch, Request or Response beside its own fetch', async () => {
  const Own = Response;
  const fetch = async () => new Own('a: 1', { headers: { 'content-type': 'application/yaml' } });
  for (const name of ['fetch', 'Request', 'Response', 'Blob', 'FormData'])
    vi.stubGlobal(name, undefined);
  const app = createApp({ send: fetchSender({ fetch }) });
  const request = { method: 'POST', url: '/a', body: { n: 1 } };
  expect(await app.dispatch(actions.mutate({ request, name: 'save' }))).toEqual({ data: 'a: 1' });
});

it('asks caches to check a GET that is outdated, and no other request', async () => {
  const { origin, seen } = await listen();
  const send = fetchSender({ baseUrl: origin });
  await send({ url: '/a' }, {});
  await send({ url: '/a' }, { outdated: true });
  await send({ url: '/a', method: 'POST' }, { outdated: true });
  expect(seen.map(({ headers }) => headers['cache-control'])).toEqual([
    undefined,
    'max-age=0',
    undefined,
  ]);
});
