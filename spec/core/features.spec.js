import { describe, expect, it } from 'vitest';
import { BEGIN, defineEndpoints, startRequest, tempId, transportOf } from 'redux-strata';
import {
  createCache,
  createTransport,
  cycles,
  listEdits,
  loads,
  makeListSelector,
  makePendingSelector,
  makeRenderKeySelector,
  makeStatsSelector,
  paging,
  relations,
  renames,
  requests,
  restoring,
  transactions,
  writes,
} from 'redux-strata/core';
import { createClient, defineGraphQLCache, transformSchema } from 'redux-strata/graphql';
import { dehydrate, hydrate, persist } from 'redux-strata/persist';
import { withRtkQuery } from 'redux-strata/rtk-query';
import { buildSchema, introspectionFromSchema } from 'graphql';
import { memoryStorage } from '../persist/support/storage';
import { begin, commit, revert } from '../support/actions';
import { captureConsole, expectRefusal, flush, roundTrip } from '../support/values';
import { leanApp, types } from './support/app';

const posts = (...ids) => ({ key: 'posts', shape: ['Post'], data: ids.map((id) => ({ id })) });
const list = { key: 'posts', shape: ['Post'], request: 'posts' };
const paired = { ...types, Post: { ...types.Post, inverse: { author: 'posts' } } };

function cyclicPost() {
  const post = { id: 1, author: { id: 7 } };
  post.author.posts = [post];
  return post;
}

describe('the kernel alone', () => {
  it('normalizes, merges, removes, invalidates and resets', () => {
    const { dispatch, actions, result, entity, cache, getState } = leanApp([]);
    const author = { id: 7, name: 'Ann' };
    dispatch(
      actions.receive({
        ...posts(),
        data: [
          { id: 1, author },
          { id: 2, author },
        ],
      }),
    );
    dispatch(actions.merge({ User: { id: 7, name: 'Anna' } }));
    dispatch(actions.remove({ Post: 2 }));
    expect(result('posts')).toMatchObject({ data: [{ author: { name: 'Anna' } }], stale: false });
    expect(makeListSelector(cache, 'Post')(getState())).toEqual([entity('Post', 1)]);
    expect(makeStatsSelector(cache)(getState())).toEqual({ entities: 2, results: 1, pending: 0 });

    dispatch(actions.merge({ Post: { id: 2 } }));
    dispatch(actions.invalidate({ type: 'User' }));
    expect(result('posts')).toMatchObject({ data: [{ id: 1 }], stale: true });
    dispatch(actions.reset());
    expect(entity('Post', 1)).toBeUndefined();
  });

  it("lets the transactions of the app's own state pass", () => {
    const { dispatch, getState } = leanApp([]);
    const before = getState();
    [begin(1, { type: 'other' }), commit(1)].forEach(dispatch);
    expect(getState()).toBe(before);
  });
});

