import { getEventListeners } from 'node:events';
import { transportMiddleware } from 'redux-strata';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { actions, createApp, loadList, rename, settle } from '../../persist/support/app';
import { expectRefusal } from '../../support/values';

afterEach(() => (vi.unstubAllGlobals(), vi.restoreAllMocks()));

/** An app whose server answers `status` until `end`. */
function outage(status, end, transport) {
  const send = vi.fn(async () => (app.clock.now() < end ? Promise.reject({ status }) : null));
  const app = createApp({ send: Object.assign(send, { isRepeatable: () => true }), transport });
  return app;
}

describe('retries of writes', () => {
  it.each([429, 502, 503, 504])('outlast a %i of a minute, at the worst jitter', async (status) => {
    vi.spyOn(Math, 'random').mockReturnValue(0.99999);
    const app = outage(status, 61_000);
    const outcome = app.dispatch(rename(1, 'B'));
    await app.clock.advance(120_000);
    expect(await outcome).toEqual({ data: null });
  });

  it('can go on for ever, while those of loads end', async () => {
    const app = outage(500, 3_600_000, { writeRetry: { limit: Infinity } });
    const [load, write] = [app.dispatch(loadList()), app.dispatch(rename(1, 'B'))];
    await app.clock.advance(3_700_000);
    expect([(await load).error.status, await write]).toEqual([500, { data: null }]);
  });

  it("follow a write's own settings first", async () => {
    const app = outage(502, Infinity, { writeRetry: { limit: Infinity } });
    app.dispatch(rename(1, 'B', { retry: false }));
    app.dispatch(rename(2, 'B', { retry: { limit: 2 } }));
    await app.clock.advance(10_000);
    expect([app.send.mock.calls.length, app.failures.length]).toEqual([4, 2]);
  });
});

it('gives a write the timeout that it asks for', async () => {
  const app = createApp({ idempotent: false });
  app.dispatch(rename(1, 'quick', { timeout: 100 }));
  app.dispatch(rename(2, 'slow', { timeout: Infinity }));
  await app.clock.advance(100);
  expect(app.failures).toMatchObject([{ code: 'outcome-unknown', cause: 'timeout' }]);
  await app.clock.advance(600_000);
  expect(app.send.open).toHaveLength(1);
});

describe('writes in flight', () => {
  it.each([
    [undefined, 6],
    [2, 2],
  ])('with a limit of %s are %i, each timed from when it leaves', async (limit, most) => {
    const transport = { maxConcurrentWrites: limit };
    const app = createApp({ offline: true, idempotent: false, transport });
    const ids = Array.from({ length: 30 }, (_, id) => id);
    for (const id of ids) app.dispatch(rename(id, 'B'));
    await app.online.set(true);
    while (app.send.open.length > 0) {
      expect(app.send.open).toHaveLength(most);
      await app.clock.advance(20_000);
      for (const attempt of app.send.open) await attempt.resolve(null);
    }
    expect(app.requests().map(({ url }) => url)).toEqual(ids.map((id) => `/issues/${id}`));
    expect(app.failures).toEqual([]);
  });

  it('hold up no load, and do not count one that backs off or is cancelled', async () => {
    const app = createApp({ transport: { maxConcurrentWrites: 1 } });
    const [, second] = [1, 2, 3].map((id) => app.dispatch(rename(id, 'B')));
    app.dispatch(loadList());
    expect(second.cancel()).toBe(true);
    await app.send.sent[0].reject({ status: 429 });
    expect(app.send.open.map(({ request }) => request.url)).toEqual(['/issues', '/issues/3']);
  });
});

describe("offline: 'fail'", () => {
  it('fails at once, even behind writes that wait', async () => {
    const app = createApp({ offline: true });
    app.dispatch(rename(1, 'waits'));
    const { error } = await app.dispatch(rename(1, 'urgent', { offline: 'fail' }));
    expect([error.code, app.issue(1).title]).toEqual(['offline', 'waits']);
  });

  it('says, when the network goes, whether the write had left', async () => {
    const app = createApp();
    const writes = ['sent', 'next'].map((it) => app.dispatch(rename(1, it, { offline: 'fail' })));
    await app.online.set(false);
    await app.send.open[0].reject({ lost: true });
    const outcomes = await Promise.all(writes);
    expect(outcomes.map(({ error }) => error.code)).toEqual(['outcome-unknown', 'offline']);
  });
});

it('notices a reconnect in a worker, with one listener for all that waits', async () => {
  const [scope, navigator] = [new EventTarget(), { onLine: false }];
  vi.stubGlobal('navigator', navigator);
  for (const name of ['addEventListener', 'removeEventListener'])
    vi.stubGlobal(name, scope[name].bind(scope));
  const app = createApp({ transport: { online: undefined } });
  for (const id of [1, 2, 3]) app.dispatch(rename(id, 'B'));
  expect(getEventListeners(scope, 'online')).toHaveLength(1);
  navigator.onLine = true;
  scope.dispatchEvent(new Event('online'));
  await settle();
  expect([app.send.open.length, getEventListeners(scope, 'online')]).toEqual([3, []]);
});

it.each([
  [{ maxConcurrentWrites: 0 }, 'maxConcurrentWrites'],
  [{ writeRetry: { limit: -1 } }, 'writeRetry.limit'],
])('refuses the options %j', (options, text) => {
  expectRefusal(() => transportMiddleware(options), 'bad-option', text);
});

it.each([
  [{ timeout: '5s' }, 'timeout'],
  [{ retry: 3 }, 'retry'],
  [{ offline: false }, "'wait' or 'fail'"],
  [{ transform: 'json' }, 'transform'],
  [{ replaces: 'old' }, 'shape'],
  [{ invalidates: ['issues'] }, 'invalidates'],
  [{ invalidates: [{ type: 'Isue' }] }, 'Isue'],
])('sends no write with the options %j', async (options, text) => {
  const app = createApp();
  const { error } = await app.dispatch(actions.mutate({ request: 'x', ...options }));
  expect([error.message, app.requests()]).toEqual([expect.stringContaining(text), []]);
});
