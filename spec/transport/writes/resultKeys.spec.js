import { defineEndpoints, tempId } from 'redux-strata';
import { expect, it } from 'vitest';
import { actions, cache, create, createApp, settle } from '../../persist/support/app';

const api = defineEndpoints(cache, ({ query, mutation }) => ({
  watchers: query({ request: (id) => ({ url: `/issues/${id}/watchers` }), shape: ['User'] }),
  watch: mutation({
    request: (id) => ({ method: 'POST', url: `/issues/${id}/watchers` }),
    optimistic: (id) => [
      actions.merge({ User: { id: 1 } }),
      actions.insert({ key: api.watchers.key(id), type: 'User', id: 1 }),
    ],
  }),
}));

const sentBy = ({ send }, method) => send.sent.findLast(({ request }) => request.method === method);

it("shows a guess in an endpoint's result for the real id, which is a number", async () => {
  const [app, id] = [createApp(), tempId()];
  [create(id, 'New'), api.watch(id)].forEach(app.dispatch);
  await app.send.sent[0].resolve({ id: 7 });
  app.dispatch(api.watchers(7));
  await sentBy(app, undefined).resolve([]);
  expect(app.result(api.watchers.key(7)).data).toEqual([{ id: 1 }]);
});

it('edits a result under a temporary id too, and makes it stale', async () => {
  const [app, id] = [createApp(), tempId()];
  [create(id, 'New'), api.watchers(id), api.watch(id)].forEach(app.dispatch);
  await app.send.sent[0].resolve({ id: 7 });
  await settle();
  await sentBy(app, undefined).resolve([]);
  await sentBy(app, 'POST').resolve(null);
  expect(app.result(api.watchers.key(id))).toMatchObject({ data: [{ id: 1 }], stale: true });
});

it('makes stale a result under the new id, which a queued write knows by the old', async () => {
  const app = createApp();
  const request = { method: 'PUT', url: '/issues/old' };
  [actions.mutate({ request, shape: 'Issue', replaces: 'old' }), api.watch('old')].forEach(
    app.dispatch,
  );
  await app.send.sent[0].resolve({ id: 'new' });
  app.dispatch(api.watchers('new'));
  await sentBy(app, undefined).resolve([]);
  await sentBy(app, 'POST').resolve(null);
  expect(app.result(api.watchers.key('new'))).toMatchObject({ data: [], stale: true });
});
