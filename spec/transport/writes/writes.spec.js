import { describe, expect, it } from 'vitest';
import { BEGIN, COMMIT, REVERT, transportMiddleware } from 'redux-strata';
import { add } from '../../support/actions';
import { ifDevelopment } from '../../support/development';
import { issuesOf, liveTracker, tracker } from '../../support/tracker';
import { expectRefusal } from '../../support/values';

const optimisticAdd = (item, meta) => ({ ...add(item), meta: { isOptimistic: true, ...meta } });

function setUp(options) {
  const app = liveTracker(options);
  app.receiveIssues('k', 1);
  const rename = (title, more) =>
    app.mutate({
      request: title,
      optimistic: [app.actions.merge({ Issue: { id: 1, title } })],
      shape: 'Issue',
      ...more,
    });
  const poll = () => app.load({ key: 'k', shape: ['Issue'], request: 'poll', force: true });
  return { ...app, rename, poll, issue: () => app.entity('Issue', 1) };
}

describe('an action with meta.isOptimistic', () => {
  it('begins with its other meta intact, is sent, and commits as _SUCCESS', async () => {
    const app = liveTracker();
    const outcome = app.dispatch(Object.freeze(optimisticAdd('a', { source: 'form' })));
    expect(app.getState().items).toEqual(['a']);
    await app.calls[0].answer('saved');

    const { id } = app.log[0].meta.optimistic;
    expect(app.log).toMatchObject([
      { type: 'add', meta: { source: 'form', optimistic: { type: BEGIN, id } } },
      { type: 'add_SUCCESS', payload: 'saved', meta: { optimistic: { type: COMMIT, id } } },
    ]);
    expect(app.requests()).toEqual([add('a')]);
    expect(await outcome).toEqual({ data: 'saved' });
  });

  it('is sent as meta.request, and reverts as _ERROR without losing later actions', async () => {
    const app = liveTracker();
    const outcome = app.dispatch(optimisticAdd('a', { request: 'custom' }));
    app.dispatch(add('typed'));
    await app.calls[0].refuse();
    const error = { message: 'Refused.' };
    expect([app.requests(), await outcome]).toEqual([['custom'], { error }]);
    expect(app.getState().items).toEqual(['typed']);
    expect(app.log.at(-1)).toMatchObject({
      type: 'add_ERROR',
      payload: error,
      meta: { optimistic: { type: REVERT } },
    });
  });

  it('reaches the cache through handlers, for its guess and its answer', async () => {
    const write = ({ payload: title }) => app.actions.merge({ Issue: { id: 1, title } });
    const app = setUp({ on: { add: write, add_SUCCESS: write } });
    app.dispatch(optimisticAdd('guess'));
    expect(app.issue().title).toBe('guess');
    await app.calls[0].answer('answer');
    expect(app.issue().title).toBe('answer');
  });
});

describe('mutate', () => {
  it('shows its guess at once, then merges the answer', async () => {
    const app = setUp();
    const outcome = app.rename('new');
    expect([app.issue().title, app.isPending('Issue', 1)]).toEqual(['new', true]);
    const data = { id: 1, title: 'New', author: { id: 2 } };
    await app.calls[0].answer(data);
    expect([app.issue(), app.isPending('Issue', 1)]).toEqual([data, false]);
    expect(await outcome).toEqual({ data });
  });

  it('keeps its guess when the answer is empty', async () => {
    const app = setUp();
    app.rename('New');
    await app.calls[0].answer(undefined);
    expect([app.issue().title, app.stats().pending]).toEqual(['New', 0]);
  });

  it('outranks a read that began before it was committed', async () => {
    const app = setUp();
    app.rename('New');
    app.poll();
    await app.calls[0].answer({ id: 1, title: 'New' });
    await app.calls[1].answer(issuesOf(1));
    expect(app.issue().title).toBe('New');
  });

  it('loses an unguessed field to a later read, which leaves the entity stale', async () => {
    const app = setUp();
    app.rename('New');
    app.poll();
    await app.calls[1].answer([{ id: 1, title: 'Issue 1', version: 1 }]);
    await app.calls[0].answer({ id: 1, title: 'New', version: 2 });
    expect(app.result('k')).toMatchObject({ data: [{ title: 'New', version: 1 }], stale: true });
  });

  it('does not bring back, through its answer, an entity that was deleted meanwhile', async () => {
    const app = setUp();
    app.rename('New');
    app.remove({ Issue: 1 });
    await app.calls[0].answer({ id: 1, title: 'New' });
    expect(app.issue()).toBeUndefined();
  });

  it('refuses a cyclic guess, says why, and does not walk every path through it', async () => {
    const app = liveTracker({ types: { User: { links: { friends: ['User'] } } } });
    let reads = 0;
    const users = Array.from({ length: 8 }, (_, id) => ({
      id,
      get friends() {
        reads++;
        return [...users];
      },
    }));
    const { error } = await app.mutate({
      request: 1,
      optimistic: [app.actions.merge({ User: users })],
    });
    expect(error.message).toMatch(/too-deep.*give a link as an id/);
    expect(reads).toBeLessThan(2000);
  });

  it('rolls back when the answer does not fit, and doubts what it touched', async () => {
    const app = setUp();
    const outcome = app.rename('New');
    await app.calls[0].answer('<html>');
    expect((await outcome).error.code).toBe('shape-mismatch');
    expect(app.result('k')).toMatchObject({ data: issuesOf(1), stale: true });
  });

  it.each([
    ['unknown-type', () => ({ shape: 'Isue' })],
    ...ifDevelopment(['bad-option', () => ({ optimisticData: [] })]),
    ['bad-action', () => ({ optimistic: [add('a')] })],
    ['bad-id', ({ merge }) => ({ optimistic: [merge({ Issue: {} })] })],
    ['not-json', ({ merge }) => ({ optimistic: [merge({ Issue: { id: 1, at: new Date() } })] })],
  ])('resolves to %s for a mistake, and sends nothing', async (code, mistake) => {
    const app = setUp();
    const before = app.getState();
    expect((await app.rename('New', mistake(app.actions))).error.code).toBe(code);
    expect(app.calls).toEqual([]);
    expect(app.getState()).toBe(before);
  });
});

describe('a send that', () => {
  const fail = (thrown) => () => {
    throw thrown;
  };

  it.each([
    ['throws', fail(new Error('Broken')), 'Broken'],
    ['throws text', fail('Broken'), 'Broken'],
    ['rejects with nothing', () => Promise.reject(), 'The request failed.'],
    ['rejects with no message', () => Promise.reject({ code: 'x' }), 'The request failed.'],
    ['never answers', () => new Promise(() => {}), 'within 100 ms'],
    ['is missing', undefined, 'missing-transport'],
  ])('%s still settles loads and writes', async (_, send, message) => {
    const app = setUp({ transport: { send, timeout: 100 } });
    const outcomes = [app.rename('New'), app.poll(), app.dispatch(optimisticAdd('a'))];
    await app.clock.advance(100);
    for (const { error } of await Promise.all(outcomes)) expect(error.message).toContain(message);
    expect(app.result('k')).toMatchObject({ status: 'error', data: issuesOf(1) });
    expect([app.stats().pending, app.getState().items]).toEqual([0, []]);
  });

  it('is no function is refused at the start', () => {
    const middleware = () => [transportMiddleware({ send: '/api' })];
    expectRefusal(() => tracker({ middleware }), 'bad-option', 'send must be a function');
  });
});
