import { createStore } from 'redux';
import { defineCache, defineEndpoints, tempId, withEntities } from 'redux-strata';
import { createCache as createLean, requests } from 'redux-strata/core';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { inDevelopment } from '../support/development';
import { roundTrip } from '../support/values';
import { byVotes, isIn, issueOf } from './support/server';
import { createCache, defineApi, ranked, tracker } from './support/tracker';

const OPEN = ['issues', { state: 'open' }];
const CLOSED = ['issues', { state: 'closed' }];
const everyOther = (count) => ranked(count, (id) => ({ state: id % 2 ? 'open' : 'closed' }));

afterEach(() => vi.restoreAllMocks());

describe('a row that changes', () => {
  it('moves between lists at once, with their totals, and back on a refusal', async () => {
    const app = tracker(everyOther(4));
    const [open, closed] = await app.open(OPEN, CLOSED);
    const shown = () => [open.shown(), closed.shown()].flat();

    await app.start(app.api.change({ id: 3, state: 'closed' }));
    expect(shown()).toEqual([[1], 1, [2, 3, 4], 3]);
    await app.refuse();
    expect(shown()).toEqual([[1, 3], 2, [2, 4], 2]);

    await app.start(app.api.change({ id: 1, state: 'closed' }));
    await app.quiet();
    expect([shown(), app.reads()]).toEqual([[[3], 1, [1, 2, 4], 3], 2]);
  });

  it.each([
    ['a push', (app) => app.push({ id: 3, votes: 99 })],
    ['a load of the row', (app) => app.start(app.api.issue(3))],
    [
      'the answer to a write with no guess',
      (app) =>
        app.start(
          app.cache.actions.mutate({ request: { method: 'PATCH', id: 3 }, shape: 'Issue' }),
        ),
    ],
  ])('follows %s', async (_, tell) => {
    const app = tracker(ranked(3));
    const [open] = await app.open(OPEN);
    app.server.issues.get(3).votes = 99;
    await tell(app);
    await app.quiet();
    expect(open.shown()).toEqual([[3, 1, 2], 3]);
    expect(app.requests().filter(({ params }) => params)).toHaveLength(1);
  });

  it('leaves the other lists their identity, and is all that their functions are asked about', async () => {
    const where = vi.fn(isIn);
    const app = tracker(everyOther(400), { list: { where } });
    const [open, closed] = await app.open(OPEN, CLOSED);
    const before = closed();
    where.mockClear();
    await app.start(app.api.vote({ id: 399, by: 9999 }));
    await app.answer();
    expect([open.ids()[0], closed() === before]).toEqual([399, true]);
    expect(new Set(where.mock.calls.map(([{ id }]) => id))).toEqual(new Set([399]));
  });

  it('shows in a view, and in a list that loads while it is pending', async () => {
    const app = tracker(everyOther(2));
    await app.open(OPEN);
    await app.start(app.api.change({ id: 1, state: 'closed' }));
    await app.answer(await app.start(app.api.issues({ state: 'closed' })));
    const view = app.api.issues.select({ state: 'closed' }, { include: {} });
    expect(view(app.store.getState()).data.results).toMatchObject([{ id: 1, owner: 1 }, { id: 2 }]);
  });

  it('stays cached for as long as a list that it joined is in use', async () => {
    const app = tracker(ranked(1), { ttl: { keepUnused: 1000 } });
    const [open] = await app.open(OPEN);
    app.push(issueOf(2));
    await app.clock.advance(60_000);
    expect([open.shown(), app.reads()]).toEqual([[[1, 2], 2], 1]);
  });

  it('keeps its place when a write gives it another id', async () => {
    const app = tracker(ranked(3));
    const [open] = await app.open(OPEN);
    const write = app.cache.actions.mutate({
      request: { method: 'PUT' },
      shape: 'Issue',
      replaces: 2,
    });
    await (await app.start(write)).resolve({ id: 7 });
    expect([open.shown(), open().stale]).toEqual([[[1, 7, 3], 3], false]);
  });

  it('is followed in a state that has been through JSON', async () => {
    const app = tracker(everyOther(2));
    await app.open(OPEN);
    const { cache } = roundTrip(app.store.getState());
    const store = createStore(
      withEntities(app.cache)((state = {}) => state),
      { cache },
    );
    store.dispatch(app.cache.actions.merge({ Issue: { id: 2, state: 'open' } }));
    store.dispatch(app.cache.actions.remove({ Issue: 1 }));
    expect(app.api.issues.select(OPEN[1])(store.getState()).data.count).toBe(0);
  });
});

