import { once } from 'node:events';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { transportMiddleware } from 'redux-strata';
import { websocketSender } from '../../../examples/websocketSender';
import { manualClock } from '../../support/manualClock';
import { tracker } from '../../support/tracker';

async function setUp({ idempotent, ...transport } = {}) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(server, 'listening');
  const inbox = [];
  server.on('connection', (socket) =>
    socket.on('message', (text) => {
      const message = JSON.parse(text);
      const push = (body) => socket.send(JSON.stringify(body));
      inbox.push({ ...message, socket, push, ack: (body) => push({ ack: message.id, ...body }) });
    }),
  );
  const pushes = [];
  const send = websocketSender({
    connect: () => new WebSocket(`ws://127.0.0.1:${server.address().port}`),
    onPush: (message) => (message.merge ? app.merge(message.merge) : pushes.push(message)),
    idempotent,
  });
  onTestFinished(() => (send.close(), server.close()));

  const middleware = () => [transportMiddleware({ send, retry: { baseDelay: 1 }, ...transport })];
  const app = tracker({ middleware });
  app.receiveIssues('k', 1, 2);
  const rename = (id, title) =>
    app.mutate({
      request: { id, title },
      optimistic: [app.actions.merge({ Issue: { id, title } })],
      shape: 'Issue',
    });
  const until = (check) => vi.waitUntil(check, { timeout: 30_000, interval: 5 });
  const received = (count) => until(() => inbox.length >= count && inbox);
  const titles = () => app.result('k').data.map(({ title }) => title);
  return { ...app, rename, received, titles, pushes };
}

describe('the WebSocket sender', () => {
  it('settles each write by its own acknowledgement, in whatever order they come', async () => {
    const { rename, received, titles } = await setUp();
    const outcomes = [rename(1, 'One'), rename(2, 'Two')];
    const [first, second] = await received(2);
    expect(titles()).toEqual(['One', 'Two']);

    second.ack({ data: { id: 2, title: 'TWO' } });
    first.ack({ error: { message: 'Locked', status: 409 } });
    expect(await Promise.all(outcomes)).toEqual([
      { error: { message: 'Locked', status: 409 } },
      { data: { id: 2, title: 'TWO' } },
    ]);
    expect(titles()).toEqual(['Issue 1', 'TWO']);
  });

  it('loads, and passes on pushes, which go beneath a pending write', async () => {
    const { rename, received, load, entity, pushes } = await setUp();
    rename(1, 'Mine');
    const loading = load({ key: 'me', shape: 'User', request: 'me' });
    const [, { push, ack, socket }] = await received(2);
    push({ merge: { Issue: { id: 1, title: 'Theirs', votes: 3 } } });
    socket.send('ping');
    ack({ data: { id: 'ann' } });
    expect(await loading).toEqual({ data: { id: 'ann' } });
    expect(entity('Issue', 1)).toEqual({ id: 1, title: 'Mine', votes: 3 });
    expect(pushes).toEqual(['ping']);
  });

  it('rolls back when the socket drops, and connects again for the next write', async () => {
    const { rename, received, titles } = await setUp();
    const lost = rename(1, 'Lost');
    (await received(1))[0].socket.terminate();
    expect((await lost).error.code).toBe('outcome-unknown');

    const next = rename(2, 'Next');
    (await received(2))[1].ack({});
    expect(await next).toEqual({ data: null });
    expect(titles()).toEqual(['Issue 1', 'Next']);
  });

  it('sends a lost write again under the same key when the server allows that', async () => {
    const { rename, received } = await setUp({ idempotent: true });
    const outcome = rename(1, 'Again');
    (await received(1))[0].socket.terminate();
    const [first, second] = await received(2);
    second.ack({});
    expect(await outcome).toEqual({ data: null });
    expect(second.idempotencyKey).toBe(first.idempotencyKey);
  });

  it('rolls back when no acknowledgement comes in time, and ignores a late one', async () => {
    const clock = manualClock();
    const { rename, received, titles } = await setUp({ clock, timeout: 100 });
    const outcome = rename(1, 'Slow');
    const [slow] = await received(1);
    await clock.advance(100);
    expect((await outcome).error.cause).toBe('timeout');

    slow.ack({ data: { id: 1, title: 'Slow' } });
    const next = rename(2, 'Next');
    (await received(2))[1].ack({});
    await next;
    expect(titles()).toEqual(['Issue 1', 'Next']);
  });
});
