import { tempId } from 'redux-strata';
import { beforeEach, expect, it } from 'vitest';
import { actions, create, createApp, destroy, list, rename } from '../../persist/support/app';

let app, id;
beforeEach(() => {
  app = createApp();
  app.dispatch(list('A'));
  id = tempId();
});

const answer = (index, data) => app.send.sent[index].resolve(data);

it('shows a rename of a new entity at once, and sends it afterwards to the real id', async () => {
  app.dispatch(create(id, 'New'));
  const renamed = app.dispatch(rename(id, 'Newer'));
  expect([app.titles(), app.requests().length]).toEqual([['A', 'Newer'], 1]);

  await answer(0, { id: 42, title: 'New' });
  expect([app.titles(), app.requests()[1].url]).toEqual([['A', 'Newer'], '/issues/42']);
  await answer(1, { id: 42, title: 'Newer' });
  expect(await renamed).toEqual({ data: { id: 42, title: 'Newer' } });
});

it('replaces the id in URLs, bodies, property names, text and forms', async () => {
  const form = new FormData();
  form.append('issue', id);
  const body = { ids: [id], [id]: true, text: `see #${id}` };
  app.dispatch(create(id, 'New'));
  app.dispatch(actions.mutate({ request: { url: `/links?to=${id}`, body, form } }));
  await answer(0, { id: 'a/b' });

  const request = app.requests()[1];
  expect([request.url, request.form.get('issue')]).toEqual(['/links?to=a%2Fb', 'a/b']);
  expect(request.body).toEqual({ ids: ['a/b'], 'a/b': true, text: 'see #a/b' });
});

it.each([0, ''])('takes %j as a real id', async (real) => {
  app.dispatch(create(id, 'New'));
  app.dispatch(actions.mutate({ request: { body: { issue: id } } }));
  await answer(0, { id: real });
  expect([app.requests()[1].body.issue, app.issue(id).id]).toEqual([real, real]);
});

it('keeps one row and one render key at every step while the id changes', async () => {
  const selectKey = app.selectors.makeRenderKeySelector('Issue');
  const seen = new Set();
  app.dispatch(create(id, 'N'));
  app.store.subscribe(() => {
    const keys = app.result().data.map((issue) => selectKey(app.store.getState(), issue.id));
    seen.add(keys.join());
  });
  app.dispatch(rename(id, 'Ne'));
  await answer(0, { id: 42, title: 'N' });
  app.dispatch(rename(id, 'New'));
  await answer(1, { id: 42, title: 'Ne' });
  await answer(2, { id: 42, title: 'New' });

  expect([...seen]).toEqual([`1,${id}`]);
  expect(app.issue(id)).toEqual({ id: 42, title: 'New' });
  expect(app.issue(id)).toBe(app.issue(42));
});

it('moves links to the real id in the same change of state', async () => {
  const optimistic = [actions.merge({ User: { id, name: 'Ann' } })];
  app.dispatch(actions.mutate({ request: 'create', optimistic, shape: 'User', creates: id }));
  const link = [actions.merge({ Issue: { id: 1, author: id } })];
  app.dispatch(actions.mutate({ request: { author: id }, optimistic: link }));
  const seen = [];
  app.store.subscribe(() => seen.push(app.issue(1).author));
  await answer(0, { id: 9 });
  expect([seen, app.requests()[1]]).toEqual([[{ id: 9, name: 'Ann' }], { author: 9 }]);
});

it('ends with one row when a push brings the entity before the answer does', async () => {
  app.dispatch(create(id, 'New'));
  app.dispatch(actions.merge({ Issue: { id: 42, title: 'New', votes: 1 } }));
  app.dispatch(actions.insert({ key: 'issues', type: 'Issue', id: 42 }));
  await answer(0, { id: 42, title: 'New' });

  expect(app.result().data.slice(1)).toEqual([{ id: 42, title: 'New', votes: 1 }]);
  expect(JSON.stringify(app.store.getState().cache.records)).not.toContain(id);
});

