import { describe, expect, it } from 'vitest';
import { actions, createApp, list, rename } from '../../persist/support/app';

function start(options) {
  const app = createApp(options);
  app.dispatch(list('A'));
  const outcome = app.dispatch(rename(1, 'B'));
  const fail = (failure) => app.send.sent.at(-1).reject(failure);
  return { ...app, outcome, fail };
}

/** Fails the last attempt, and measures the wait for the next. */
async function waitAfter(app, failure) {
  const [began, count] = [app.clock.now(), app.send.sent.length];
  await app.fail(failure);
  while (app.send.sent.length === count && app.writes().length > 0) await app.clock.advance(25);
  return app.clock.now() - began;
}

describe.each([true, false])('whether or not repeats are safe (%s)', (idempotent) => {
  it.each([400, 401, 404, 409, 422])('reverts at once on %i', async (status) => {
    const app = start({ idempotent });
    await app.fail({ status });
    expect((await app.outcome).error.status).toBe(status);
    expect(app.result()).toMatchObject({ data: [{ title: 'A' }], stale: false });
  });

  it.each([{ status: 408 }, { status: 429 }, { status: 503, retryAfter: 0 }])(
    'tries again after %j',
    async (failure) => {
      const app = start({ idempotent });
      await waitAfter(app, failure);
      expect([app.titles(), app.send.sent[1].repeated]).toEqual([['B'], undefined]);
    },
  );
});

describe.each([{ lost: true }, { status: 500 }, { status: 504 }])('after %j', (failure) => {
  it('repeats with the same key where that is safe', async () => {
    const app = start();
    await waitAfter(app, failure);
    const [{ idempotencyKey }, second] = app.send.sent;
    expect(second).toMatchObject({ idempotencyKey, repeated: true });
    expect(app.outcome.cancel()).toBe(false);
  });

  it('says otherwise that the outcome is unknown, and marks the data stale', async () => {
    const app = start({ idempotent: false });
    await app.fail(failure);
    expect((await app.outcome).error.code).toBe('outcome-unknown');
    expect(app.result()).toMatchObject({ data: [{ title: 'A' }], stale: true });
  });
});

it('doubles the wait, with jitter, up to its limit, and then gives up', async () => {
  const app = start({ transport: { retry: { limit: 4, baseDelay: 200, maxDelay: 800 } } });
  for (const longest of [200, 400, 800, 800]) {
    const wait = await waitAfter(app, { status: 429 });
    expect(wait).toBeGreaterThanOrEqual(longest / 2);
    expect(wait).toBeLessThanOrEqual(longest);
  }
  await app.fail({ status: 429 });
  expect([(await app.outcome).error.status, app.result().stale]).toEqual([429, false]);
});

it('waits as long as the server asks, even past maxDelay', async () => {
  const app = start({ transport: { retry: { maxDelay: 100 } } });
  expect(await waitAfter(app, { status: 429, retryAfter: 2000 })).toBe(2000);
});

it('never retries with retry: false', async () => {
  const app = start({ transport: { retry: false } });
  await app.fail({ lost: true });
  expect([(await app.outcome).error.code, app.requests().length]).toEqual(['outcome-unknown', 1]);
});

it('aborts an attempt that takes too long, and ignores its late answer', async () => {
  const app = start({ transport: { timeout: 1000 } });
  await app.clock.advance(1250);
  await app.send.sent[0].resolve({ id: 1, title: 'Late' });
  expect([app.send.sent[0].signal.aborted, app.send.open.length]).toEqual([true, 1]);
  expect(app.titles()).toEqual(['B']);
});

it('still calls the outcome unknown when only postponements follow a lost answer', async () => {
  const app = start({ transport: { retry: { limit: 1 } } });
  await waitAfter(app, { lost: true });
  await app.fail({ status: 429 });
  expect((await app.outcome).error).toMatchObject({ code: 'outcome-unknown', status: 429 });
});

it('marks the data stale when the repeat of a lost write is refused', async () => {
  const app = start();
  await waitAfter(app, { lost: true });
  await app.fail({ status: 409 });
  expect([(await app.outcome).error.status, app.result().stale]).toEqual([409, true]);
});

it('does not let the replay of an old answer undo what was learnt since', async () => {
  const app = start();
  await app.fail({ lost: true });
  app.dispatch(actions.merge({ Issue: { id: 1, votes: 5 } }));
  await app.clock.advance(250);
  await app.send.sent[1].resolve({ id: 1, title: 'B', votes: 0 });
  expect(app.issue(1)).toEqual({ id: 1, title: 'B', votes: 5 });
});

it('marks stale a newer value that a repeated write covers, and nothing otherwise', async () => {
  const [quiet, busy] = [start(), start()];
  for (const app of [quiet, busy]) {
    await app.fail({ lost: true });
    if (app === busy) app.dispatch(actions.merge({ Issue: { id: 1, title: 'By someone else' } }));
    await app.clock.advance(250);
    await app.send.sent[1].resolve({ id: 1, title: 'B' });
  }
  expect([quiet.result().stale, busy.result().stale]).toEqual([false, true]);
});

it('lets a postponed write be cancelled, and then sends nothing', async () => {
  const app = start();
  await app.fail({ status: 429 });
  expect(app.outcome.cancel()).toBe(true);
  await app.clock.advance(5000);
  expect([app.requests().length, app.titles()]).toEqual([1, ['A']]);
});
