import { tempId } from 'redux-strata';
import { describe, expect, it } from 'vitest';
import { actions, createApp, list, openApp, rename, settle } from '../../persist/support/app';
import { memoryStorage } from '../../persist/support/storage';
import { liveTracker } from '../../support/tracker';

const { mutate, merge, receive, insert, detach } = actions;

function start(options) {
  const app = createApp(options);
  app.dispatch(list('A'));
  app.dispatch(receive({ key: 'count', data: 1 }));
  return app;
}

it('sends and stores what it was given at the call', async () => {
  const storage = memoryStorage();
  const app = await openApp({ storage, offline: true });
  const issue = { id: 1, title: 'As called' };
  const [form, due] = [new FormData(), new Date(0)];
  app.dispatch(mutate({ request: { issue }, optimistic: [merge({ Issue: issue })] }));
  app.dispatch({ type: 'save', meta: { isOptimistic: true, request: { form, due } } });
  issue.title = 'Changed';
  form.append('late', '1');
  due.setTime(5);
  await app.flush();
  expect(storage.text()).toContain('As called');
  expect(storage.text()).not.toContain('Changed');

  await app.online.set(true);
  await app.clock.advance(0);
  const [first, second] = app.requests();
  expect([first.issue.title, [...second.form], +second.due]).toEqual(['As called', [], 0]);
});

it('orders writes that put one entity into a list and take it out', async () => {
  const app = start();
  app.dispatch(receive({ key: 'starred', shape: ['Issue'], data: [] }));
  for (const edit of [insert, detach, insert]) {
    const optimistic = [edit({ key: 'starred', type: 'Issue', id: 1 })];
    app.dispatch(mutate({ request: edit === insert, optimistic }));
  }
  for (const request of [true, false, true]) {
    expect(app.send.open).toMatchObject([{ request }]);
    await app.send.open[0].resolve(null);
  }
});

describe('transform', () => {
  const transform = ({ ok, issue }) => {
    if (!ok) throw Object.assign(new Error('Locked.'), { code: 'locked', status: 500 });
    return issue;
  };

  it('unwraps the answer for the shape and for the caller', async () => {
    const app = start();
    const outcome = app.dispatch(rename(1, 'b', { transform }));
    await app.send.open[0].resolve({ ok: true, issue: { id: 1, title: 'B' } });
    expect([await outcome, app.titles()]).toEqual([{ data: { id: 1, title: 'B' } }, ['B']]);
  });

  it('fails the write with what it throws, and nothing is sent again', async () => {
    const app = start();
    const outcome = app.dispatch(rename(1, 'B', { transform }));
    await app.send.open[0].resolve({ ok: false });
    await app.clock.advance(10_000);
    expect((await outcome).error).toMatchObject({ code: 'locked', message: 'Locked.' });
    expect([app.titles(), app.requests().length]).toEqual([['A'], 1]);
  });

  it('is lost in a reload if it has no name, so the guess stays and goes stale', async () => {
    const storage = memoryStorage();
    const before = await openApp({ storage, offline: true });
    [list('A'), rename(1, 'B', { transform })].forEach(before.dispatch);
    await before.stop();
    const app = await openApp({ storage });
    await app.send.open[0].resolve({ id: 'envelope', ok: true, issue: { id: 1 } });
    expect(app.result()).toMatchObject({ data: [{ title: 'B' }], stale: true });
    expect(app.issue('envelope')).toBeUndefined();
  });
});

it.each([
  ['success', (it) => it.resolve(null), true],
  ['an unknown outcome', (it) => it.reject({ lost: true }), true],
  ['a refusal', (it) => it.reject({ status: 403 }), false],
])('invalidates after %s only if the server may have acted', async (_, end, stale) => {
  const app = start({ idempotent: false });
  app.dispatch(mutate({ request: 'a', invalidates: [{ key: 'count' }] }));
  app.dispatch(mutate({ request: 'b', invalidates: [] }));
  expect(app.result('count').stale).toBe(false);
  for (const attempt of app.send.open) await end(attempt);
  expect([app.result('count').stale, app.result().stale]).toEqual([stale, false]);
});

describe('supersedes', () => {
  const save = (title) => rename(1, title, { supersedes: 'draft' });

  it('lets the write on its way finish, and then sends only the latest', async () => {
    const app = start();
    const outcomes = ['H', 'He', 'Hel'].map((title) => app.dispatch(save(title)));
    expect([app.titles(), app.writes().length]).toEqual([['Hel'], 2]);
    for (const title of ['H', 'Hel']) await app.send.open[0].resolve({ id: 1, title });
    expect(app.requests().map(({ body }) => body.title)).toEqual(['H', 'Hel']);
    expect((await Promise.all(outcomes)).map(({ data }) => data.title)).toEqual([
      'H',
      'Hel',
      'Hel',
    ]);
    expect(app.failures).toEqual([]);
  });

  it('keeps one write offline, in the queue and in storage', async () => {
    const storage = memoryStorage();
    const app = await openApp({ storage, offline: true });
    for (const title of ['first', 'second']) await (app.dispatch(save(title)), app.flush());
    expect([app.writes().length, storage.text().includes('first')]).toEqual([1, false]);
  });

  it('takes the place of no create, nor of anything if its own guess is refused', async () => {
    const app = start({ offline: true });
    app.dispatch(mutate({ request: 'new', creates: tempId(), supersedes: 'draft' }));
    app.dispatch(save('kept'));
    app.dispatch(save(() => {}));
    expect([app.writes().length, app.titles()]).toEqual([2, ['kept']]);
  });
});

it.each([{ persist: false }, { offline: 'fail' }])(
  'never stores a write with %j',
  async (options) => {
    const storage = memoryStorage();
    const app = await openApp({ storage });
    app.dispatch(mutate({ request: { password: 'hush' }, ...options }));
    await app.flush();
    await settle();
    expect([app.send.open.length, app.errors]).toEqual([1, []]);
    expect(storage.text()).not.toContain('hush');
  },
);

it('keeps "never give up" over a reload', async () => {
  const storage = memoryStorage();
  const before = await openApp({ storage, offline: true });
  before.dispatch(rename(1, 'B', { retry: { limit: Infinity }, timeout: Infinity }));
  await before.stop();
  const app = await openApp({ storage, transport: { retry: false } });
  await app.clock.advance(60_000);
  await app.send.open[0].reject({ status: 502 });
  expect([app.writes().length, app.send.sent.length]).toEqual([1, 1]);
});

it("puts a write's name and meta on its start, success and failure", async () => {
  const app = liveTracker();
  for (const id of [1, 2]) app.mutate({ request: id, name: 'vote', meta: { id } });
  await app.calls[0].answer('counted');
  await app.calls[1].refuse();
  const named = app.log.filter(({ meta }) => meta?.endpoint === 'vote');
  expect(named).toMatchObject([
    { type: 'strata/mutate', meta: { id: 1 } },
    { type: 'strata/mutate', meta: { id: 2 } },
    { type: 'strata/mutate_SUCCESS', meta: { id: 1 }, payload: { data: 'counted' } },
    { type: 'strata/mutate_ERROR', meta: { id: 2 }, payload: { message: 'Refused.' } },
  ]);
});
