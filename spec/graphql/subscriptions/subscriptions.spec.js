import { EventEmitter, on } from 'node:events';
import { describe, expect, it, vi } from 'vitest';
import { createApp, tick } from '../support/app.js';
import { createBlog } from '../support/blog.js';
import { startSseServer, startWsServer } from '../support/servers.js';

const LIVE = '{ post(id: 1) { title comments @live { body } } }';

/** A subscriber that notes each channel that it opens. */
function createHub() {
  const opened = [];
  const subscriber = (channel, key, handlers) => {
    const entry = { channel, key, isOpen: true, ...handlers };
    opened.push(entry);
    return () => (entry.isOpen = false);
  };
  return { opened, subscriber };
}

describe.each([
  ['graphql-ws', startWsServer],
  ['graphql-sse', startSseServer],
])('over %s', (_, start) => {
  async function setUp() {
    const backend = createBlog();
    const events = new EventEmitter();
    backend.rootValue.postChanged = () => {
      const source = on(events, 'post');
      const next = async () =>
        source.next().then(({ value, done }) => ({ done, value: { postChanged: value?.[0] } }));
      return {
        next,
        return: () => source.return(),
        [Symbol.asyncIterator]() {
          return this;
        },
      };
    };
    const server = await start(backend);
    const app = createApp({ backend, client: { subscriptionClient: server.connect() } });
    const listeners = (count) =>
      vi.waitFor(() => expect(events.listenerCount('post')).toBe(count), 10_000);
    return {
      ...app,
      listeners,
      drop: server.drop,
      emit: (title) => events.emit('post', backend.db.post(1, title)),
    };
  }

  it('a subscription document merges its entities, until it is ended', async () => {
    const { client, mount, listeners, emit } = await setUp();
    const view = mount('{ post(id: 1) { title } }');
    const onChange = vi.fn();
    const feed = client.subscribe('subscription ($id: ID) { postChanged(id: $id) { title } }', {
      variables: { id: 1 },
      onChange,
    });
    expect(feed.status).toBe('SUBSCRIBING');
    await listeners(1);
    emit('Pushed');
    await vi.waitFor(() => expect(view.current.data.post.title).toBe('Pushed'), 10_000);
    expect(onChange).toHaveBeenCalledWith({
      data: { postChanged: { title: 'Pushed' } },
      status: 'READY',
      error: undefined,
    });

    feed.unsubscribe();
    expect(feed.status).toBe('UNSUBSCRIBED');
    await listeners(0);
  });

  it('a subscription reports a lost connection', async () => {
    const { client, listeners, drop } = await setUp();
    const feed = client.subscribe('subscription { postChanged { title } }');
    await listeners(1);
    drop();
    await vi.waitFor(
      () => expect(feed).toMatchObject({ status: 'UNSUBSCRIBED', error: { kind: 'network' } }),
      10_000,
    );
  });

  it('a @live field with no subscriber shows the latest event', async () => {
    const { client, mount, listeners, emit } = await setUp();
    const view = mount('{ latest: postChanged(id: 1) @live { name: title } }');
    await listeners(1);
    emit('Pushed');
    await vi.waitFor(
      () => expect(view.current.data).toEqual({ latest: { name: 'Pushed' } }),
      10_000,
    );
    client.unsubscribe('latest', 1);
    await listeners(0);
  });
});

