import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { describe, expect, it, onTestFinished } from 'vitest';
import { fetchSender, transportMiddleware } from 'redux-strata';
import { inDevelopment } from '../../support/development';
import { tracker } from '../../support/tracker';
import { expectRefusal, roundTrip } from '../../support/values';

const reply = (status, type, body) => (response) =>
  response.writeHead(status, type ? { 'content-type': type } : {}).end(body);
const json = (body, status = 200) => reply(status, 'application/json', JSON.stringify(body));

async function setUp(respond = json({}), options, retry = false) {
  const seen = [];
  const server = createServer(async (request, response) => {
    const { url, method, headers } = request;
    seen.push({ url, method, headers, body: await text(request) });
    respond(response, seen.length);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => (server.close(), server.closeAllConnections()));

  const origin = `http://127.0.0.1:${server.address().port}`;
  const send = fetchSender({ baseUrl: `${origin}/api/`, ...options });
  const app = tracker({ middleware: () => [transportMiddleware({ send, retry })] });
  return { ...app, seen, origin, call: (request) => app.mutate({ request }) };
}

describe('fetchSender', () => {
  it('loads JSON into the cache', async () => {
    const app = await setUp(json([{ id: 1, author: { id: 2, name: 'Zoë' } }]));
    await app.load({ key: 'k', shape: ['Issue'], request: { url: '/issues' } });
    expect(app.seen).toMatchObject([{ method: 'GET', url: '/api/issues' }]);
    expect(app.entity('User', 2).name).toBe('Zoë');
  });

  it('joins a relative URL to the base, and leaves an absolute one alone', async () => {
    const { call, seen, origin } = await setUp();
    for (const url of ['a', '/a', '?q=1', '', `${origin}/other`]) await call({ url });
    expect(seen.map(({ url }) => url)).toEqual([
      '/api/a',
      '/api/a',
      '/api/?q=1',
      '/api/',
      '/other',
    ]);
  });

  it.each([
    [{ a: 1 }, 'application/json', '{"a":1}'],
    ['plain', 'text/plain', 'plain'],
    [new URLSearchParams({ a: '1' }), 'application/x-www-form-urlencoded', 'a=1'],
  ])('sends the body %s as %s', async (body, type, sent) => {
    const { call, seen } = await setUp();
    await call({ url: '/a', method: 'patch', body });
    expect(seen[0]).toMatchObject({ method: 'PATCH', body: sent });
    expect(seen[0].headers['content-type']).toContain(type);
  });

  it("asks a function for the headers each time, and lets the request's own win", async () => {
    let token = 0;
    const headers = async () => ({ 'x-token': `t${++token}`, 'x-side': 'shared' });
    const { call, seen } = await setUp(json({}), { headers });
    await call({ url: '/a' });
    await call({ url: '/a', headers: { 'X-Side': 'own' } });
    expect(seen.map((request) => request.headers)).toMatchObject([
      { 'x-token': 't1', 'x-side': 'shared' },
      { 'x-token': 't2', 'x-side': 'own' },
    ]);
  });

  it.each([
    ['null for 204', reply(204), null],
    ['text for text', reply(200, 'text/plain', '42'), '42'],
    ['data for any JSON type', reply(200, 'application/hal+json; charset=utf-8', '[1]'), [1]],
  ])('gives %s', async (_, respond, data) => {
    expect(await (await setUp(respond)).call({ url: '/a' })).toEqual({ data });
  });

  it.each([
    [
      'a refusal',
      json({ why: 'no' }, 422),
      { code: 'http-status', status: 422, body: { why: 'no' } },
    ],
    ['an error page', reply(502, 'text/html', '<html>'), { code: 'http-status', status: 502 }],
    ['a page in place of JSON', reply(200, 'text/html', '<html>'), { code: 'shape-mismatch' }],
    ['broken JSON', reply(200, 'application/json', '[{'), { code: 'bad-answer', status: 200 }],
    ['a dropped connection', (response) => response.destroy(), { code: 'network' }],
  ])("makes %s the load's error, and keeps the data", async (_, respond, expected) => {
    const app = await setUp(respond);
    app.receiveIssues('k', 1);
    const { error } = await app.load({
      key: 'k',
      shape: ['Issue'],
      request: { url: '/a' },
      force: true,
    });
    expect(error).toMatchObject(expected);
    expect(app.result('k').error).toStrictEqual(roundTrip(error));
    expect(app.ids('k')).toEqual([1]);
  });

  it('repeats a lost DELETE and takes its 404 for success, but never repeats a POST', async () => {
    const respond = (response, count) =>
      count === 2 ? json({}, 404)(response) : response.destroy();
    const { call, seen } = await setUp(respond, {}, { baseDelay: 1 });
    expect(await call({ url: '/a', method: 'DELETE' })).toEqual({ data: null });
    expect((await call({ url: '/a', method: 'POST' })).error.code).toBe('outcome-unknown');
    expect(seen.map(({ method }) => method)).toEqual(['DELETE', 'DELETE', 'POST']);
  });

  it('says what it takes when a request has no url, or an option is misspelt', async () => {
    const { call, seen } = await setUp();
    expect((await call('/a')).error.code).toBe('bad-request');
    expect(seen).toEqual([]);
    if (inDevelopment) expectRefusal(() => fetchSender({ baseURL: '/' }), 'bad-option', 'baseUrl');
  });
});
