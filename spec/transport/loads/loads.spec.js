import { describe, expect, it } from 'vitest';
import { ifDevelopment } from '../../support/development';
import { issuesOf, liveTracker } from '../../support/tracker';
import { captureConsole, roundTrip } from '../../support/values';

const list = (more) => ({ key: 'k', shape: ['Issue'], request: 'first', ...more });
const page = (request) => list({ request, append: true });

async function loaded(options) {
  const app = liveTracker(options);
  app.load(list());
  await app.calls[0].answer(issuesOf(1, 2));
  return app;
}

describe('load', () => {
  it('goes from idle through loading to complete, and resolves to the data', async () => {
    const app = liveTracker();
    const statuses = [];
    app.mount(() => statuses.push(app.result('k').status));
    const outcome = app.load(list());
    await app.calls[0].answer(issuesOf(1));
    expect(statuses).toEqual(['idle', 'loading', 'complete']);
    expect((await outcome).data).toBe(app.result('k').data);
  });

  it('sends one request for any number of callers, and none while the data is fresh', async () => {
    const app = liveTracker();
    const outcomes = [app.load(list()), app.load(list())];
    await app.calls[0].answer([{ id: 1, address: null }]);
    outcomes.push(app.load(list()));
    expect(await Promise.all(outcomes)).toEqual(
      Array(3).fill({ data: [{ id: 1, address: null }] }),
    );
    expect(app.calls).toHaveLength(1);
  });

  it('takes a null answer for data', async () => {
    const app = liveTracker();
    app.load(list());
    await app.calls[0].answer(null);
    expect(await app.load(list())).toEqual({ data: null });
  });

  it.each([
    ['forced', () => {}, { force: true }],
    ['stale', (app) => app.clock.advance(1000)],
    ['invalidated', (app) => app.invalidate({ type: 'Issue', id: 2 })],
  ])('fetches again when %s, and keeps the data readable meanwhile', async (_, prepare, more) => {
    const app = await loaded({ config: { ttl: 1000 } });
    await prepare(app);
    app.load(list(more));
    expect(app.calls).toHaveLength(2);
    expect(app.result('k')).toMatchObject({ status: 'loading', data: issuesOf(1, 2) });
  });

  it('records a failure as plain JSON, and clears it on the next attempt', async () => {
    const app = liveTracker();
    const outcome = app.load(list());
    const thrown = Object.assign(new Error('No'), { status: 403, retry() {} });
    await app.calls[0].refuse(Object.assign(thrown, { self: thrown }));
    expect(await outcome).toStrictEqual({ error: { message: 'No', status: 403 } });
    expect(app.result('k')).toMatchObject({ status: 'error', error: { status: 403 } });
    app.load(list());
    expect(app.result('k')).toMatchObject({ status: 'loading', error: undefined });
  });

  it('stores no part of an answer that does not fit its shape', async () => {
    const app = liveTracker();
    const outcome = app.load(list());
    await app.calls[0].answer([{ id: 1 }, { id: 2, comments: {} }]);
    expect((await outcome).error.message).toContain('data[1].comments');
    expect(app.stats()).toEqual({ entities: 0, results: 0, pending: 0 });
  });

  it('transforms the answer first, and reports a transform that throws', async () => {
    const app = liveTracker();
    const transform = ({ rows }) => rows.slice(1);
    const outcomes = ['a', 'b'].map((key) => app.load(list({ key, transform })));
    await app.calls[0].answer({ rows: issuesOf(1, 2) });
    await app.calls[1].answer({});
    expect(await outcomes[0]).toEqual({ data: issuesOf(2) });
    expect((await outcomes[1]).error.message).toContain('slice');
  });

  it.each([
    ['bad-action', { key: undefined }],
    ['unknown-type', { shape: 'Isue' }],
    ['bad-option', { ttl: '1m' }],
    ['bad-option', { transform: 'rows' }],
    ...ifDevelopment(['bad-option', { schema: ['Issue'] }]),
  ])('resolves to %s for %j, and sends nothing', async (code, mistake) => {
    const app = liveTracker();
    const before = app.getState();
    expect((await app.load(list(mistake))).error.code).toBe(code);
    expect(app.calls).toEqual([]);
    expect(app.getState()).toBe(before);
  });

  it('does not take an error in a subscriber for a failed request', async () => {
    const lines = captureConsole();
    const app = liveTracker();
    const outcome = app.load(list());
    app.subscribe(() => {
      throw new Error('Render failed');
    });
    await app.calls[0].answer([]);
    expect(await outcome).toEqual({ data: [] });
    expect(lines).toEqual([expect.stringContaining('Render failed')]);
  });

  it('runs again in a store that was saved while it was on its way', () => {
    const saved = liveTracker();
    saved.load(list());
    const app = liveTracker({ preloaded: roundTrip(saved.getState()) });
    app.load(list());
    expect(app.requests()).toEqual(['first']);
  });
});

