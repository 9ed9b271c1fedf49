import { tempId } from 'redux-strata';
import { describe, expect, it } from 'vitest';
import { stubPage } from '../../support/page';
import { createApp, createServer } from '../support/app.js';
import { createBlog } from '../support/blog.js';

const HOUR = 3_600_000;
const POST = '{ post(id: 1) { title } }';
const USER = '{ user(id: "u1") { name } }';

/** An app whose server takes `latency` ms each way. */
function appWith({ latency = 0, ...options } = {}) {
  const backend = createBlog({ posts: 9 });
  const { execute } = createServer(backend);
  const sent = [];
  const travel = () => latency && new Promise((done) => app.clock.schedule(done, latency));
  async function httpTransport(request, { outdated }) {
    sent.push({ ...request, outdated });
    await travel();
    if (app.fail) throw app.fail;
    const answer = await execute(request);
    await travel();
    return answer;
  }
  const client = { httpTransport, batch: false };
  const app = createApp({ backend, ttl: {}, client, ...options });
  async function show(query, own) {
    const view = app.mount(query, own);
    await app.clock.advance(2 * latency + 1500);
    return view;
  }
  /** The root fields of the requests that are sent while `act` runs and `time` passes. */
  async function during(time, act) {
    const before = sent.length;
    await act?.();
    await app.clock.advance(time);
    return sent.slice(before).map(({ query }) => /\{ (\w+)/.exec(query)[1]);
  }
  const invalidate = (...targets) => app.store.dispatch(app.cache.actions.invalidate(...targets));
  return Object.assign(app, { requests: sent, show, during, invalidate });
}

describe("a query's ttl", () => {
  it('polls in the background, until the query leaves', async () => {
    const app = appWith({ latency: 50 });
    const view = await app.show(POST, { ttl: 5000 });
    app.db.posts[0].title = 'New';
    view.history.length = 0;
    expect(await app.during(51_000)).toHaveLength(10);
    expect(view.current.data.post.title).toBe('New');
    expect(view.history.filter(({ status }) => status !== 'complete')).toEqual([]);
    await app.during(10_000, view.unmount);
    expect(await app.during(HOUR)).toEqual([]);
  });

  it('counts from when cached data was fetched', async () => {
    const app = appWith();
    await app.client.fetch('{ post(id: 1) { title votes } }');
    expect(await app.during(2000, () => app.show(POST, { ttl: 5000 }))).toEqual([]);
    expect(await app.during(2000)).toEqual(['post']);
  });

  it('goes at the pace of the keenest reader, and then of the next', async () => {
    const app = appWith();
    await app.show(POST, { ttl: 30_000 });
    const keen = await app.show(POST, { ttl: 2000 });
    expect(await app.during(20_000)).toHaveLength(10);
    await app.during(5000, keen.unmount);
    expect(await app.during(90_000)).toHaveLength(3);
  });

  it('goes on after a failure', async () => {
    const app = appWith();
    app.fail = { status: 400, message: 'Down.' };
    const view = await app.show(POST, { ttl: 5000 });
    expect([view.current.status, await app.during(10_000)]).toEqual(['error', ['post', 'post']]);
    app.fail = undefined;
    await app.during(5000);
    expect(view.current).toMatchObject({ status: 'complete', data: { post: { title: 'Post 1' } } });
  });

  it('renews every page', async () => {
    const app = appWith();
    const FEED = 'query ($n: Int) { feed(first: $n) { nodes { id } } }';
    const view = await app.show(FEED, { ttl: 10_000, variables: { n: 2 } });
    await app.during(1000, () => view.current.setVariables({ n: 4 }));
    app.db.posts.splice(2, 1);
    await app.during(12_000);
    expect(view.current.data.feed.nodes.map(({ id }) => id)).toEqual(['1', '2', '4', '5']);
  });

  it.each([
    ["the cache's", {}, 0],
    ["no type's own", { ttl: 250_000 }, 2],
    ["no field's own", { fieldTtl: { title: 250_000 } }, 2],
  ])('lengthens %s', async (_, Post, count) => {
    const app = appWith({ cache: { ttl: 60_000, types: { Post } } });
    await app.show(POST, { ttl: HOUR });
    expect(await app.during(600_000)).toHaveLength(count);
  });

  it('of zero fetches when asked, and never by itself', async () => {
    const app = appWith();
    await app.show(POST, { ttl: 0 });
    expect(await app.during(60_000)).toEqual([]);
    expect(await app.during(0, () => app.client.fetch(POST, { ttl: 0 }))).toEqual(['post']);
  });

  it.each([{ ttl: '5s' }, { refetchOnFocus: 'old' }])('refuses %j', async (option) => {
    const { error } = await appWith().client.fetch(POST, option);
    expect(error.message).toContain(Object.keys(option)[0]);
  });
});

describe('a hidden page', () => {
  it.each([
    ["the cache's ttl", { cache: { ttl: 60_000 } }],
    ["a query's ttl", {}, { ttl: 60_000 }],
    ['an invalidation', {}, {}, (app) => app.invalidate()],
  ])('rests in spite of %s, and catches up when it is shown', async (_, options, own, act) => {
    const page = stubPage();
    const app = appWith(options);
    const view = await app.show(POST, own);
    expect(await app.during(HOUR, () => (page.hide(), act?.(app)))).toEqual([]);
    expect(view.current).toMatchObject({ status: 'complete', stale: true });
    expect(await app.during(0, page.show)).toEqual(['post']);
    expect(view.current.stale).toBe(false);
  });

  it('fetches what is missing, and polls what has refetchWhenHidden', async () => {
    stubPage().hide();
    const app = appWith({ cache: { ttl: 60_000 } });
    await app.show(POST, { refetchWhenHidden: true });
    await app.show(USER);
    expect([app.requests.length, await app.during(60_000)]).toEqual([2, ['post']]);
  });
});

it.each([
  [true, false, 1000, ['user']],
  [undefined, true, 1000, ['post']],
  [60_000, 30_000, 1000, []],
  [60_000, 30_000, 40_000, ['post']],
])('with refetchOnFocus %s, and %s on a query, after %d ms fetches %j', async (...given) => {
  const [usual, own, absence, fields] = given;
  const page = stubPage();
  const app = appWith({ transport: { refetchOnFocus: usual } });
  await app.show(POST, { refetchOnFocus: own });
  await app.show(USER);
  await app.during(absence, page.hide);
  expect(await app.during(1000, page.show)).toEqual(fields);
});

describe('doubt that keeps coming back', () => {
  async function storm(app, length) {
    for (let time = 0; time < length; time += 100) {
      app.invalidate({ type: 'Post' });
      await app.clock.advance(100);
    }
  }

  it.each([0, 150])('backs off at a latency of %d, and is cleared in the end', async (latency) => {
    const app = appWith({ latency });
    const view = await app.show(POST);
    expect((await app.during(0, () => storm(app, 60_000))).length).toBeLessThan(15);
    app.db.posts[0].title = 'Last';
    await app.clock.advance(11_000);
    expect(view.current).toMatchObject({ stale: false, data: { post: { title: 'Last' } } });
  });

  it.each(['fetch', 'refetch'])('does not keep %s from its answer', async (ask) => {
    const app = appWith({ latency: 150 });
    const view = await app.show(POST);
    await storm(app, 20_000);
    app.db.posts[0].title = 'New';
    let reply;
    const asked = ask === 'fetch' ? app.client.fetch(POST) : view.current.refetch();
    void asked.then((it) => (reply = it));
    await storm(app, 1000);
    expect(reply.data.post.title).toBe('New');
  });

  it('does not keep a raised count from its rows', async () => {
    const app = appWith({ latency: 150 });
    const FEED = 'query ($n: Int) { feed(first: $n) { nodes { id } } }';
    const view = await app.show(FEED, { variables: { n: 2 } });
    await storm(app, 20_000);
    view.current.setVariables({ n: 4 });
    await storm(app, 2000);
    expect(view.current.data.feed.nodes).toHaveLength(4);
    expect((await app.during(0, () => storm(app, 60_000))).length).toBeLessThan(30);
  });
});

it('does not answer a fetch after a write from a request that began before', async () => {
  const app = createApp({ ttl: {} });
  const POSTS = '{ posts { title } }';
  app.server.hold();
  void app.client.fetch(POSTS);
  await app.clock.advance(0);
  await app.server.held[0].run();
  app.db.posts.pop();
  app.store.dispatch(app.cache.actions.invalidate({ type: 'Post' }));
  const reply = app.client.fetch(POSTS);
  app.server.hold(false);
  await app.server.held[0].answer();
  expect((await reply).data.posts).toHaveLength(2);
});

describe('an invalidation that comes while a mutation is in flight', () => {
  /** The server applies the mutation and then `change`, and the news of that beats the answer. */
  async function cross(app, view, mutate, change, target, first) {
    await app.clock.advance(1500);
    app.server.hold();
    void mutate();
    await app.clock.advance(0);
    const [write] = app.server.held;
    await write.run();
    change();
    app.store.dispatch(app.cache.actions.invalidate(target ?? { key: view.current.resultKey }));
    await app.clock.advance(100);
    app.server.hold(false);
    const read = app.server.held[1];
    for (const held of first === 'read' ? [read, write] : [write, read]) await held.answer();
    await app.clock.advance(5000);
  }
  const cases = (targets) => targets.flatMap((it) => ['read', 'write'].map((first) => [it, first]));

  it.each(cases([{ type: 'Post' }, { type: 'Post', id: 1 }, undefined]))(
    'of %j holds for an edit, if the %s is answered first',
    async (target, first) => {
      const app = createApp({ ttl: {} });
      const view = app.mount(POST);
      const variables = { id: '1', title: 'Mine' };
      const mutate = () =>
        app.client.mutate('rename', { variables, optimisticResponse: { rename: variables } });
      await cross(app, view, mutate, () => (app.db.posts[0].title = 'Theirs'), target, first);
      expect(view.current).toMatchObject({ stale: false, data: { post: { title: 'Theirs' } } });
    },
  );

  describe.each(['posts', 'list(first: 10)'])('holds for a create in %s', (field) => {
    it.each(cases([{ type: 'Post' }, undefined]))('of %j, %s first', async (target, first) => {
      const app = createApp({ ttl: {} });
      const createPost = (variables, post, response) => {
        response.rows.unshift(post ?? { id: tempId(), title: variables.title });
        return response;
      };
      const view = app.mount(`{ rows: ${field} { id title } }`, {
        mutationHandlers: { createPost },
      });
      const mutate = () => app.client.mutate('createPost', { variables: { title: 'Mine' } });
      function change() {
        app.db.posts[0].title = 'Theirs';
        app.db.posts.unshift(app.db.post(50));
      }
      await cross(app, view, mutate, change, target, first);
      const rows = app.db.posts.map(({ id, title }) => ({ id, title }));
      expect(view.current).toMatchObject({ stale: false, data: { rows } });
    });
  });
});

it('shows why a query waits long to retry, until it leaves again', async () => {
  const app = appWith({ transport: { retry: {} } });
  app.fail = { status: 429, retryAfter: HOUR, message: 'The quota is used up.' };
  const view = await app.show(POST);
  expect(view.current.error).toMatchObject({ status: 429, message: 'The quota is used up.' });
  app.fail = undefined;
  expect(await app.during(HOUR - 5000)).toEqual([]);
  expect(await app.during(5000)).toEqual(['post']);
  expect(view.current).toMatchObject({ status: 'complete', error: undefined });
});

it('tries a failed query again for a container that comes back', async () => {
  const app = appWith();
  app.fail = { status: 400, message: 'Down.' };
  const view = await app.show(POST);
  app.fail = undefined;
  await app.during(130_000, view.unmount);
  expect((await app.show(POST)).history.map(({ status }) => status)).not.toContain('error');
});

it.each([
  ['an invalidation', true, (app) => app.invalidate({ type: 'Post' })],
  ['a refetch', true, (_, view) => view.current.refetch()],
  [
    'a poll after a change',
    true,
    (app) => app.store.dispatch(app.cache.actions.merge({ Post: { id: '1', title: 'Edited' } })),
  ],
  ['a poll', undefined, () => {}],
])('tells the transport that earlier answers are outdated on %s: %s', async (_, outdated, act) => {
  const app = appWith();
  const view = await app.show(POST, { ttl: 5000 });
  await app.during(4000, () => act(app, view));
  expect(app.requests.slice(0, 2).map((it) => it.outdated)).toEqual([undefined, outdated]);
});

it('tells it so on a first query after a mutation', async () => {
  const app = appWith();
  await app.client.mutate('mutation { __typename }');
  await app.show(POST);
  expect(app.requests.at(-1).outdated).toBe(true);
});
