import { defineCache, enhance, withEntities, withTtl } from 'redux-strata';
import { describe, expect, it } from 'vitest';
import { issuesOf, liveTracker, trackerTypes } from '../../support/tracker';
import { flush } from '../../support/values';

const list = (more) => ({ key: 'k', shape: ['Issue'], request: 'first', ...more });

function offlineApp() {
  const listeners = new Set();
  let isOnline = false;
  const subscribe = (listener) => (listeners.add(listener), () => listeners.delete(listener));
  const app = liveTracker({ transport: { online: { isOnline: () => isOnline, subscribe } } });
  const reconnect = () => ((isOnline = true), listeners.forEach((listener) => listener()), flush());
  return { ...app, reconnect };
}

describe('a result whose first load failed', () => {
  it('is polled at its ttl', async () => {
    const app = liveTracker();
    app.retain({ key: 'k' });
    app.load(list({ ttl: 1000 }));
    await app.calls[0].refuse();
    await app.clock.advance(900);
    expect(app.calls).toHaveLength(1);
    await app.clock.advance(200);
    expect(app.calls).toHaveLength(2);
  });

  it('is tried once more when its type is invalidated', async () => {
    const app = liveTracker();
    app.retain({ key: 'k' });
    app.load(list());
    await app.calls[0].refuse();
    app.invalidate({ type: 'Issue' });
    await app.clock.advance(100);
    await app.calls[1].refuse();
    await app.clock.advance(600_000);
    expect(app.calls).toHaveLength(2);
  });
});

describe('a poll', () => {
  it.each([
    [60_000, 1000, 2],
    [1000, Infinity, 1],
  ])('follows a later load from a ttl of %d to %d', async (first, second, calls) => {
    const app = liveTracker();
    app.retain({ key: 'k' });
    app.load(list({ ttl: first }));
    await app.calls[0].answer([]);
    app.load(list({ ttl: second }));
    await app.clock.advance(1100);
    expect(app.calls).toHaveLength(calls);
  });

  it('takes the shorter ttl of two loads that share a request', async () => {
    const app = liveTracker();
    for (const ttl of [60_000, 1000, undefined]) app.load(list({ ttl }));
    await app.calls[0].answer([]);
    await app.clock.advance(1100);
    expect(app.result('k').stale).toBe(true);
  });
});

describe('a 304', () => {
  it('renews the result, and leaves its data as it is', async () => {
    const app = liveTracker({ config: { ttl: 1000 } });
    app.load(list());
    await app.calls[0].answer(issuesOf(1));
    await app.clock.advance(1100);
    const { data } = app.result('k');
    const outcome = app.load(list());
    await app.calls[1].refuse({ status: 304 });
    expect((await outcome).data).toBe(data);
    expect(app.result('k')).toEqual({ data, status: 'complete', stale: false });
  });

  it('is a failure where there is nothing to renew', async () => {
    const app = liveTracker();
    const outcome = app.load(list());
    await app.calls[0].refuse({ status: 304 });
    expect((await outcome).error.status).toBe(304);
  });
});

describe('a signal', () => {
  it('ends the request, and leaves the result as it was', async () => {
    const app = liveTracker();
    app.receiveIssues('k', 1);
    const controller = new AbortController();
    const outcome = app.load(list({ force: true, signal: controller.signal }));
    controller.abort();
    await app.calls[0].answer(issuesOf(2));
    expect((await outcome).error.code).toBe('aborted');
    expect(app.calls[0].context.signal.aborted).toBe(true);
    expect(app.result('k')).toEqual({ data: issuesOf(1), status: 'complete', stale: false });
  });

  it('leaves the request to another load that shares it', async () => {
    const app = liveTracker();
    const controller = new AbortController();
    const outcomes = [app.load(list({ signal: controller.signal })), app.load(list())];
    controller.abort();
    await app.calls[0].answer([]);
    expect(await Promise.all(outcomes)).toMatchObject([
      { error: { code: 'aborted' } },
      { data: [] },
    ]);
  });

  it('sends nothing if it is aborted already', async () => {
    const app = liveTracker();
    expect((await app.load(list({ signal: AbortSignal.abort() }))).error.code).toBe('aborted');
    expect(app.calls).toEqual([]);
  });
});

describe('a load that waits', () => {
  it('says so, offline and before a retry', async () => {
    const app = offlineApp();
    app.load(list({ retry: { limit: 1 } }));
    expect(app.result('k')).toMatchObject({ status: 'loading', waiting: true });
    await app.reconnect();
    expect(app.result('k')).not.toHaveProperty('waiting');
    await app.calls[0].refuse({ status: 429 });
    expect(app.result('k').waiting).toBe(true);
    await app.clock.advance(1000);
    await app.calls[1].refuse({ status: 429 });
    expect(app.result('k')).toMatchObject({ status: 'error' });
    expect(app.result('k')).not.toHaveProperty('waiting');
  });

  it('ends when its last container has left', async () => {
    const app = offlineApp();
    const unmount = app.mount(() => app.result('k'));
    const outcome = app.load(list());
    await app.clock.advance(1000);
    unmount();
    await app.clock.advance(130_000);
    await app.reconnect();
    expect([(await outcome).error.code, app.calls]).toEqual(['aborted', []]);
  });

  it('goes on if nothing ever showed it, as a prefetch must', async () => {
    const app = offlineApp();
    app.load(list());
    app.result('k');
    await app.clock.advance(130_000);
    await app.reconnect();
    expect(app.calls).toHaveLength(1);
  });
});

it('gives up after a timeout of its own', async () => {
  const app = liveTracker();
  const outcome = app.load(list({ timeout: 100 }));
  await app.clock.advance(100);
  expect((await outcome).error.code).toBe('timeout');
});

it('loads and polls a type that a hot reload added', async () => {
  const app = liveTracker({ config: { name: 'app' } });
  app.load(list());
  await app.calls[0].answer([]);
  const next = defineCache({ name: 'app', types: { ...trackerTypes, Label: {} } });
  app.replaceReducer(enhance(() => ({}), withEntities(next), withTtl(next)));
  app.retain({ key: 'label' });
  app.dispatch(next.actions.load({ key: 'label', shape: 'Label', request: 'label', ttl: 1000 }));
  await app.calls[1].answer({ id: 1 });
  await app.load(list());
  await app.clock.advance(1100);
  expect(app.requests()).toEqual(['first', 'label', 'label']);
});