describe('on the kernel and nothing else', () => {
  it('requests load a result, and renew it on a 304', async () => {
    const { dispatch, actions, send, result } = leanApp([requests()], { sending: [loads()] });
    const loaded = dispatch(actions.load(list));
    expect(result('posts').status).toBe('loading');
    await send.open[0].resolve([{ id: 1 }]);
    expect(await loaded).toEqual({ data: [{ id: 1 }] });

    dispatch(actions.invalidate());
    dispatch(actions.load(list));
    await send.open[0].reject({ status: 304 });
    expect(result('posts')).toMatchObject({ data: [{ id: 1 }], status: 'complete', stale: false });
  });

  it('transactions lay a guess over the data, and take it back', () => {
    const { dispatch, actions, entity, cache, getState } = leanApp([transactions()]);
    dispatch(begin(1, actions.merge({ Post: { id: 1, title: 'Guess' } })));
    dispatch(actions.merge({ Post: { id: 1, title: 'Pushed', votes: 2 } }));
    expect(entity('Post', 1)).toEqual({ id: 1, title: 'Guess', votes: 2 });
    expect(makePendingSelector(cache, 'Post')(getState(), 1)).toBe(true);
    dispatch(revert(1));
    expect(entity('Post', 1).title).toBe('Pushed');
  });

  it('the two together create under a temporary id', async () => {
    const { dispatch, actions, send, entity, cache, getState } = leanApp(
      [requests(), transactions()],
      { sending: [writes()] },
    );
    const id = tempId();
    const optimistic = [actions.merge({ Post: { id, title: 'New' } })];
    dispatch(actions.mutate({ request: 'create', optimistic, creates: id, shape: 'Post' }));
    dispatch(actions.mutate({ request: { url: `/posts/${id}` } }));
    await send.open[0].resolve({ id: 5 });
    expect(send.open[0].request).toEqual({ url: '/posts/5' });
    expect(entity('Post', id)).toEqual({ id: 5, title: 'New' });
    expect(makeRenderKeySelector(cache, 'Post')(getState(), 5)).toBe(id);
  });

  it('relations keep an inverse and a cascade', () => {
    const config = { types: { ...paired, User: { ...types.User, cascade: ['posts'] } } };
    const { dispatch, actions, entity } = leanApp([relations()], { config });
    dispatch(actions.merge({ Post: { id: 1, author: { id: 7 } } }));
    expect(entity('User', 7).posts).toEqual([entity('Post', 1)]);
    dispatch(actions.remove({ User: 7 }));
    expect(entity('Post', 1)).toBeUndefined();
  });

  it('cycles make plain JSON of an entity that a selector gave', () => {
    const { dispatch, actions, entity } = leanApp([cycles()]);
    dispatch(actions.merge({ Post: { id: 1, author: { id: 7, posts: [1] } } }));
    dispatch(roundTrip(actions.merge({ Post: { ...entity('Post', 1), title: 'Edited' } })));
    expect(entity('User', 7).posts[0].title).toBe('Edited');
  });

  it('list edits change a list, and outlast an answer that was on its way', async () => {
    const { dispatch, actions, ids, send } = leanApp([listEdits(), requests()]);
    dispatch(actions.receive(posts(1, 2)));
    dispatch(actions.load({ ...list, force: true }));
    dispatch(actions.move({ key: 'posts', type: 'Post', id: 2, position: 'start' }));
    await send.open[0].resolve(posts(1, 2, 3).data);
    expect(ids('posts')).toEqual([2, 1, 3]);
  });

  it('paging appends a page, and fetches all the pages again', async () => {
    const { dispatch, actions, ids, send } = leanApp([paging(), requests()]);
    dispatch(actions.load(list));
    await send.open[0].resolve([{ id: 1 }]);
    dispatch(actions.load({ ...list, request: 'second', append: true }));
    await send.open[0].resolve([{ id: 2 }]);
    expect(ids('posts')).toEqual([1, 2]);
    dispatch(actions.invalidate());
    dispatch(actions.load(list));
    expect(send.open.map(({ request }) => request)).toEqual(['posts', 'second']);
  });

  it('renames move an entity, and the writes that wait for it', async () => {
    const { dispatch, actions, ids, send } = leanApp([renames(), requests()]);
    dispatch(actions.receive(posts('old')));
    dispatch(actions.mutate({ request: { url: '/posts/old' }, shape: 'Post', replaces: 'old' }));
    dispatch(actions.mutate({ request: { url: '/posts/old/like' } }));
    await send.open[0].resolve({ id: 'new' });
    expect([ids('posts'), send.open[0].request]).toEqual([['new'], { url: '/posts/new/like' }]);
  });

  it('restoring takes in a snapshot', () => {
    const [server, client] = [leanApp([]), leanApp([restoring()])];
    server.dispatch(server.actions.receive(posts(1, 2)));
    client.dispatch(hydrate(client.cache, dehydrate(server.cache, server.getState())));
    expect(client.ids('posts')).toEqual([1, 2]);
  });

  it('a transport without writes has none to show', async () => {
    const handle = transportOf(leanApp([], { sending: [loads()] }).store);
    handle.subscribe(() => {})();
    await handle.whenLoaded();
    expect(handle.getWrites()).toEqual([]);
  });
});

