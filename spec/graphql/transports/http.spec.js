import { buildSchema } from 'graphql';
import { httpTransport } from 'redux-strata/graphql';
import { describe, expect, it } from 'vitest';
import { inDevelopment } from '../../support/development';
import { startHttpServer, startScriptedServer, startServer } from '../support/servers';

const api = {
  schema: buildSchema('type Query { greet(name: String): String, broken: Int }'),
  rootValue: {
    greet: ({ name }) => `Hello, ${name}`,
    broken: () => Promise.reject(new Error('No luck.')),
  },
};
const greet = { query: '{ greet }' };
const errors = [{ message: 'No luck.' }];
const failureOf = (promise) => promise.then(expect.unreachable, (error) => error);
const ask = async (script) => httpTransport((await startScriptedServer(script)).url)(greet);

describe('httpTransport', () => {
  it('runs the named operation with its variables', async () => {
    const { url, requests } = await startHttpServer(api);
    const query = 'query A { broken } query B($name: String) { greet(name: $name) }';
    const answer = await httpTransport(url)({
      query,
      variables: { name: 'Zoë' },
      operationName: 'B',
    });
    expect(answer).toStrictEqual({ data: { greet: 'Hello, Zoë' } });
    expect(requests[0].headers.accept).toBe(
      'application/graphql-response+json, application/json;q=0.9',
    );
  });

  it('keeps partial data beside field errors', async () => {
    const answer = await httpTransport((await startHttpServer(api)).url)({ query: '{ broken }' });
    expect(answer).toMatchObject({ data: { broken: null }, errors: [{ path: ['broken'] }] });
  });

  it('gives a request error as an answer with no data', async () => {
    const answer = await httpTransport((await startHttpServer(api)).url)({ query: '{ nope }' });
    expect(answer.errors[0].message).toMatch('nope');
    expect(answer).not.toHaveProperty('data');
  });

  it('takes 294 as a partial success', async () => {
    const body = { data: { greet: null }, errors, extensions: { cost: 1 } };
    expect(await ask({ status: 294, body })).toStrictEqual(body);
  });

  it('reads a GraphQL body whatever the status', async () => {
    expect(await ask({ status: 422, body: { errors } })).toStrictEqual({ errors, status: 422 });
    const busy = { status: 429, headers: { 'retry-after': '2' }, body: { errors } };
    expect(await ask(busy)).toEqual({ errors, status: 429, retryAfter: 2000 });
  });

  it('reads plain JSON from an older server', async () => {
    const body = { data: { greet: 'Hi' }, errors: null };
    expect(await ask({ type: 'application/json', body })).toStrictEqual({ data: body.data });
  });

  it.each([
    { status: 502, type: 'text/html', body: '<h1>Bad gateway</h1>' },
    { status: 400, type: 'application/json', body: { errors } },
    { status: 500, body: { message: 'Not GraphQL.' } },
  ])('fails with the status and body of any other $status', async (answer) => {
    const { status, body } = answer;
    const error = await failureOf(ask(answer));
    expect(error).toMatchObject({ code: 'http-status', status, body });
    expect(error.message).toMatch(`${status}`);
    expect(error.lost).toBeUndefined();
  });

  it('reads Retry-After as a date', async () => {
    const headers = { 'retry-after': new Date(Date.now() + 60_000).toUTCString() };
    const { retryAfter } = await failureOf(ask({ status: 503, headers }));
    expect(retryAfter).toBeGreaterThan(30_000);
    expect(retryAfter).toBeLessThanOrEqual(60_000);
  });

  it.each([
    { type: 'text/html', body: '<form>Log in</form>' },
    { body: '' },
    { body: '{"data":' },
    { body: {} },
    { body: { data: null } },
    { body: { data: [] } },
    { body: { errors: 'No luck.' } },
  ])('refuses a 200 that is no GraphQL answer: $body', async (answer) => {
    expect(await failureOf(ask(answer))).toMatchObject({ code: 'bad-answer', status: 200 });
  });

  it('marks a dead server, a cut body and an abort as lost', async () => {
    const dead = await startServer();
    const cut = await startServer((_, response) => {
      response.writeHead(200, { 'content-length': 99 }).write('{"da', () => response.destroy());
    });
    const silent = await startServer(() => {});
    await dead.close();
    const failures = [
      await failureOf(httpTransport(dead.url)(greet)),
      await failureOf(httpTransport(cut.url)(greet)),
      await failureOf(httpTransport(silent.url)(greet, { signal: AbortSignal.timeout(20) })),
    ];
    for (const error of failures) expect(error).toMatchObject({ code: 'network', lost: true });
  });

  it('does not mark a request that cannot be built as lost', async () => {
    const { url, requests } = await startHttpServer(api);
    const variables = {};
    variables.self = variables;
    const failures = [
      await failureOf(httpTransport('not a url')(greet)),
      await failureOf(httpTransport(url, { headers: { 'a b': 'c' } })(greet)),
      await failureOf(httpTransport(url)({ ...greet, variables })),
    ];
    for (const error of failures)
      expect([error.code, error.lost]).toEqual(['bad-request', undefined]);
    expect(requests).toEqual([]);
    expect(() => httpTransport({ url })).toThrow('takes a URL first');
  });

  it('asks a headers function before each request', async () => {
    const { url, requests } = await startHttpServer(api);
    let token = 0;
    const send = httpTransport(url, { headers: async () => ({ Authorization: `${++token}` }) });
    await send(greet);
    await send(greet);
    expect(requests.map(({ headers }) => headers.authorization)).toEqual(['1', '2']);
  });

  it('sends an idempotency key only to a server said to honour it', async () => {
    const { url, requests } = await startHttpServer(api);
    const safe = httpTransport(url, { idempotent: true });
    await httpTransport(url)(greet, { idempotencyKey: 'k' });
    await safe(greet, { idempotencyKey: 'k' });
    expect(requests.map(({ headers }) => headers['idempotency-key'])).toEqual([undefined, 'k']);
    expect(safe.idempotent).toBe(true);
  });

  it('hands a relative URL and the credentials to your own fetch', async () => {
    const fetch = async (url, { credentials }) => Response.json({ data: { url, credentials } });
    const { data } = await httpTransport('/graphql', { fetch, credentials: 'include' })(greet);
    expect(data).toEqual({ url: '/graphql', credentials: 'include' });
  });

  it('sends files as a multipart request, each file once', async () => {
    const { url, requests } = await startScriptedServer({ body: { data: {} } });
    const photo = new File(['meow'], 'cat.png');
    const variables = {
      cover: photo,
      album: { files: [new Blob(['woof']), photo], at: new Date(0) },
    };
    await httpTransport(url)({ ...greet, variables });

    const form = await new Response(requests[0].bytes, requests[0]).formData();
    expect([...form.keys()]).toEqual(['operations', 'map', '0', '1']);
    expect(JSON.parse(form.get('operations')).variables).toEqual({
      cover: null,
      album: { files: [null, null], at: '1970-01-01T00:00:00.000Z' },
    });
    expect(JSON.parse(form.get('map'))).toEqual({
      0: ['variables.cover', 'variables.album.files.1'],
      1: ['variables.album.files.0'],
    });
    expect([form.get('0').name, await form.get('1').text()]).toEqual(['cat.png', 'woof']);
    expect(variables.cover).toBe(photo);
  });
});

it.runIf(inDevelopment)('refuses an option that it does not know', () => {
  expect(() => httpTransport('/graphql', { header: {} })).toThrow(/bad-option.*header/);
});
