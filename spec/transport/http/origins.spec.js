import { fetchSender } from 'redux-strata';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { connect, json, listen, reply } from './support/server';

const headers = { 'x-token': 'secret' };
const isProduction = process.env.NODE_ENV === 'production';
let warn;
beforeEach(() => void (warn = vi.spyOn(console, 'warn').mockImplementation(() => {})));
afterEach(() => void (warn.mockRestore(), vi.unstubAllGlobals()));

/** Nothing leaves: the fetch is a stand-in. */
async function getsToken(url, options) {
  const fetch = async (_, init) => Response.json(init.headers.has('x-token'));
  return fetchSender({ headers, fetch, ...options })({ url });
}

describe("the sender's headers", () => {
  it.each([
    ['/a', true],
    ['HTTPS://API.test:443/a', true],
    ['//other.test/a', true], // It is joined to the base.
    ['http://api.test/a', false],
    ['https://api.test:8443/a', false],
    ['https://api.test.other.test/a', false],
    ['https://other.test\\@api.test/a', false],
    ['https://other.test?@api.test/a', false],
  ])('under an absolute base go to %s: %s', async (url, expected) => {
    expect(await getsToken(url, { baseUrl: 'https://api.test/v1' })).toBe(expected);
  });

  it('take no user name for a host', async () => {
    vi.stubGlobal('Request', undefined);
    const options = { baseUrl: 'https://api.test' };
    expect(await getsToken('https://api.test@other.test/', options)).toBe(false);
    expect(await getsToken('https://me@api.test/', options)).toBe(true);
  });

  it.each([
    [undefined, 'a', true],
    [undefined, '//app.test/a', true],
    ['/api', 'https://app.test/a', true],
    ['//api.test', 'https://api.test/a', true],
    ['https://proxy.test/?url=https://api.test', '/a', true],
    ['https://proxy.test/?url=https://api.test', 'https://api.test/a', false],
    ['/api', 'https://other.test/a', false],
    ['/', '\\other.test/a', false],
    [undefined, '//other.test/a', false],
    [undefined, ' /\t/other.test/a', false],
    [undefined, 'http:other.test/a', false],
  ])('on a page, under the base %j, go to %j: %s', async (baseUrl, url, expected) => {
    vi.stubGlobal('location', new URL('https://app.test/inbox'));
    expect(await getsToken(url, { baseUrl })).toBe(expected);
  });

  it('go anywhere with no page and no base, until origins are named', async () => {
    const options = { trustedOrigins: ['https://api.test/'] };
    expect(await getsToken('https://other.test/a')).toBe(true);
    expect(await getsToken('https://other.test/a', options)).toBe(false);
    expect(await getsToken('https://api.test/a', options)).toBe(true);
    vi.stubGlobal('location', new URL('http://localhost:8081'));
    vi.stubGlobal('navigator', { product: 'ReactNative' });
    expect(await getsToken('https://api.test/a')).toBe(true);
  });
});

describe('another origin', () => {
  it("gets only the request's own headers, with one warning, and cannot sign out", async () => {
    const other = await listen(() => json({}, 401));
    const options = { headers: vi.fn(() => headers), onUnauthorized: vi.fn() };
    const app = await connect(undefined, { ...options, isUnauthorized: () => true });
    for (const path of ['/a', '/b']) {
      const { error } = await app.call({ url: other.origin + path, headers: { 'x-own': '1' } });
      expect(error.status).toBe(401);
    }
    expect(other.seen[0].headers['x-own']).toBe('1');
    expect([options.headers.mock.calls, options.onUnauthorized.mock.calls]).toEqual([[], []]);
    expect(warn.mock.calls).toEqual(
      isProduction ? [] : [[expect.stringMatching('trustedOrigins')]],
    );
  });

  it.each([
    [307, false],
    [303, false],
    [307, true],
  ])('behind a %i to a POST gets them only if trusted: %s', async (status, isTrusted) => {
    const other = await listen(() => json({}, 401));
    const onUnauthorized = vi.fn();
    const app = await connect(() => reply(status, { location: other.origin }), {
      headers,
      onUnauthorized,
      trustedOrigins: isTrusted ? [other.origin] : [],
    });
    await app.post('/a');
    expect('x-token' in other.seen[0].headers).toBe(isTrusted);
    expect(onUnauthorized).toHaveBeenCalledTimes(+isTrusted);
  });

  it('cannot sign out through a redirect that fetch follows', async () => {
    const other = await listen(() => json({}, 401));
    const onUnauthorized = vi.fn();
    const app = await connect(() => reply(302, { location: other.origin }), { onUnauthorized });
    expect((await app.call({ url: '/a' })).error.status).toBe(401);
    expect(onUnauthorized).not.toHaveBeenCalled();
  });
});

it.each(
  ['https://a.test', ['a.test'], ['https://a.test/v1'], ['https://*.a.test']].map((it) => [it]),
)('refuses the trustedOrigins %j', (trustedOrigins) =>
  expect(() => fetchSender({ trustedOrigins })).toThrow('bad-option'),
);