it('marks the entity stale when the answer is older than what a push has brought', async () => {
  app.dispatch(create(id, 'New'));
  app.dispatch(actions.merge({ Issue: { id: 42, title: 'Renamed elsewhere' } }));
  await answer(0, { id: 42, title: 'New' });
  expect(app.result().stale).toBe(true);
});

it('never sends what depends on a refused create, however indirectly, and says why', async () => {
  await app.online.set(false);
  const child = tempId();
  const writes = [create(id, 'New'), create(child, 'Child', { parent: id }), destroy(child)];
  const outcomes = writes.map(app.dispatch);
  await app.online.set(true);
  await app.send.sent[0].reject({ status: 422, message: 'No such project.' });

  const [first, ...rest] = (await Promise.all(outcomes)).map(({ error }) => error);
  expect(first.status).toBe(422);
  for (const error of rest) {
    expect(error.code).toBe('dependency-failed');
    expect(error.message).toContain('No such project.');
  }
  expect([app.requests().length, app.failures.length]).toEqual([1, 3]);
  expect([app.titles(), app.stats()]).toEqual([['A'], { entities: 1, results: 1, pending: 0 }]);
});

it('refuses a later write to an entity whose create failed, and lets the create be tried again', async () => {
  app.dispatch(create(id, 'New'));
  await app.send.sent[0].reject({ status: 400 });
  expect((await app.dispatch(rename(id, 'Newer'))).error.code).toBe('dependency-failed');

  app.dispatch(create(id, 'New'));
  app.dispatch(rename(id, 'Newer'));
  await answer(1, { id: 42 });
  expect(app.requests()[2].url).toBe('/issues/42');
});

it('keeps an entity deleted that was deleted before its create was answered', async () => {
  app.dispatch(create(id, 'New'));
  app.dispatch(destroy(id));
  await answer(0, { id: 42, title: 'New' });
  expect([app.titles(), app.requests()[1].url]).toEqual([['A'], '/issues/42']);
  await answer(1, null);
  expect(app.titles()).toEqual(['A']);
});

it('reports an answer with no id, and marks the lists of that type stale', async () => {
  const created = app.dispatch(create(id, 'New'));
  await answer(0, { ok: true });
  expect((await created).error.code).toBe('missing-id');
  expect(app.result()).toMatchObject({ data: [{ title: 'A' }], stale: true });
});

it('refuses to create an id that tempId() did not make, since it could not be replaced', async () => {
  const { error } = await app.dispatch(create('draft-1', 'New'));
  expect([error.code, app.requests(), app.titles()]).toEqual(['bad-action', [], ['A']]);
});

const loadOne = (temp) =>
  actions.load({ key: 'one', shape: 'Issue', request: { url: `/issues/${temp}` } });

it('holds back a load of a new entity, and sends it to the real id', async () => {
  app.dispatch(create(id, 'New'));
  const loaded = app.dispatch(loadOne(id));
  expect([app.result('one').status, app.requests().length]).toEqual(['loading', 1]);

  await answer(0, { id: 42, title: 'New' });
  expect(app.requests()[1].url).toBe('/issues/42');
  await answer(1, { id: 42, title: 'New', votes: 0 });
  expect(await loaded).toEqual({ data: { id: 42, title: 'New', votes: 0 } });
});

it('never sends a load of an entity whose create failed', async () => {
  app.dispatch(create(id, 'New'));
  const loaded = app.dispatch(loadOne(id));
  await app.send.sent[0].reject(new Error('Refused'));
  expect((await loaded).error.code).toBe('dependency-failed');
  expect((await app.dispatch(loadOne(id))).error.code).toBe('dependency-failed');
  expect([app.result('one').status, app.requests().length]).toEqual(['error', 1]);
});

it('ends a load that waits for a create on a reset', async () => {
  app.dispatch(create(id, 'New'));
  const loaded = app.dispatch(loadOne(id));
  app.dispatch(actions.reset());
  expect([(await loaded).error.code, app.requests().length]).toEqual(['reset', 1]);
});
