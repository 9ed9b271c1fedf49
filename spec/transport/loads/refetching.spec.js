import { defineEndpoints } from 'redux-strata';
import { describe, expect, it } from 'vitest';
import { stubPage } from '../../support/page';
import { issuesOf, liveTracker, trackerTypes } from '../../support/tracker';

const HOUR = 3_600_000;
const list = (key, more) => ({ key, shape: ['Issue'], request: key, ...more });

/** An app whose server answers after `latency` ms, with an issue that is named for the request. */
function appWith({ latency = 0, transport, ...options } = {}) {
  const sent = [];
  async function send(request, { outdated }) {
    sent.push({ request, outdated, at: app.clock.now() });
    if (latency) await new Promise((done) => app.clock.schedule(done, latency));
    return issuesOf(request);
  }
  const app = liveTracker({ ...options, transport: { send, ...transport } });
  async function show(key, more) {
    app.mount(() => app.result(key));
    app.load(list(key, more));
    await app.clock.advance(latency + 1500);
  }
  /** The requests that are sent while `act` runs and `time` passes. */
  async function during(time, act) {
    const before = sent.length;
    await act?.();
    await app.clock.advance(time);
    return sent.slice(before).map(({ request }) => request);
  }
  return { ...app, sent, show, during };
}

describe('a hidden page', () => {
  it.each([
    ["the cache's ttl", { config: { ttl: 60_000 } }],
    ["a load's ttl", {}, { ttl: 60_000 }],
    ['an invalidation', {}, {}, (app) => app.invalidate()],
  ])('rests in spite of %s, and catches up when it is shown', async (_, options, load, act) => {
    const page = stubPage();
    const app = appWith(options);
    await app.show('a', load);
    expect(await app.during(HOUR, () => (page.hide(), act?.(app)))).toEqual([]);
    expect(app.result('a').stale).toBe(true);
    expect(await app.during(0, page.show)).toEqual(['a']);
    expect(app.result('a').stale).toBe(false);
  });

  it('still sends what is asked for', async () => {
    stubPage().hide();
    const app = appWith();
    expect(await app.during(0, () => app.show('a'))).toEqual(['a']);
  });

  it('does not catch up on what has left the screen', async () => {
    const page = stubPage();
    const app = appWith({ config: { ttl: 1000 } });
    const unmount = app.mount(() => app.result('a'));
    await app.load(list('a'));
    await app.during(5000, page.hide);
    await app.during(120_000, unmount);
    expect(await app.during(1000, page.show)).toEqual([]);
  });

  it.each([
    [undefined, ['on']],
    [true, ['on', 'usual']],
  ])('polls what has refetchWhenHidden, if the transport has %s', async (usual, polled) => {
    const page = stubPage();
    const app = appWith({ config: { ttl: 60_000 }, transport: { refetchWhenHidden: usual } });
    await app.show('on', { refetchWhenHidden: true });
    await app.show('off', { refetchWhenHidden: false });
    await app.show('usual');
    expect(await app.during(60_000, page.hide)).toEqual(polled);
  });
});

describe('refetchOnFocus', () => {
  async function afterAbsence(refetchOnFocus, loads, absence) {
    const page = stubPage();
    const app = appWith({ transport: { refetchOnFocus } });
    for (const [key, own] of Object.entries(loads)) await app.show(key, { refetchOnFocus: own });
    await app.during(absence, page.hide);
    return (await app.during(1000, page.show)).sort();
  }
  const loads = { always: true, never: false, old: 30_000, usual: undefined };

  it.each([
    [undefined, 1000, ['always']],
    [undefined, 40_000, ['always', 'old']],
    [true, 1000, ['always', 'usual']],
    [60_000, 40_000, ['always', 'old']],
    [60_000, 70_000, ['always', 'old', 'usual']],
  ])('with %s on the transport, after %d ms, fetches %j', async (usual, absence, keys) => {
    expect(await afterAbsence(usual, loads, absence)).toEqual(keys);
  });

  it('renews an old entity that is shown by itself', async () => {
    const page = stubPage();
    const app = appWith({ transport: { refetchOnFocus: 30_000 } });
    await app.load(list('a'));
    app.mount(() => app.entity('Issue', 'a'));
    await app.clock.advance(5000);
    expect(await app.during(30_000, page.show)).toEqual([]);
    expect(await app.during(1000, page.show)).toEqual(['a']);
  });

  it("follows the app's own events", async () => {
    let focus;
    const app = appWith({ transport: { refetchOnFocus: (listener) => (focus = listener) } });
    await app.show('a');
    await app.show('b', { refetchOnFocus: HOUR });
    expect(await app.during(1000, focus)).toEqual(['a']);
  });

  it.each([{ refetchOnFocus: '1m' }, { refetchOnFocus: -1 }, { refetchWhenHidden: 'yes' }])(
    'refuses %j',
    async (option) => {
      const [name] = Object.keys(option);
      expect(() => appWith({ transport: option })).toThrow(name);
      expect((await appWith().load(list('a', option))).error.message).toContain(name);
    },
  );
});

