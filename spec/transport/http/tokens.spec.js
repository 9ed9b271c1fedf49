import { fetchSender } from 'redux-strata';
import { describe, expect, it, vi } from 'vitest';
import { actions, createApp, loadList, rename, settle } from '../../persist/support/app';
import { connect, json } from './support/server';

/** A server that takes only the token "good", behind a fetch that needs no socket. */
function start({ headers, ...options } = {}) {
  const session = { token: 'old' };
  const sent = [];
  const fetch = async (url, init) => {
    const token = init.headers.get('authorization');
    sent.push(`${url} ${token}`);
    const isAllowed = token === 'good' || url === '/session';
    return Response.json(url === '/issues' ? [] : null, { status: isAllowed ? 200 : 401 });
  };
  const own = async () => (await headers?.(), { authorization: session.token });
  const app = createApp({ send: fetchSender({ fetch, headers: own, ...options }) });
  return { ...app, session, sent };
}

const post = (url, fields) => actions.mutate({ request: { method: 'POST', url, ...fields } });

describe('onUnauthorized', () => {
  it('is called once for all the requests that met a 401, and again for the next expiry', async () => {
    let [valid, token] = [1, 0];
    const onUnauthorized = vi.fn(async () => void (token = valid));
    const route = ({ headers }) => json([], headers.authorization === `${valid}` ? 200 : 401);
    const app = await connect(route, { onUnauthorized, headers: () => ({ authorization: token }) });
    const load = () => app.dispatch(loadList({ force: true }));
    for (; valid <= 2; valid++) {
      const outcomes = await Promise.all([
        load(),
        ...Array.from('abcdefgh', (url) => app.call({ url })),
      ]);
      expect(outcomes.filter(({ error }) => error)).toEqual([]);
      expect(onUnauthorized).toHaveBeenCalledTimes(valid);
    }
  });

  it('may wait for a sign-in, which gets through, with the queue intact', async () => {
    let signedIn;
    const app = start({ onUnauthorized: () => new Promise((done) => (signedIn = done)) });
    const writes = Array.from({ length: 10 }, (_, id) => app.dispatch(rename(id, 'B')));
    await app.clock.advance(86_400_000);
    expect([app.writes().length, app.issue(9).title]).toEqual([10, 'B']);

    const wrong = await app.dispatch(post('/wrong', { reauthorize: false }));
    expect([wrong.error.status, await app.dispatch(post('/session'))]).toEqual([
      401,
      { data: null },
    ]);
    expect(writes.pop().cancel()).toBe(true);
    app.session.token = 'good';
    signedIn();
    expect(await Promise.all(writes)).toEqual(Array(9).fill({ data: null }));
    expect(app.sent).not.toContain('/issues/9 good');
  });

  it('sends a request only once more', async () => {
    const app = start({ onUnauthorized() {} });
    expect((await app.dispatch(post('/a'))).error.status).toBe(401);
    expect(app.sent).toEqual(['/a old', '/a old']);
  });

  it('lets the 401 stand if it throws', async () => {
    const app = start({ onUnauthorized: () => Promise.reject(new Error('Signed out.')) });
    expect((await app.dispatch(post('/a'))).error).toMatchObject({
      code: 'http-status',
      status: 401,
    });
    expect(app.sent).toEqual(['/a old']);
  });

  it('keeps the write if it fails for want of a network', async () => {
    const onUnauthorized = vi.fn(() => void (app.session.token = 'good'));
    onUnauthorized.mockRejectedValueOnce(new TypeError('Load failed'));
    const app = start({ onUnauthorized });
    const outcome = app.dispatch(post('/a'));
    await app.clock.advance(1000);
    expect(await outcome).toEqual({ data: null });
  });

  it('sends nothing after a reset', async () => {
    let signedIn;
    const app = start({ onUnauthorized: () => new Promise((done) => (signedIn = done)) });
    const outcome = app.dispatch(post('/a'));
    await app.clock.advance(10);
    app.dispatch(actions.reset());
    signedIn();
    await settle();
    expect([(await outcome).error.code, app.sent]).toEqual(['reset', ['/a old']]);
  });
});

describe('a POST whose headers() fails', () => {
  it.each([
    ['for want of a network', () => Promise.reject(new TypeError('Failed to fetch'))],
    ['on a 502', () => Promise.reject({ status: 502 })],
    ['to end in time', () => new Promise(() => {})],
  ])('%s waits for as long as it takes', async (_, fail) => {
    const app = start({ headers: () => app.session.token !== 'good' && fail() });
    const outcome = app.dispatch(post('/a'));
    await app.clock.advance(1_800_000);
    expect([app.writes().length, app.sent]).toEqual([1, []]);
    app.session.token = 'good';
    await app.clock.advance(60_000);
    expect([await outcome, app.sent]).toEqual([{ data: null }, ['/a good']]);
  });

  it('on a bug fails at once', async () => {
    const app = start({ headers: () => null.token });
    expect((await app.dispatch(post('/a'))).error.message).toContain('token');
  });
});
