import { defineCache, defineEndpoints, tempId } from 'redux-strata';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { settle } from '../persist/support/app';
import { memoryStorage } from '../persist/support/storage';
import { inDevelopment } from '../support/development';
import { createCache, defineApi, LIST, ranked, tracker } from './support/tracker';

const OPEN = ['issues', { state: 'open' }];

afterEach(() => vi.restoreAllMocks());

const define = (cache, config) =>
  defineEndpoints(cache, ({ mutation }) => ({
    write: mutation({ request: (body) => ({ method: 'PUT', body }), ...config }),
  })).write;

describe('a guess', () => {
  it('counts two quick votes as two, and as one if either is refused', async () => {
    for (const refused of [0, 1]) {
      const app = tracker(ranked(1));
      await app.open(OPEN);
      for (const by of [1, 1]) await app.start(app.api.vote({ id: 1, by }));
      expect(app.issue(1).votes).toBe(12);
      for (const turn of [0, 1]) await (turn === refused ? app.refuse() : app.answer());
      expect(app.issue(1).votes).toBe(11);
    }
  });

  it('is checked if an answer may have counted it before it was confirmed', async () => {
    const app = tracker(ranked(1));
    const [open] = await app.open(OPEN);
    const load = await app.start(app.api.issues(OPEN[1], { force: true }));
    const vote = app.serve(await app.start(app.api.vote({ id: 1 })));
    await app.answer(load);
    await vote.resolve(null);
    await app.quiet();
    expect(open().data.results[0].votes).toBe(11);
  });

  it('keeps the ids that it creates as it runs again, and links them to the real ones', async () => {
    const app = tracker(ranked(1));
    const [open] = await app.open(OPEN);
    const copy = define(app.cache, {
      guess(id, edit) {
        const owner = edit.create('User', { name: 'Bo' });
        edit.create('Issue', { ...edit.read('Issue', id), id: undefined, votes: 0, owner });
      },
      shape: 'Issue',
    });
    const write = await app.start(copy(1));
    const { id, owner } = open().data.results[1];
    app.push({ id: 1, title: 'New' });
    expect(open().data.results[1]).toMatchObject({ id, owner, title: 'New' });
    await write.resolve({ id: 2, owner: { id: 5 } });
    expect(app.issue(id)).toMatchObject({ id: 2, title: 'New', owner: { id: 5, name: 'Bo' } });
    expect([open.shown(), open().stale]).toEqual([[[1, 2], 2], false]);
  });

  it.each([
    ['a temporary id', tempId(), 9],
    ['an id of its own', 8, 8],
  ])('creates a row under %s from its arguments', async (_, id, real) => {
    const app = tracker(ranked(4));
    const [list] = await app.open(['byOffset', { offset: 0 }]);
    const guess = (id, edit) => edit.create('Issue', { id, title: 'a', votes: 0 });
    const write = await app.start(define(app.cache, { guess, shape: 'Issue' })(id));
    expect([app.issue(id).title, list().data.count]).toEqual(['a', 5]);
    await write.resolve({ id: real });
    expect([app.issue(id).id, list().data.count, list().stale]).toEqual([real, 5, false]);
  });

  it('writes an entity that it has read as a link, and no more', async () => {
    const app = tracker(ranked(2, (id) => ({ owner: id })));
    await app.open(OPEN);
    const guess = (_, edit) => edit.update('Issue', 1, { owner: edit.read('Issue', 2).owner });
    await app.start(define(app.cache, { guess })());
    const isPending = (type, id) =>
      app.selectors.makePendingSelector(type)(app.store.getState(), id);
    expect([app.issue(1).owner, isPending('Issue', 1), isPending('User', 2)]).toEqual([
      { id: 2 },
      true,
      false,
    ]);
  });

  it('updates an entity whose id is made of several fields', async () => {
    const cache = defineCache({
      types: { User: {}, Issue: { id: ({ repo, n }) => `${repo}#${n}` } },
    });
    const app = tracker([], { cache });
    app.dispatch(cache.actions.merge({ Issue: { repo: 'a', n: 1, title: 'Old' } }));
    await app.start(
      define(cache, { guess: (title, edit) => edit.update('Issue', 'a#1', { title }) })('New'),
    );
    expect(app.issue('a#1')).toEqual({ repo: 'a', n: 1, title: 'New' });
  });

  it('shows nothing of a row that is not cached, until that comes', async () => {
    const app = tracker(ranked(2));
    const [closed] = await app.open(['issues', { state: 'closed' }]);
    await app.start(app.api.change({ id: 1, state: 'closed' }));
    expect([app.issue(1), closed.ids()]).toEqual([undefined, []]);
    await app.answer(await app.start(app.api.issue(1)));
    expect(closed.ids()).toEqual([1]);
  });

  it('keeps the order of writes to a row that is not cached', async () => {
    const app = tracker(ranked(1));
    for (const state of ['closed', 'open']) await app.start(app.api.change({ id: 1, state }));
    while (app.send.open.length > 0) await app.answer();
    expect(app.server.issues.get(1).state).toBe('open');
  });

  it('leaves stale what it was about if it throws as it is confirmed', async () => {
    vi.spyOn(console, 'warn').mockImplementation(() => {});
    const app = tracker(ranked(2));
    const [open] = await app.open(OPEN);
    const guess = (_, edit) => edit.update('Issue', 1, { title: edit.read('Issue', 2).title });
    const write = await app.start(define(app.cache, { guess })());
    app.dispatch(app.cache.actions.remove({ Issue: 2 }));
    await write.resolve(null);
    expect(open().stale).toBe(true);
  });

  it.each([
    ['names no type', (_, edit) => edit.remove('Isue', 1), 'unknown-type'],
    ['gives no fields', (_, edit) => edit.update('Issue', 1, () => {}), 'bad-action'],
    ['returns cache actions', () => [], 'bad-action'],
    ['is async', async () => {}, 'bad-action'],
    ['gets arguments that are not JSON', () => {}, 'not-json', new Date()],
  ])('fails its write before that is sent if it %s', async (_, guess, code, args) => {
    const app = tracker(ranked(1));
    await app.open(OPEN);
    const { error } = await app.dispatch(define(app.cache, { guess })(args));
    expect([error.code, app.requests().length, app.stats().pending]).toEqual([code, 1, 0]);
  });
});

