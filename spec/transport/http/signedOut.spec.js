import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { loadList } from '../../persist/support/app';
import { connect, json, patient, reply, running } from './support/server';

const signedOut = json({ code: 'signed_out' }, 403);
const isUnauthorized = ({ status }) => status === 403;

/** A server that gives `refusal` to its first `count` requests. */
const refusing = (count, options, refusal = signedOut) =>
  connect((_, nth) => (nth > count ? json(null) : refusal), options, patient);

const throwing = (error) => () => Promise.reject(error);

describe('with isUnauthorized, writes wait in order', () => {
  it.each([
    ['with no onUnauthorized', {}],
    ['when the second try is turned away too', { onUnauthorized() {} }],
    ['when the user declines to sign in', { onUnauthorized: throwing(new Error('Declined.')) }],
    ['for broken JSON', {}, reply(403, { 'content-type': 'application/json' }, 'Who?')],
    [
      'for a 200 that a header gives away',
      { isUnauthorized: ({ headers }) => headers.has('x-sign-in') },
      reply(200, { 'content-type': 'text/html', 'x-sign-in': '1' }, '<form>'),
    ],
    ['for a rule that is async', { isUnauthorized: async ({ body }) => !!body?.code }],
  ])('%s', async (_, options, refusal) => {
    const app = await refusing(14, { isUnauthorized, ...options }, refusal);
    const outcomes = await running(app.clock, Promise.all([app.post('/a'), app.post('/b')]));
    expect(outcomes).toEqual([{ data: null }, { data: null }]);
    expect(app.seen.map(({ url }) => url)).toEqual([...Array(15).fill('/a'), '/b']);
  });

  it('and one that waits says why, and can be cancelled', async () => {
    const app = await refusing(Infinity, { isUnauthorized });
    const write = app.post('/a');
    await vi.waitFor(() => expect(app.writes()[0].error?.status).toBe(403));
    expect([app.issue(1).title, write.cancel(), app.issue(1).title]).toEqual(['B', true, 'A']);
  });
});

describe('with isUnauthorized, a write still fails', () => {
  it.each([
    ['on a bug in onUnauthorized', { onUnauthorized: () => null.token }],
    ['when onUnauthorized gives up', { onUnauthorized: throwing({ unsent: false }) }],
    ['on another refusal', { isUnauthorized: ({ body }) => body.code === 'expired' }],
    ['with reauthorize: false', {}, { reauthorize: false }],
    ["with offline: 'fail'", {}, {}, { offline: 'fail' }],
  ])('%s', async (_, options, fields, settings) => {
    const app = await refusing(Infinity, { isUnauthorized, ...options });
    const { error } = await app.call({ method: 'POST', url: '/a', ...fields }, settings);
    expect([error.status, app.seen.length]).toEqual([403, 1]);
  });
});

it.each([403, 200])('fails a load that is twice turned away with a %i', async (status) => {
  const options = { isUnauthorized: ({ body }) => !!body.code, onUnauthorized: vi.fn() };
  const app = await refusing(Infinity, options, json({ code: 'signed_out' }, status));
  const { error } = await app.dispatch(loadList({ force: true }));
  expect([error.code, app.seen.length]).toEqual(['http-status', 2]);
  expect(options.onUnauthorized).toHaveBeenCalledOnce();
});

it('fails a write at a 401 with neither option', async () => {
  const app = await refusing(1, {}, json({}, 401));
  expect((await app.post('/a')).error.status).toBe(401);
});

it('logs an isUnauthorized that throws, and goes by the status', async () => {
  const log = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  const app = await refusing(1, { isUnauthorized: ({ body }) => body.code }, json(null, 401));
  expect(await running(app.clock, app.post('/a'))).toEqual({ data: null });
  expect([app.seen.length, log.mock.calls.length]).toEqual([2, 2]);
});

describe('when headers() throws', () => {
  it.each([new Error('No token.'), new SyntaxError('Not JSON.'), { status: 400 }])(
    '%o, a write waits and a load fails',
    async (error) => {
      const headers = vi.fn(throwing(error));
      const app = await refusing(0, { headers });
      expect((await app.dispatch(loadList({ force: true }))).error).toBeDefined();
      const write = app.post('/a');
      await app.clock.advance(600_000);
      headers.mockResolvedValue({});
      expect([await running(app.clock, write), app.seen.length]).toEqual([{ data: null }, 1]);
    },
  );

  it('an error with unsent: false, a write fails', async () => {
    const app = await refusing(0, { headers: throwing({ message: 'No.', unsent: false }) });
    expect((await app.post('/a')).error.message).toBe('No.');
  });
});