describe('a @live field', () => {
  it('opens one subscription for each channel and key, and is not sent', async () => {
    const { mount, sent } = createApp();
    const { opened, subscriber } = createHub();
    mount(LIVE, { subscriber: { comments: subscriber } });
    mount(
      '{ posts { comments @live { id } } a: postChanged(x: 1, id: 7) @live { id } b: postChanged(x: 8) @live { id } }',
      { subscriber },
    );
    mount('{ post(id: 2) { mine: comments @live { id } title } }', {
      subscriber,
      resolveChannelKey: { mine: (post) => post.title },
    });
    await tick();
    expect(opened.map(({ channel, key }) => `${channel} ${key}`).sort()).toEqual([
      'a 7',
      'b 8',
      'comments 1',
      'comments 2',
      'comments 3',
      'mine Post 2',
    ]);
    expect(sent().join()).not.toMatch(/comments|postChanged/);
  });

  it('follows add, upsert, update and remove on a list, where remove only detaches', async () => {
    const { mount, entity } = createApp();
    const { opened, subscriber } = createHub();
    const view = mount(LIVE, { subscriber });
    await tick();
    const bodies = () => view.current.data.post.comments.map(({ body }) => body);
    const [{ add, upsert, update, remove }] = opened;

    add({ id: 'a', body: 'A', author: { id: 'u9', name: 'Zed' } });
    add({ id: 'a', body: 'A' });
    upsert({ id: 'b', body: 'B' });
    upsert({ id: 'a', body: 'A2' });
    expect(bodies()).toEqual(['A2', 'B']);
    update({ id: 'a', body: 'A3' }, { removeKeys: ['author'] });
    remove('b');
    expect(bodies()).toEqual(['A3']);
    expect([entity('Comment', 'a').author, entity('Comment', 'b').body]).toEqual([null, 'B']);
  });

  it('deletes a single object on remove', async () => {
    const { mount, entity } = createApp();
    const { opened, subscriber } = createHub();
    const view = mount('{ online @live { name } }', { subscriber });
    await tick();
    opened[0].add({ id: 'u1', name: 'Ada' });
    opened[0].update({ name: 'Ada L' });
    expect(view.current.data).toEqual({ online: { name: 'Ada L' } });
    opened[0].remove('u1');
    expect([view.current.data.online, entity('User', 'u1')]).toEqual([null, undefined]);
  });

  it('ends when a sweep finds that its last reader has left, and its data then goes', async () => {
    const { mount, clock, entity } = createApp({ ttl: { keepUnused: 4000 } });
    const { opened, subscriber } = createHub();
    const views = ['a', 'b'].map((key) => mount(LIVE, { key, subscriber }));
    await clock.advance(100);
    opened[0].add({ id: 'a', body: 'A' });
    views[0].unmount();
    await clock.advance(20_000);
    expect([opened.length, opened[0].isOpen, entity('Comment', 'a').body]).toEqual([1, true, 'A']);

    views[1].unmount();
    await clock.advance(1100);
    expect(opened[0].isOpen).toBe(false);
    await clock.advance(10_000);
    expect(entity('Comment', 'a')).toBeUndefined();
  });

  it('ends at once when its last selector is released, but not for a remount in the same tick', async () => {
    const { client, store } = createApp();
    const { opened, subscriber } = createHub();
    const select = client.makeQuerySelector('{ online @live { name } }', { subscriber });
    select(store.getState());
    select.retain()();
    const release = select.retain();
    await tick();
    expect(opened.map(({ isOpen }) => isOpen)).toEqual([true]);
    release();
    await tick();
    expect(opened.map(({ isOpen }) => isOpen)).toEqual([false]);
  });

  it('stays closed after client.unsubscribe, though still mounted', async () => {
    const { client, mount } = createApp();
    const { opened, subscriber } = createHub();
    const view = mount(LIVE, { subscriber });
    await tick();
    client.unsubscribe('comments', '1');
    opened[0].add({ id: 'a', body: 'Late' });
    await tick();
    expect([opened.length, opened[0].isOpen, view.current.data.post.comments]).toEqual([
      1,
      false,
      [],
    ]);
    expect(client.subscribe('comments', '1').status).toBe('UNSUBSCRIBED');
  });

  it('is closed by a reset, and opened anew for what is mounted', async () => {
    const { mount, store, cache } = createApp();
    const { opened, subscriber } = createHub();
    const view = mount('{ online @live { name } }', { subscriber });
    await tick();
    store.dispatch(cache.actions.reset());
    opened[0].add({ id: 'u1', name: 'Private' });
    await tick();
    expect([opened.map(({ isOpen }) => isOpen), view.current.data.online]).toEqual([
      [false, true],
      null,
    ]);
  });
});

