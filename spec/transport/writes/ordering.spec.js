import { tempId, transportOf } from 'redux-strata';
import { beforeEach, expect, it, vi } from 'vitest';
import { actions, create, createApp, list, loadList, rename } from '../../persist/support/app';

let app;
beforeEach(() => {
  app = createApp();
  app.dispatch(list('A', 'B'));
});

const inFlight = () => app.send.open.map(({ request }) => request.body.title);
const answerFirst = () => app.send.open[0].resolve(null);

it('sends writes to one entity in order, and the others at once', async () => {
  [rename(1, 'A1'), rename(1, 'A2'), rename(2, 'B1')].forEach(app.dispatch);
  expect(inFlight()).toEqual(['A1', 'B1']);
  await app.send.sent[0].reject({ status: 400 });
  expect([inFlight(), app.titles()]).toEqual([
    ['B1', 'A2'],
    ['A2', 'B1'],
  ]);
});

it('does not let a write overtake a waiting one that shares an entity with it', async () => {
  const optimistic = [actions.merge({ Issue: [1, 2].map((id) => ({ id, title: 'Both' })) })];
  [rename(1, 'A1'), rename(1, 'Both', { optimistic }), rename(2, 'B1')].forEach(app.dispatch);
  for (const title of ['A1', 'Both', 'B1']) {
    expect(inFlight()).toEqual([title]);
    await answerFirst();
  }
});

it('holds later writes back while an earlier one waits for its retry', async () => {
  [rename(1, 'A1'), rename(1, 'A2')].forEach(app.dispatch);
  await app.send.sent[0].reject({ status: 429 });
  expect(app.writes().map(({ status }) => status)).toEqual(['retrying', 'waiting']);
  await app.clock.advance(250);
  expect(inFlight()).toEqual(['A1']);
});

it('orders by the name of a queue instead, where one is given', () => {
  app.dispatch(rename(1, 'A1', { queue: 'one' }));
  app.dispatch(rename(2, 'B1', { queue: 'one' }));
  app.dispatch(rename(1, 'A2', { queue: 'two' }));
  expect(inFlight()).toEqual(['A1', 'A2']);
});

it('waits for a create whatever the queue', () => {
  const id = tempId();
  [create(id, 'New'), rename(id, 'Newer', { queue: 'other' })].forEach(app.dispatch);
  expect(inFlight()).toEqual(['New']);
});

it('keeps the order when a subscriber writes just as a create is answered', async () => {
  const id = tempId();
  [create(id, 'New'), rename(id, 'Second')].forEach(app.dispatch);
  const stop = app.store.subscribe(() => {
    stop();
    app.dispatch(rename(42, 'Third'));
  });
  await app.send.sent[0].resolve({ id: 42 });
  expect([inFlight(), app.issue(42).title]).toEqual([['Second'], 'Third']);
});

it('cancels a waiting write, with its dependants, but not one that has been sent', async () => {
  const id = tempId();
  const sent = app.dispatch(rename(1, 'A1'));
  const waiting = app.dispatch(create(id, 'New', { author: null }));
  expect([sent.cancel(), waiting.cancel()]).toEqual([false, false]);

  await app.online.set(false);
  const other = tempId();
  const writes = [create(other, 'Other'), rename(other, 'Renamed')].map(app.dispatch);
  expect([writes[0].cancel(), writes[0].cancel()]).toEqual([true, false]);
  const codes = (await Promise.all(writes)).map(({ error }) => error.code);
  expect(codes).toEqual(['cancelled', 'dependency-failed']);
  await app.online.set(true);
  expect([inFlight(), app.titles()]).toEqual([
    ['A1', 'New'],
    ['A1', 'B', 'New'],
  ]);
});

it('lists the writes in a stable array, from which one can be cancelled', () => {
  const listener = vi.fn();
  const stop = transportOf(app.store).subscribe(listener);
  [rename(1, 'A1'), rename(1, 'A2')].forEach(app.dispatch);
  expect(app.writes()).toBe(app.writes());
  expect(app.writes()[1].cancel()).toBe(true);
  expect([app.titles()[0], listener.mock.calls.length > 0]).toEqual(['A1', true]);

  stop();
  listener.mockClear();
  app.dispatch(rename(2, 'B1'));
  expect(listener).not.toHaveBeenCalled();
});

it('goes on when a callback throws', async () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  const fault = () => {
    throw new Error('Oops');
  };
  app = createApp({ transport: { onWriteError: fault } });
  transportOf(app.store).subscribe(fault);
  [rename(1, 'A1'), rename(1, 'A2')].forEach(app.dispatch);
  await app.send.sent[0].reject({ status: 400 });
  expect([inFlight(), logged.mock.calls.length > 0]).toEqual([['A2'], true]);
  logged.mockRestore();
});

it('keeps a confirmed edit when a load that began before it returns afterwards', async () => {
  app.dispatch(loadList({ force: true }));
  app.dispatch(rename(1, 'A1'));
  await app.send.sent[1].resolve({ id: 1, title: 'A1' });
  await app.send.sent[0].resolve([{ id: 1, title: 'A' }]);
  expect(app.titles()).toEqual(['A1']);
});

it('keeps an inserted item through an older answer, even if the list had it already', async () => {
  const insert = actions.insert({ key: 'issues', type: 'Issue', id: 2 });
  app.dispatch(actions.mutate({ request: 'add', optimistic: [insert] }));
  app.dispatch(loadList({ force: true }));
  const [write, read] = app.send.sent;
  await write.resolve(null);
  await read.resolve([{ id: 1, title: 'A' }]);
  expect(app.titles()).toEqual(['A', 'B']);
  expect(app.result().stale).toBe(true);
});