describe('doubt that keeps coming back', () => {
  async function storm(app, pause, length) {
    for (let time = 0; time < length; time += pause) {
      app.invalidate({ key: 'a' });
      await app.clock.advance(pause);
    }
  }

  it('is met at once four times, then less and less often, and is cleared in the end', async () => {
    const app = appWith({ latency: 200 });
    await app.show('a');
    await storm(app, 100, 40_000);
    await app.clock.advance(10_500);
    const waits = app.sent.slice(2).map(({ at }, index) => at - app.sent[index + 1].at - 200);
    expect(waits.slice(0, 10)).toEqual([0, 0, 0, 500, 1000, 2000, 4000, 8000, 10_000, 10_000]);
    expect(app.result('a').stale).toBe(false);
  });

  it('is met at once again after a quiet time', async () => {
    const app = appWith();
    await app.show('a');
    await storm(app, 100, 20_000);
    await app.clock.advance(15_000);
    expect(await app.during(0, () => storm(app, 100, 200))).toEqual(['a', 'a']);
  });

  it('keeps up with ten clicks, but not with minutes of them', async () => {
    const app = appWith();
    await app.show('a');
    expect(await app.during(0, () => storm(app, 600, 6000))).toHaveLength(10);
    expect((await app.during(0, () => storm(app, 600, 180_000))).length).toBeLessThan(60);
  });

  it('holds up neither a poll nor a load', async () => {
    const app = appWith();
    await app.show('a', { ttl: 2000 });
    await storm(app, 100, 20_000);
    expect((await app.during(0, () => storm(app, 100, 20_000))).length).toBeGreaterThanOrEqual(9);
    app.invalidate({ key: 'a' });
    expect(await app.during(0, () => app.load(list('a')))).toEqual(['a']);
  });
});

describe('a load after a write', () => {
  const write = (app, invalidates) => app.mutate({ request: 'write', invalidates });

  it('does not wait for a request that began before it, and shares its own', async () => {
    const app = liveTracker();
    app.load(list('a'));
    write(app, [{ key: 'a' }]);
    await app.calls[1].answer(null);
    const outcomes = [app.load(list('a')), app.load(list('a'))];
    await app.calls[2].answer(issuesOf(1, 2));
    expect(await Promise.all(outcomes)).toEqual(Array(2).fill({ data: issuesOf(1, 2) }));
    await app.calls[0].answer(issuesOf(1));
    expect([app.ids('a'), app.calls.length]).toEqual([[1, 2], 3]);
  });

  it('asks again if the answer turns out to hold what was invalidated', async () => {
    const app = liveTracker();
    app.load(list('a'));
    write(app, [{ type: 'Issue', id: 1 }]);
    await app.calls[1].answer(null);
    const outcome = app.load(list('a'));
    await app.calls[0].answer([{ id: 1, title: 'Before' }]);
    await app.calls[2].answer([{ id: 1, title: 'After' }]);
    expect([await outcome, app.calls.length]).toEqual([{ data: [{ id: 1, title: 'After' }] }, 3]);
  });

  it('is not answered by a further page', async () => {
    const app = liveTracker();
    app.receiveIssues('a', 1);
    app.load(list('a', { request: 'page 2', append: true }));
    app.invalidate();
    const outcome = app.load(list('a'));
    await app.calls[0].answer(issuesOf(2));
    await app.calls[1].answer(issuesOf(0, 1));
    await app.calls[2].answer(issuesOf(2));
    expect((await outcome).data[0].id).toBe(0);
  });
});

describe('a load that is given up', () => {
  it.each([true, false])('does not stall the poll, with force: %s', async (force) => {
    const app = appWith({ latency: 500 });
    await app.show('a', { ttl: 2000 });
    await app.during(force ? 200 : 600);
    const controller = new AbortController();
    app.load(list('a', { ttl: 2000, force, signal: controller.signal }));
    await app.during(force ? 400 : 100);
    expect((await app.during(10_000, () => controller.abort())).length).toBeGreaterThan(2);
  });

  it('leaves the refetch that it joined to go on', async () => {
    const app = appWith({ latency: 500 });
    await app.show('a');
    await app.during(100, () => app.invalidate());
    const controller = new AbortController();
    app.load(list('a', { signal: controller.signal }));
    await app.during(1000, () => controller.abort());
    expect(app.result('a').stale).toBe(false);
  });
});

describe('further pages', () => {
  it('answer no load, however many wait their turn', async () => {
    const app = appWith({ latency: 100 });
    await app.show('a');
    for (const request of ['b', 'c']) app.load(list('a', { request, append: true }));
    app.invalidate();
    const wasStale = app.load(list('a')).then(() => app.result('a').stale);
    await app.during(5000);
    expect(await wasStale).toBe(false);
  });

  it('take no doubt with them when they fail', async () => {
    const send = (request) => (request === 'b' ? Promise.reject({ status: 403 }) : issuesOf('a'));
    const app = appWith({ transport: { send } });
    await app.show('a');
    app.invalidate();
    await app.during(1000, () => app.load(list('a', { request: 'b', append: true })));
    expect(app.result('a').stale).toBe(false);
  });
});

