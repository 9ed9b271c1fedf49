import { Readable } from 'node:stream';
import { fetchSender } from 'redux-strata';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { inDevelopment } from '../../support/development';
import { connect, json, reply } from './support/server';

afterEach(() => (vi.restoreAllMocks(), vi.unstubAllEnvs()));

const bytes = new Uint8Array([0x89, 0xff, 0xfe, 0, 0x41]);
const bytesOf = async (blob) => new Uint8Array(await blob.arrayBuffer());

describe('params', () => {
  it("keeps users' text as text", async () => {
    const { call, seen, origin } = await connect();
    const params = { q: 'a&admin=1#x +%/é', 'odd name=': '?' };
    await call({ url: '/search', params });
    expect(Object.fromEntries(new URL(seen[0].url, origin).searchParams)).toEqual(params);
  });

  it.each([
    ['/a?x=1', { y: 2 }, '/a?x=1&y=2'],
    ['/a?', { y: false }, '/a?y=false'],
    ['/a#top', { y: 0 }, '/a?y=0'],
    ['/a', { tag: ['p', 'q'], none: null, gone: undefined, empty: '' }, '/a?tag=p&tag=q&empty='],
    ['/a', { since: new Date(0) }, '/a?since=1970-01-01T00%3A00%3A00.000Z'],
    ['/a', new URLSearchParams('y=1'), '/a?y=1'],
    ['/a', {}, '/a'],
  ])('joins %s and %j', async (url, params, sent) => {
    const { call, seen } = await connect();
    await call({ url, params });
    expect(seen[0].url).toBe(sent);
  });

  it.each([[{ filter: { tag: 'a' } }], ['a=1']])('refuses %j', async (params) => {
    const { call, seen } = await connect();
    expect([(await call({ url: '/a', params })).error.code, seen]).toEqual(['bad-request', []]);
  });
});

describe('headers', () => {
  it('leaves out those with no value, and asks for JSON', async () => {
    const { call, seen } = await connect(undefined, { headers: { authorization: undefined } });
    await call({ url: '/a', headers: { 'if-match': null, 'x-empty': '' } });
    const { authorization, 'if-match': match, 'x-empty': empty, accept } = seen[0].headers;
    expect([authorization, match, empty]).toEqual([undefined, undefined, '']);
    expect(accept).toMatch(/^application\/json/);
  });

  it('can be read from the state', async () => {
    const headers = ({ getState }) => ({
      'x-state': JSON.stringify(getState()).includes('secret'),
    });
    const { call, dispatch, seen } = await connect(undefined, { headers });
    await call({ url: '/a' });
    dispatch({ type: 'note/add', payload: 'secret' });
    await call({ url: '/a' });
    expect(seen.map((it) => it.headers['x-state'])).toEqual(['false', 'true']);
  });
});

describe('a body', () => {
  it('arrives with the bytes that it had at the call', async () => {
    const app = await connect(undefined, {}, { offline: true });
    const body = Buffer.from(bytes);
    const outcome = app.call({ method: 'PUT', url: '/file', body });
    body.fill(0);
    await app.online.set(true);
    await outcome;
    expect(new Uint8Array(app.seen[0].body)).toEqual(bytes);
  });

  it.each([
    ['a web stream', () => new Blob(['x']).stream(), 'stream'],
    ['a Node stream', () => Readable.from(['x']), 'stream'],
    ['a file inside JSON', () => ({ avatar: new Blob(['x']) }), 'FormData'],
    ['a Set inside JSON', () => ({ tags: new Set(['x']) }), 'Set'],
  ])('is refused if it is %s', async (_, make, text) => {
    const { call, seen } = await connect();
    const { error } = await call({ method: 'PUT', url: '/a', body: make() });
    expect([error.code, seen]).toEqual(['bad-request', []]);
    expect(error.message).toContain(text);
  });
});

describe('an answer', () => {
  it.each([['image/png'], ['application/octet-stream'], [undefined]])(
    'of bytes with the type %s is a Blob',
    async (type) => {
      const { post } = await connect(() => reply(200, type && { 'content-type': type }, bytes));
      expect(await bytesOf((await post('/export')).data)).toEqual(bytes);
    },
  );

  it('stays text where that loses nothing', async () => {
    const { post } = await connect(() =>
      reply(200, { 'content-type': 'application/yaml' }, 'é: 1'),
    );
    expect(await post('/export')).toEqual({ data: 'é: 1' });
  });

  it('is a Blob whatever its type when asked, unless it is a refusal', async () => {
    const route = ({ url }) =>
      url === '/csv' ? reply(200, { 'content-type': 'text/csv' }, bytes) : json({ why: 1 }, 403);
    const { call } = await connect(route);
    const get = (url) => call({ url, responseType: 'blob' });
    expect(await bytesOf((await get('/csv')).data)).toEqual(bytes);
    expect((await get('/other')).error.body).toEqual({ why: 1 });
  });

  it("gives its status and headers to a write's transform", async () => {
    const { post } = await connect(() => json('made', 201, { etag: '"v2"' }));
    const transform = (answer, { status, headers }) => [answer, status, headers.get('ETag')];
    expect(await post('/a', { transform })).toEqual({ data: ['made', 201, '"v2"'] });
  });

  it.each([
    'Sun, 06 Nov 1994 08:51:37 GMT',
    'Sunday, 06-Nov-94 08:51:37 GMT',
    'Sun Nov  6 08:51:37 1994',
  ])("has its Retry-After of %s read by the server's clock", async (after) => {
    vi.stubEnv('TZ', 'Asia/Tokyo');
    const headers = { date: 'Sun, 06 Nov 1994 08:49:37 GMT', 'retry-after': after };
    const send = fetchSender({ fetch: async () => new Response(null, { status: 429, headers }) });
    await expect(send({ url: '/a' }, {})).rejects.toMatchObject({ retryAfter: 120_000 });
  });
});

it.runIf(inDevelopment)('warns once of each field of a request that it ignores', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const { call } = await connect();
  for (const field of ['data', 'data', 'params']) await call({ url: '/a', [field]: {} });
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/ignored-field.*"data"/)]]);
});