describe('of two answers', () => {
  it.each([[[0, 1]], [[1, 0]]])(
    'the later request wins each field, arriving as %j',
    async (order) => {
      const app = liveTracker();
      const answers = [
        { id: 1, title: 'Old', body: 'Kept' },
        { id: 1, title: 'New' },
      ];
      for (const key of ['a', 'b']) app.load({ key, shape: 'Issue', request: key });
      for (const index of order) await app.calls[index].answer(answers[index]);
      expect(app.entity('Issue', 1)).toEqual({ id: 1, title: 'New', body: 'Kept' });
    },
  );

  it('the later request keeps the result, and what only the earlier held is collected', async () => {
    const app = liveTracker({ ttl: { keepUnused: 1000 } });
    app.mount(() => app.result('k'));
    app.load(list());
    app.load(list({ force: true }));
    await app.calls[1].answer(issuesOf(2));
    await app.calls[0].answer(issuesOf(1));
    await app.clock.advance(2000);
    expect([app.ids('k'), app.stats().entities]).toEqual([[2], 1]);
  });

  it('a failure of the earlier request does not show', async () => {
    const app = liveTracker();
    app.load(list());
    app.load(list({ force: true }));
    await app.calls[0].refuse();
    expect(app.result('k').status).toBe('loading');
  });
});

describe('an answer that was on its way', () => {
  it('undoes neither a push nor a deletion, and leaves no garbage', async () => {
    const app = liveTracker({ ttl: { keepUnused: 1000 } });
    app.mount(() => app.result('k'));
    app.load(list());
    app.merge({ Issue: { id: 1, author: null } });
    app.remove({ Issue: 2 });
    await app.calls[0].answer([1, 2].map((id) => ({ id, author: { id } })));
    await app.clock.advance(2000);
    expect(app.result('k').data).toEqual([{ id: 1, author: null }]);
    expect(app.stats().entities).toBe(1);
  });

  it('is stale after an invalidation, and is fetched exactly once more', async () => {
    const app = liveTracker();
    app.mount(() => app.result('k'));
    app.load(list());
    app.invalidate({ key: 'k' });
    await app.clock.advance(1000);
    await app.calls[0].answer(issuesOf(1));
    expect(app.result('k')).toMatchObject({ data: issuesOf(1), stale: true });
    await app.calls[1].answer(issuesOf(2));
    await app.clock.advance(600_000);
    expect(app.result('k')).toMatchObject({ data: issuesOf(2), stale: false });
    expect(app.calls).toHaveLength(2);
  });

  it('does not undo an edit of its list, which is then fetched again', async () => {
    const app = await loaded();
    app.load(list({ force: true }));
    app.detach({ key: 'k', type: 'Issue', id: 1 });
    await app.calls[1].answer(issuesOf(1, 2, 3));
    expect([app.ids('k'), app.calls.length]).toEqual([[2, 3], 3]);
  });

  it('is fetched again if its list was edited before it had any data', async () => {
    const app = liveTracker();
    app.load(list());
    app.insert({ key: 'k', type: 'Issue', id: 2 });
    await app.calls[0].answer(issuesOf(1));
    expect(app.calls).toHaveLength(2);
  });
});

describe('further pages', () => {
  it('go one at a time, each once, and land in order', async () => {
    const app = await loaded();
    const outcomes = ['second', 'second', 'third'].map((request) => app.load(page(request)));
    expect(app.requests()).toEqual(['first', 'second']);
    await app.calls[1].answer(issuesOf(2, 3));
    await app.calls[2].answer(issuesOf(4));
    expect((await outcomes[2]).data).toEqual(issuesOf(1, 2, 3, 4));
  });

  it('stop at a failure, which would leave a gap', async () => {
    const app = await loaded();
    app.load(page('second'));
    const outcome = app.load(page('third'));
    await app.calls[1].refuse();
    expect((await outcome).error.message).toBe('Refused.');
    expect(app.requests()).toEqual(['first', 'second']);
  });

  it('are all fetched again when the result is stale, and replace it at once', async () => {
    const app = await loaded();
    app.load(page('second'));
    await app.calls[1].answer(issuesOf(3));
    app.invalidate();
    app.load(list());
    expect(app.requests().slice(2)).toEqual(['first', 'second']);
    await app.calls[2].answer(issuesOf(0, 1));
    expect(app.ids('k')).toEqual([1, 2, 3]);
    await app.calls[3].answer(issuesOf(2));
    expect(app.ids('k')).toEqual([0, 1, 2]);
  });

  it('never replace a first page that came from elsewhere', async () => {
    const app = liveTracker();
    app.mount(() => app.result('k'));
    app.receiveIssues('k', 1);
    app.load(page('second'));
    await app.calls[0].answer(issuesOf(2));
    app.invalidate();
    await app.clock.advance(1000);
    expect([app.ids('k'), app.requests()]).toEqual([[1, 2], ['second']]);
  });
});