describe('after a reload', () => {
  const args = { offset: 0, state: 'open' };

  /** Makes some writes offline, and opens their storage with a new cache. */
  async function reload(options) {
    const storage = memoryStorage();
    const old = tracker(ranked(5), { storage });
    await old.ready;
    const [list] = await old.open(['byOffset', args]);
    await old.online.set(false);
    await old.start(old.api.add({ title: 'a' }));
    await old.start(old.api.add({ title: 'b', votes: 45 }));
    await old.start(old.api.vote({ id: list().data.results[1].id, by: 10 }));
    await old.start(old.api.change({ id: 2, state: 'closed' }));
    expect(list.shown()).toEqual([['new', 1, 3], 6]);
    await old.stop();

    const app = tracker([], { storage, server: old.server, offline: true, ...options });
    await app.ready;
    await settle();
    return app;
  }

  it('guesses show in their lists again, and are sent', async () => {
    const app = await reload();
    const list = app.mount(app.api.byOffset, args);
    expect(list.shown()).toEqual([['new', 1, 3], 6]);
    await app.online.set(true);
    await app.quiet();
    expect([list.shown(), app.reads()]).toEqual([[[7, 1, 3], 6], 0]);
  });

  it('guesses show once their endpoints are defined', async () => {
    const app = await reload({ api: {} });
    const list = app.mount(defineApi(app.cache).byOffset, args);
    expect(list.shown()).toEqual([['new', 1, 3], 6]);
    await app.online.set(true);
    await app.quiet();
    expect([list.shown(), app.reads()]).toEqual([[[7, 1, 3], 6], 0]);
  });

  it('guesses show in a list whose query is defined after their mutations', async () => {
    const cache = createCache();
    const guess = ({ id, ...fields }, edit) => edit.update('Issue', id, fields);
    defineEndpoints(cache, ({ mutation }) => ({ change: mutation({ request() {}, guess }) }));
    const app = await reload({ cache, api: {} });
    const { byOffset } = defineEndpoints(cache, ({ query }) => ({
      byOffset: query({ request() {}, shape: { results: ['Issue'] }, list: LIST }),
    }));
    expect(app.mount(byOffset, args).shown()).toEqual([[1, 3], 4]);
  });

  it('writes whose endpoints are not defined are sent, and their lists go stale', async () => {
    const app = await reload({ api: {} });
    await app.online.set(true);
    await app.quiet();
    expect([app.failures, app.server.issues.get(7).votes]).toEqual([[], 55]);
    expect(app.result(defineApi(app.cache).byOffset.key(args)).stale).toBe(true);
  });
});

describe('an endpoint', () => {
  it('tells `transform` its arguments, and `onWriteError` its name too', async () => {
    const onWriteError = vi.fn();
    const app = tracker([], { transport: { onWriteError } });
    const write = define(app.cache, { transform: (answer, _, args) => [answer, args] });
    const [first] = [app.dispatch(write({ n: 1 })), await settle()];
    await app.send.open[0].resolve('ok');
    expect(await first).toEqual({ data: ['ok', { n: 1 }] });
    await app.refuse(await app.start(write({ n: 2 })));
    expect(onWriteError.mock.calls).toMatchObject([
      [{ status: 422 }, { name: 'write', args: { n: 2 } }],
    ]);
  });

  it('has a misspelt name in `invalidates` caught', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    const cache = createCache();
    defineApi(cache);
    expect(() => define(cache, { invalidates: [{ type: 'Isue' }] })).toThrow('"Isue"');
    define(cache, { invalidates: [{ endpoint: 'issues' }, { endpoint: 'isues' }] })();
    expect(warn.mock.calls).toEqual(inDevelopment ? [[expect.stringContaining('"isues"')]] : []);
  });
});