describe('a missing feature is refused by the name of its import', () => {
  const request = () => 'posts';
  const sendable = () => [requests(), transactions()];
  const endpoints = (features, build) => defineEndpoints(createCache({ types }, features), build);
  const run = (features, toAction, options) => {
    const app = leanApp(features, options);
    return app.dispatch(toAction(app.actions, app));
  };
  const schema = transformSchema(introspectionFromSchema(buildSchema('type Query { a: Int }')));

  it.each([
    ['relations', 'inverse', () => createCache({ types: paired })],
    [
      'relations',
      'cascade',
      () => createCache({ types: { ...types, User: { ...types.User, cascade: ['posts'] } } }),
    ],
    ['requests', 'load', () => run([], ({ load }) => load(list))],
    ['requests', 'mutate', () => run([transactions()], ({ mutate }) => mutate({ request }))],
    ['requests', 'defineEndpoints', () => endpoints([], () => ({}))],
    [
      'requests',
      'startRequest',
      () => run([], (_, app) => startRequest(app.cache, app.getState())),
    ],
    ...['insert', 'move', 'detach', 'patch'].map((name) => [
      'listEdits',
      name,
      () => run([], (actions) => actions[name]({ key: 'posts' })),
    ]),
    ['transactions', 'write', () => run([requests()], ({ mutate }) => mutate({ request }))],
    [
      'transactions',
      'write',
      () => endpoints([requests()], ({ mutation }) => ({ a: mutation({ request }) })),
    ],
    [
      'transactions',
      'meta.optimistic',
      () =>
        run([], ({ remove }) => ({
          ...remove({ Post: 1 }),
          meta: { optimistic: { type: BEGIN, id: 1 } },
        })),
    ],
    [
      'transactions',
      'withRtkQuery',
      () => withRtkQuery(createCache({ types }), { reducerPath: 'api' }, { shapes: {} }),
    ],
    ['paging', 'append', () => run([], ({ receive }) => receive({ ...posts(1), append: true }))],
    ['paging', 'append', () => run([requests()], ({ load }) => load({ ...list, append: true }))],
    [
      'paging',
      'nextPage',
      () => endpoints([requests()], ({ query }) => ({ a: query({ request, nextPage: request }) })),
    ],
    [
      'paging',
      'more',
      () => endpoints([requests()], ({ query }) => ({ a: query({ request }) })).a.more(),
    ],
    [
      'renames',
      'replaces',
      () => run(sendable(), ({ mutate }) => mutate({ request, shape: 'Post', replaces: 0 })),
    ],
    [
      'renames',
      'replaces',
      () =>
        endpoints(sendable(), ({ mutation }) => ({ a: mutation({ request, replaces: request }) })),
    ],
    [
      'cycles',
      'a cycle',
      () => run([transactions()], ({ merge }) => begin(1, merge({ Post: cyclicPost() }))),
    ],
    [
      'listEdits',
      'detach',
      () => run([], () => createCache({ types }, [listEdits()]).actions.detach({ key: 'posts' })),
    ],
    ['restoring', 'hydrate', () => hydrate(createCache({ types }), {})],
    [
      'restoring',
      'persist',
      () => run([], (_, app) => persist(app.store, app.cache, { storage: memoryStorage() })),
    ],
    [
      'loads',
      'strata/load',
      () => run([requests()], ({ load }) => load(list), { sending: [writes()] }),
    ],
    [
      'writes',
      'strata/mutate',
      () => run(sendable(), ({ mutate }) => mutate({ request }), { sending: [loads()] }),
    ],
    [
      'writes',
      'note/add',
      () => run([], () => ({ type: 'note/add', meta: { isOptimistic: true } }), { sending: [] }),
    ],
    ['writes', 'writeRetry', () => createTransport({ writeRetry: false }, [loads()])],
    [
      'writes',
      'persist',
      () =>
        run(
          [restoring()],
          (_, app) => persist(app.store, app.cache, { storage: memoryStorage() }),
          { sending: [] },
        ),
    ],
    [
      'writes',
      'createClient',
      () =>
        run([], (_, { store }) => createClient({ store, cache: defineGraphQLCache({ schema }) }), {
          sending: [],
        }),
    ],
  ])('%s(), for %s', (name, user, use) => {
    expectRefusal(use, 'missing-feature', `needs ${name}()`, 'redux-strata/core', user);
  });

  it('though not for an option that is off', async () => {
    const { dispatch, actions, send } = leanApp([requests()]);
    dispatch(actions.load({ ...list, append: false, paging: undefined }));
    await flush();
    expect(send.open).toHaveLength(1);
  });
});

it.each([
  ['a factory that was not called', () => createCache({ types }, [requests]), 'a function'],
  ['no list', () => createCache({ types }, requests()), 'an object'],
  ["a transport's feature on a cache", () => createCache({ types }, [loads()]), 'for a transport'],
  ["a cache's feature on a transport", () => createTransport({}, [requests()]), 'for a cache'],
])('refuses %s as features', (_, make, part) => expectRefusal(make, 'bad-option', part));

describe('what an app with more features saved', () => {
  it('opens without the guesses that nothing here could settle', () => {
    const full = leanApp([transactions()]);
    full.dispatch(begin(1, full.actions.merge({ Post: { id: 1 } })));
    const { dispatch, actions, entity, ids } = leanApp([], { state: roundTrip(full.getState()) });
    dispatch(actions.receive(posts(2)));
    expect([entity('Post', 1), ids('posts')]).toEqual([undefined, [2]]);
  });

  it('keeps a write that changes an id waiting, until the feature is back', async () => {
    const lines = captureConsole();
    const storage = memoryStorage();
    async function visit(features, run = () => {}) {
      const app = leanApp([requests(), transactions(), restoring(), ...features]);
      const persistence = persist(app.store, app.cache, { storage, locks: false });
      await persistence.ready;
      run(app);
      await flush();
      await persistence.stop();
      return app.send.sent.map(({ request }) => request);
    }
    await visit([renames()], ({ dispatch, actions }) =>
      dispatch(actions.mutate({ request: 'rename', shape: 'Post', replaces: 1 })),
    );
    expect(await visit([])).toEqual([]);
    expect(lines).toEqual([expect.stringContaining('needs renames()')]);
    expect(await visit([renames()])).toEqual(['rename']);
  });
});
