import { describe, expect, it, vi } from 'vitest';
import { createApp, tick } from '../support/app.js';

function createSocket() {
  const sinks = [];
  return { sinks, subscribe: (_, sink) => (sinks.push(sink), () => {}) };
}

describe('when a socket gives up', () => {
  it('what its subscriptions select is fetched again', async () => {
    const socket = createSocket();
    const { client, mount, db } = createApp({ client: { subscriptionClient: socket } });
    const view = mount('{ post(id: 1) { title } }');
    const feed = client.subscribe('subscription { postChanged { title } }');
    await tick();
    db.posts[0].title = 'Missed';
    socket.sinks[0].error({ code: 1006, reason: '' });
    await tick();
    expect([feed.status, view.current.data.post.title]).toEqual(['UNSUBSCRIBED', 'Missed']);
  });

  it('a @live field is stale until another client feeds it', async () => {
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    const [first, second] = [createSocket(), createSocket()];
    const { client, mount, server } = createApp({ client: { subscriptionClient: first } });
    const view = mount('{ visitors @live }');
    await tick();
    first.sinks[0].next({ data: { visitors: 3 } });
    expect(view.current).toMatchObject({ data: { visitors: 3 }, stale: false });
    first.sinks[0].error({ code: 1006, reason: '' });
    await tick();
    expect(view.current).toMatchObject({ data: { visitors: 3 }, stale: true });

    client.setTransport({ subscriptionClient: second });
    await tick();
    second.sinks[0].next({ data: { visitors: 4 } });
    expect(view.current).toMatchObject({ data: { visitors: 4 }, stale: false });
    expect([second.sinks.length, server.requests.length]).toEqual([1, 0]);
    logged.mockRestore();
  });
});

it('a reset takes the last event of a subscription', () => {
  const socket = createSocket();
  const { client, store } = createApp({ client: { subscriptionClient: socket } });
  const feed = client.subscribe('subscription { postChanged { title } }');
  socket.sinks[0].next({ data: { postChanged: { __typename: 'Post', id: '1', title: 'Mine' } } });
  expect(feed.data.postChanged.title).toBe('Mine');
  store.dispatch(client.cache.actions.reset());
  expect([feed.status, feed.data]).toEqual(['UNSUBSCRIBED', undefined]);
});