describe('more', () => {
  function feedOf(app, ttl) {
    const { feed } = defineEndpoints(app.cache, ({ query }) => ({
      feed: query({ request: (page) => page, shape: ['Issue'], nextPage: (_, at) => at + 1, ttl }),
    }));
    app.mount(() => app.result(feed.key(1)));
    app.dispatch(feed(1));
    return feed;
  }

  it('goes next, though each refetch is in doubt before it ends', async () => {
    const app = liveTracker();
    const feed = feedOf(app);
    app.dispatch(feed.more(1));
    app.invalidate();
    await app.calls[0].answer(issuesOf(1));
    await app.calls[1].answer(issuesOf(2));
    expect(app.requests()).toEqual([1, 2, 1]);
  });

  it('is tried though the refetch before it failed', async () => {
    const app = liveTracker();
    const feed = feedOf(app, 1000);
    await app.calls[0].answer(issuesOf(1));
    await app.clock.advance(1100);
    const outcome = app.dispatch(feed.more(1));
    await app.calls[1].refuse();
    await app.calls[2].answer(issuesOf(2));
    expect(await outcome).toEqual({ data: issuesOf(1, 2) });
  });

  it.each(['answered', 'given up'])(
    'stalls no poll that falls due before it is %s',
    async (end) => {
      const app = liveTracker();
      const feed = feedOf(app, 1000);
      await app.calls[0].answer(issuesOf(1));
      const controller = new AbortController();
      app.dispatch(feed.more(1, { signal: controller.signal }));
      await app.clock.advance(1100);
      if (end === 'answered') await app.calls[1].answer(issuesOf(2));
      else controller.abort();
      expect(app.requests()).toEqual([1, 2, 1]);
    },
  );

  it('goes on from the arguments as they were at the call', async () => {
    const app = liveTracker();
    const { search } = defineEndpoints(app.cache, ({ query }) => ({
      search: query({ request: (args) => args, nextPage: (_, args) => ({ ...args, page: 2 }) }),
    }));
    const args = { text: 'a' };
    app.dispatch(search(args));
    args.text = 'b';
    await app.calls[0].answer([]);
    app.dispatch(search.more({ text: 'a' }));
    expect(app.requests()[1]).toEqual({ text: 'a', page: 2 });
  });
});

describe("a load's ttl", () => {
  it.each([
    ["the cache's", {}, 0],
    ["no type's own", { ttl: 250_000 }, 2],
    ["no field's own", { fieldTtl: { title: 250_000 } }, 2],
  ])('lengthens %s', async (_, own, count) => {
    const app = appWith({ types: { ...trackerTypes, Issue: own }, config: { ttl: 60_000 } });
    await app.show('a', { ttl: HOUR });
    app.mount(() => app.entity('Issue', 'a'));
    expect(await app.during(600_000)).toHaveLength(count);
  });

  it('leaves the others that show its entities to their own', async () => {
    const app = appWith({ config: { ttl: 60_000 } });
    await app.show('a', { ttl: HOUR });
    await app.show('b', { request: 'a' });
    expect(await app.during(61_000)).toHaveLength(1);
  });
});

describe('a load that waits to retry', () => {
  it.each([
    [1000, undefined],
    [HOUR, { status: 429, message: 'The quota is used up.' }],
  ])('for %d ms has the error %j until it leaves again', async (retryAfter, error) => {
    const app = liveTracker({ transport: { retry: {} } });
    const outcome = app.load(list('a'));
    await app.calls[0].refuse({ status: 429, retryAfter, message: 'The quota is used up.' });
    expect(app.result('a')).toMatchObject({ status: 'loading', waiting: true, error });
    await app.clock.advance(retryAfter);
    expect(app.result('a')).toMatchObject({ status: 'loading', error: undefined });
    await app.calls[1].answer([]);
    expect(await outcome).toEqual({ data: [] });
  });
});

describe('a sender is told that earlier answers are outdated', () => {
  it.each([
    ['an invalidation', true, (app) => app.invalidate({ key: 'a' })],
    ['a forced load', true, (app) => app.load(list('a', { force: true }))],
    ['a poll after a change', true, (app) => app.merge({ Issue: { id: 'a', title: 'Edited' } })],
    ['a poll', undefined, () => {}],
  ])('on %s: %s', async (_, outdated, act) => {
    const app = appWith();
    await app.show('a', { ttl: 5000 });
    await app.during(4000, () => act(app));
    expect(app.sent.slice(0, 2).map((it) => it.outdated)).toEqual([undefined, outdated]);
  });

  it.each([
    ['a write', (app) => app.mutate({ request: 'write' })],
    ['a reset', (app) => app.reset()],
  ])('on a first load after %s', async (_, act) => {
    const app = appWith();
    await act(app);
    await app.load(list('a'));
    expect(app.sent.at(-1)).toMatchObject({ request: 'a', outdated: true });
  });

  it('on any other first load only if an invalidation covers it', async () => {
    const app = appWith();
    app.invalidate({ key: 'a' });
    await Promise.all([app.load(list('a')), app.load(list('b'))]);
    expect(app.sent.map((it) => it.outdated)).toEqual([true, undefined]);
  });
});
