import axios from 'axios';
import { fetchSender, tempId, transportOf } from 'redux-strata';
import { describe, expect, it, vi } from 'vitest';
import * as support from '../../persist/support/app';
import { memoryStorage } from '../../persist/support/storage';
import { connect, json, listen, reply } from '../http/support/server';

const { actions, create, createApp, list, loadList, openApp, rename, settle } = support;
const once = { transport: { retry: false } };
const drop = (response) => response.destroy();
const page = reply(200, { 'content-type': 'text/html' }, '<form>');
const text = (status, body) => reply(status, { 'content-type': 'text/plain' }, body);

const overAxios = (baseURL) => (request) => axios({ ...request, baseURL, proxy: false });

describe.each([
  ['fetch', (baseUrl) => fetchSender({ baseUrl })],
  ['axios', overAxios],
])('the message of a load over %s', (_, sender) => {
  async function errorAfter(answer) {
    const { origin } = await listen(() => answer);
    const app = createApp({ send: sender(origin), ...once });
    const { error } = await app.dispatch(loadList());
    expect(app.result().error).toEqual(error);
    return error;
  }

  it.each([
    [422, { message: 'Too long.' }],
    [403, { title: 'Not allowed', detail: 'Too long.' }],
    [400, { error: 'Too long.' }],
    [400, { error: { code: 7, message: 'Too long.' } }],
    [422, { message: 'Validation failed', errors: [{ detail: 'Too long.' }] }],
    [503, { message: 'Too long.' }],
  ])("is the server's own after a %i with %j", async (status, body) => {
    const error = await errorAfter(json(body, status));
    expect(error).toMatchObject({ message: 'Too long.', status, body });
    expect(error.detail).toContain(`${status}`);
  });

  it.each([
    ['a line of text', text(409, '名前が長すぎます\n'), '名前が長すぎます'],
    ['one word', json({ message: 'Required' }, 422), 'Required'],
    [
      'a list',
      json({ message: ['no title', 'no body'], error: 'Bad Request' }, 400),
      'no title; no body',
    ],
    ['a code', json({ error: 'invalid_token' }, 401), 'You need to sign in.'],
    ['errors by field', json({ errors: { title: ['x'] } }, 422), 'The server refused the request.'],
    ['a page', text(404, '<h1>Not found</h1>'), 'That could not be found.'],
    ['an exception', json({ message: 'x is not defined' }, 500), 'The server had a problem.'],
    ["a proxy's text", text(503, 'no healthy upstream'), 'The server had a problem.'],
    ['a dropped connection', drop, 'The server could not be reached.'],
  ])('is fit for a screen after %s', async (_, answer, message) => {
    expect(await errorAfter(answer)).toMatchObject({ message, detail: expect.any(String) });
  });
});

it.each([undefined, (body) => body.items.slice(1)])(
  'tells of a web page that a load got in place of its data, with the transform %s',
  async (transform) => {
    const app = createApp({ send: async () => '<!DOCTYPE html><p>Sign in' });
    const { error } = await app.dispatch(loadList({ transform }));
    expect(error.message).toMatch(/^The server sent a web page/);
  },
);

const failures = {
  async timeout() {
    const app = createApp(once);
    const outcome = app.dispatch(loadList());
    await app.clock.advance(30_000);
    return outcome;
  },
  offline: () => createApp({ offline: true }).dispatch(rename(1, 'B', { offline: 'fail' })),
  aborted: () => createApp().dispatch(loadList({ signal: AbortSignal.abort() })),
  reset(app = createApp()) {
    const outcome = app.dispatch(rename(1, 'B'));
    app.dispatch(actions.reset());
    return outcome;
  },
  cancelled() {
    const outcome = createApp({ offline: true }).dispatch(rename(1, 'B'));
    outcome.cancel();
    return outcome;
  },
  'outcome-unknown': async () => (await connect(() => drop)).post('/a'),
  'bad-answer': async () =>
    (await connect(() => reply(200, { 'content-type': 'application/json' }, '{'))).post('/a'),
  async 'unexpected-page'() {
    const route = ({ url }) => (url === '/in' ? page : reply(302, { location: '/in' }));
    return (await connect(route)).dispatch(loadList({ force: true }));
  },
  async 'dependency-failed'() {
    const [app, id] = [await connect(() => json({}, 403)), tempId()];
    app.dispatch(create(id, 'New'));
    return app.dispatch(loadList({ key: 'new', request: { url: `/issues/${id}` } }));
  },
  async 'handed-over'() {
    const app = await openApp({ storage: memoryStorage(), offline: true });
    const outcome = app.dispatch(rename(1, 'B'));
    await app.stop();
    return outcome;
  },
};

it.each(Object.keys(failures))('%s has a sentence, and its detail apart', async (code) => {
  const { error } = await failures[code]();
  expect(error).toMatchObject({ code, detail: expect.stringMatching(/^[a-z]|^[A-Z]+ /) });
  expect(error.message).toMatch(/^[A-Z][A-Za-z0-9 ,.]+\.$/);
});

it('keeps the query of a URL out of the state', async () => {
  const app = await connect(() => drop, {}, once);
  const { error } = await app.dispatch(
    loadList({ force: true, request: { url: '/issues?key=hush' } }),
  );
  expect(error.detail).toContain(`GET ${app.origin}/issues`);
  expect(JSON.stringify(app.store.getState())).not.toContain('hush');
});

it("leaves the app's own message, and the advice on a mistake", async () => {
  const own = Object.assign(new Error('Réessayez.'), { status: 403, code: 'http-status' });
  const app = createApp({ send: () => Promise.reject(own) });
  expect((await app.dispatch(loadList())).error.message).toBe('Réessayez.');
  const { error } = await app.dispatch(loadList({ timeout: -1 }));
  expect(error.message).toMatch(/^redux-strata \[bad-option\]: timeout must be/);
});

describe('a write that waits', () => {
  it('shows why until it leaves again', async () => {
    const app = createApp();
    const seen = [];
    transportOf(app.store).subscribe(() => seen.push(app.writes()[0].error?.message));
    app.dispatch(list('A'));
    app.dispatch(rename(1, 'B'));
    const body = { message: 'The quota is used up.' };
    await app.send.open[0].reject({ status: 429, retryAfter: 86_400_000, body });
    expect(app.writes()).toMatchObject([{ status: 'retrying', error: { status: 429, body } }]);
    expect(seen.at(-1)).toBe(body.message);
    await app.clock.advance(86_400_000);
    expect([app.writes()[0].status, app.writes()[0].error]).toEqual(['sending', undefined]);
  });

  it('shows the 401 for which it awaits a sign-in', async () => {
    const app = await connect(() => json({}, 401), { onUnauthorized: () => new Promise(() => {}) });
    app.post('/a');
    await vi.waitFor(() => expect(app.writes()[0].error?.status).toBe(401), 10_000);
  });

  it('shows no error for being offline', async () => {
    const app = createApp({ offline: true });
    app.dispatch(rename(1, 'B'));
    await settle();
    expect(app.writes()[0]).not.toHaveProperty('error');
  });
});