describe('a new row', () => {
  it.each([
    ['end', { sort: undefined }, ['#01', 'a', 'b', 'c']],
    ['start', { sort: undefined, position: 'start' }, ['c', 'b', 'a', '#01']],
    ['end of an order by id', { sort: (a, b) => a.id - b.id }, ['#01', 'a', 'b', 'c']],
    ['start of an order by id', { sort: (a, b) => b.id - a.id }, ['c', 'b', 'a', '#01']],
  ])('keeps its place at the %s, whichever create is answered first', async (_, list, titles) => {
    const app = tracker(ranked(1), { list });
    const [open] = await app.open(OPEN);
    for (const title of 'abc') app.serve(await app.start(app.api.add({ title })));
    const seen = new Set();
    const note = () =>
      seen.add(
        open()
          .data.results.map(({ title }) => title)
          .join(),
      );
    note();
    app.store.subscribe(note);
    for (const index of [2, 0, 0]) await app.answer(app.send.open[index]);
    await app.quiet();
    expect([[...seen], open().data.count, app.reads()]).toEqual([[titles.join()], 4, 1]);
  });

  it('costs a few comparisons, however many others are pending', async () => {
    const sort = vi.fn(byVotes);
    const app = tracker([], { list: { sort } });
    const [open] = await app.open(OPEN);
    app.dispatch(app.cache.actions.merge({ User: { id: 1 } }));
    for (let votes = 0; votes < 200; votes++) app.dispatch(app.api.add({ title: 'a', votes }));
    await app.quiet();
    expect([open().data.count, app.reads()]).toEqual([200, 1]);
    expect(sort.mock.calls.length / 200).toBeLessThan(50);
  });

  it('shows once when a push brings it before its answer, and later writes reach it', async () => {
    const app = tracker(ranked(1));
    const [open] = await app.open(OPEN);
    const create = app.serve(await app.start(app.api.add({ title: 'a' })));
    await app.start(app.api.vote({ id: open().data.results[1].id }));
    app.push({ ...app.server.issues.get(2), votes: 0 });
    expect(open.shown()).toEqual([[1, 'new'], 2]);
    await app.answer(create);
    await app.quiet();
    expect([open.shown(), app.issue(2).votes, app.reads()]).toEqual([[[1, 2], 2], 1, 1]);
  });

  it('joins a list whose arguments hold the temporary id of its parent', async () => {
    const app = tracker([]);
    const { merge, mutate, receive } = app.cache.actions;
    const owner = tempId();
    const optimistic = [merge({ User: { id: owner } })];
    const create = await app.start(
      mutate({ request: { method: 'PUT' }, optimistic, creates: owner, shape: 'User' }),
    );
    const key = app.api.issues.key({ owner });
    app.dispatch(receive({ key, shape: { results: ['Issue'] }, data: { results: [], count: 0 } }));
    await app.start(app.api.add({ title: 'a', owner }));
    expect(app.result(key).data.count).toBe(1);
    await create.resolve({ id: 5 });
    await app.quiet();
    expect(app.result(key).data).toMatchObject({
      count: 1,
      results: [{ id: 1, owner: { id: 5 } }],
    });
  });
});

describe('an answer', () => {
  it('stands where the list is described too strictly, and draws one warning', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    const list = { where: ({ id }) => id !== 2, sort: (a, b) => byVotes(b, a), total: 'n' };
    const app = tracker(ranked(3), { list });
    const [open] = await app.open(OPEN, ['issues', {}]);
    await app.start(app.api.change({ id: 2, owner: 1 }));
    await app.quiet();
    expect([open.ids(), app.reads()]).toEqual([[1, 2, 3], 2]);
    const options = warn.mock.calls.map(([text]) => text.match(/issues\.list\.(\w+) disagrees/)[1]);
    expect(options).toEqual(inDevelopment ? ['total', 'where', 'sort'] : []);
  });

  it('is brought up to date if a write was confirmed while it was on its way', async () => {
    const app = tracker(everyOther(4));
    await app.answer(await app.start(app.api.issue(1)));
    const [open, closed] = [OPEN, CLOSED].map(([, args]) => app.mount(app.api.issues, args));
    await app.clock.advance(0);
    const loads = app.send.open.map(app.serve);
    await app.answer(await app.start(app.api.change({ id: 1, state: 'closed' })));
    for (const load of loads) await app.answer(load);
    await app.quiet();
    expect([open.shown(), closed.shown(), app.reads()]).toEqual([[[3], 1], [[1, 2, 4], 3], 3]);
  });

  it('with rows that a list lacks has that list fetched again, and no other', async () => {
    const app = tracker(everyOther(2));
    const [open] = await app.open(OPEN, CLOSED);
    app.server.issues.set(3, issueOf(3));
    await app.open(['issues', {}]);
    expect(open.shown()).toEqual([[1, 3], 2]);
    expect(app.requests().slice(3)).toEqual([{ params: { state: 'open' } }]);
  });
});