describe('client.subscribe', () => {
  it('gives data and status, dispatches nothing during the call, and can be ended', async () => {
    const { client, actions } = createApp();
    const teardown = vi.fn();
    let handlers;
    const subscriber = vi.fn(
      (_, __, given) => ((handlers = given).add({ id: 'a', body: 'A' }), teardown),
    );
    const first = client.subscribe('comments', 1, subscriber);
    expect([first.status, first.data, actions]).toEqual(['SUBSCRIBING', [], []]);
    expect(client.subscribe('comments', 1, subscriber)).toBe(first);

    await tick();
    expect(client.subscribe('comments', 1, subscriber)).toMatchObject({
      status: 'READY',
      data: [{ id: 'a', body: 'A' }],
    });
    handlers.setStatus('PAUSED');
    expect(first.status).toBe('PAUSED');
    first.unsubscribe();
    expect([first.status, subscriber.mock.calls.length, teardown.mock.calls.length]).toEqual([
      'UNSUBSCRIBED',
      1,
      1,
    ]);
  });

  it('stays open until it is ended, unless a container that reads it leaves', async () => {
    const { client, clock, watch } = createApp({ ttl: { keepUnused: 4000 } });
    const { opened, subscriber } = createHub();
    const lasting = client.subscribe('comments', 1, subscriber);
    const view = watch(() => client.subscribe('comments', 2, subscriber));
    opened[0].add({ id: 'a', body: 'A' });
    await clock.advance(20_000);
    view.unmount();
    await clock.advance(20_000);
    expect([opened.map(({ isOpen }) => isOpen), lasting.data.length]).toEqual([[true, false], 1]);
  });

  it('names what is wrong', () => {
    const { client } = createApp();
    expect(() => client.subscribe('nope', 1, () => {})).toThrow(/no subscription "nope"/);
    expect(client.subscribe('subscription { online { name } }').error.message).toMatch(
      /subscriptionClient/,
    );
  });
});

describe('a subscription that goes wrong', () => {
  const CHANGED = 'subscription { postChanged { title } }';

  it.each([
    ['graphql-ws', startWsServer],
    ['graphql-sse', startSseServer],
  ])('keeps the error of a resolver that refuses it, over %s', async (_, start) => {
    const backend = createBlog();
    backend.rootValue.postChanged = () => Promise.reject(new Error('Sign in.'));
    const subscriptionClient = (await start(backend)).connect();
    const feed = createApp({ backend, client: { subscriptionClient } }).client.subscribe(CHANGED);
    await vi.waitFor(() => expect(feed.status).toBe('UNSUBSCRIBED'));
    expect(feed.error.message).toBe('Sign in.');
  });

  it('ends on a list of errors, even one with a path', () => {
    const dispose = vi.fn();
    const subscribe = (_, sink) => (
      sink.error([{ message: 'Gone.', path: ['postChanged'] }]),
      dispose
    );
    const { client } = createApp({ client: { subscriptionClient: { subscribe } } });
    expect(client.subscribe(CHANGED)).toMatchObject({
      status: 'UNSUBSCRIBED',
      error: { message: 'Gone.' },
    });
    expect(dispose).toHaveBeenCalledOnce();
  });

  it('does not close the socket when its listener throws', async () => {
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    const backend = createBlog();
    backend.rootValue.postChanged = async function* () {
      for (const postChanged of backend.db.posts) yield { postChanged };
    };
    const subscriptionClient = (await startWsServer(backend)).connect();
    const feed = createApp({ backend, client: { subscriptionClient } }).client.subscribe(CHANGED, {
      onChange() {
        throw new Error('A bug.');
      },
    });
    await vi.waitFor(() => expect(feed.status).toBe('UNSUBSCRIBED'));
    expect([feed.data.postChanged.title, feed.error]).toEqual(['Post 3', undefined]);
    expect(logged).toHaveBeenCalledTimes(4);
    logged.mockRestore();
  });
});

it('opens a waiting @live field once there is a subscriptionClient', async () => {
  const warned = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const { client, mount } = createApp();
  mount('{ online @live { name } }');
  await tick();
  const subscribe = vi.fn(() => () => {});
  client.setTransport({ subscriptionClient: { subscribe } });
  client.setTransport({ priorityTransport: null });
  await tick();
  expect(subscribe).toHaveBeenCalledOnce();
  warned.mockRestore();
});

it('takes a scalar on a scalar channel, and only objects on the others', async () => {
  const { opened, subscriber } = createHub();
  const view = createApp().mount('{ visitors @live comments @live { body } }', { subscriber });
  await tick();
  opened[0].upsert(5);
  for (const doc of [null, [{ id: 'a' }]]) expect(() => opened[1].add(doc)).toThrow('an object');
  expect(view.current.data).toEqual({ visitors: 5, comments: [] });
});