describe('a list goes stale', () => {
  const vote = (app) => app.start(app.api.vote({ id: 1 })).then(app.answer);
  const fail = () => {
    throw new Error('Oops');
  };

  it.each([
    ['when `where` cannot tell', { where: () => undefined }, vote],
    ['when `where` reads a field that is not cached', { where: ({ isHidden }) => !isHidden }, vote],
    ['when `sort` does', { sort: (a, b) => (a.rank ?? 0) - (b.rank ?? 0) }, vote],
    ['when `where` throws', { where: fail }, vote],
    ['when a push names only part of a row', {}, (app) => app.push({ id: 9, state: 'open' })],
    [
      'when a row is invalidated',
      {},
      (app) => app.dispatch(app.cache.actions.invalidate({ type: 'Issue', id: 2 })),
    ],
    [
      'when a write may or may not have moved a row into it',
      {},
      async (app) =>
        (await app.start(app.api.change({ id: 2, state: 'open' }))).reject({ lost: true }),
    ],
  ])('%s, and keeps its rows', async (_, list, change) => {
    vi.spyOn(console, 'warn').mockImplementation(() => {});
    const app = tracker(everyOther(2), { list, idempotent: false });
    await app.answer(await app.start(app.api.issue(2)));
    const [open] = await app.open(OPEN);
    expect(open().stale).toBe(false);
    await change(app);
    expect([open.shown(), open().stale]).toEqual([[[1], 1], true]);
  });
});

describe('the option', () => {
  const define = (config, cache = createCache()) =>
    defineEndpoints(cache, ({ query }) => ({ found: query({ request: () => ({}), ...config }) }));
  const shape = { hits: { issues: ['Issue'], users: ['User'] } };

  it('names one of several lists, and a total, by their paths', () => {
    const cache = createCache();
    const { found } = define(
      { shape, list: { path: ['hits', 'users'], total: ['meta', 'n'] } },
      cache,
    );
    const store = createStore(withEntities(cache)((state = {}) => state));
    const data = { hits: { issues: [], users: [] }, meta: { n: 0 } };
    store.dispatch(cache.actions.receive({ key: found.key(), shape, data }));
    store.dispatch(cache.actions.merge({ User: { id: 1 }, Issue: { id: 1 } }));
    expect(found.select()(store.getState()).data).toEqual({
      hits: { issues: [], users: [{ id: 1 }] },
      meta: { n: 1 },
    });
  });

  it('keeps a bare list of a union', () => {
    const cache = defineCache({ types: { Cat: {}, Dog: {}, Owl: {} } });
    const { found } = define(
      { shape: ['Cat|Dog'], list: { sort: (a, b) => a.age - b.age } },
      cache,
    );
    const store = createStore(withEntities(cache)((state = {}) => state));
    store.dispatch(
      cache.actions.receive({
        key: found.key(),
        shape: ['Cat|Dog'],
        data: [{ __typename: 'Eel', age: 4 }],
      }),
    );
    store.dispatch(
      cache.actions.merge({
        Cat: { id: 1, age: 9 },
        Dog: { id: 1, age: 2 },
        Owl: { id: 1, age: 5 },
      }),
    );
    expect(
      found
        .select()(store.getState())
        .data.map(({ age }) => age),
    ).toEqual([2, 4, 9]);
  });

  it.each([
    [{ list: {} }, 'found.list needs a shape with a list of entities'],
    [{ shape, list: {} }, 'found.list.path must be one of: hits.issues, hits.users.'],
    [{ shape, nextPage() {}, list: { path: ['hits', 'users'] } }, 'the first in the shape'],
    [{ shape: ['User'], list: { where: true } }, 'found.list.where must be a function'],
    [{ shape: ['User'], list: { total: 3 } }, 'found.list.total must be a field'],
    [{ shape: ['User'], list: { position: 0 } }, "found.list.position must be 'start' or 'end'"],
  ])('is refused as %j', (config, message) => expect(() => define(config)).toThrow(message));

  it("leaves alone an app's own key that looks like an endpoint's", () => {
    const app = tracker([]);
    app.dispatch(app.cache.actions.receive({ key: 'issues(mine)', shape: ['Issue'], data: [] }));
    app.push(issueOf(1));
    expect(app.result('issues(mine)').data).toEqual([]);
  });

  it('names the feature that it needs', () => {
    const lean = createLean({ types: { User: {}, Issue: {} } }, [requests()]);
    expect(() => defineApi(lean)).toThrow('list needs lists()');
  });
});

it('ends with the right total where a guess also edits the list by hand', async () => {
  const app = tracker(ranked(3));
  const [open] = await app.open(OPEN);
  const { mutate, patch, remove } = app.cache.actions;
  const optimistic = [
    remove({ Issue: 1 }),
    patch({ key: app.api.issues.key(OPEN[1]), add: { count: -1 } }),
  ];
  await app.start(mutate({ request: { method: 'DELETE', id: 1 }, optimistic }));
  await app.quiet();
  expect(open.shown()).toEqual([[2, 3], 2]);
});

it('follows a result that a guess has made', async () => {
  const app = tracker(ranked(1));
  await app.open(OPEN);
  const { mutate, receive } = app.cache.actions;
  const key = app.api.issues.key(CLOSED[1]);
  const optimistic = [
    receive({ key, shape: { results: ['Issue'] }, data: { results: [], count: 0 } }),
  ];
  await app.answer(await app.start(mutate({ request: { method: 'PATCH', id: 1 }, optimistic })));
  app.push({ id: 1, state: 'closed' });
  expect(app.result(key).data.count).toBe(1);
});
