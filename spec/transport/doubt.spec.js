import { createSelectors, defineCache } from 'redux-strata';
import { dehydrate, hydrate } from 'redux-strata/persist';
import { manualClock } from 'redux-strata/testing';
import { expect, it } from 'vitest';
import { actions, createApp, list, loadList, settle } from '../persist/support/app';

const forum = defineCache({
  types: {
    User: { links: { starred: ['Issue'] } },
    Comment: { links: { issue: 'Issue' } },
    Issue: { links: { comments: ['Comment'] }, inverse: { comments: 'issue' } },
  },
});
const { insert, load, merge, mutate, receive } = forum.actions;
const selectComment = createSelectors(forum).makeEntitySelector('Comment', { include: {} });

async function withFirstPage() {
  const app = createApp();
  const answer = (index, ...ids) =>
    app.send.sent[index].resolve(ids.map((id) => ({ id, title: id })));
  app.dispatch(loadList());
  await answer(0, 1, 2);
  return { app, answer };
}

it("shows a result's answer with the edits that overtook it", async () => {
  const app = createApp();
  [list('A', 'B'), loadList({ force: true })].forEach(app.dispatch);
  app.dispatch(actions.merge({ Issue: { id: 9, title: 'Mine' } }));
  app.dispatch(actions.insert({ key: 'issues', type: 'Issue', id: 9, position: 'start' }));
  app.dispatch(actions.detach({ key: 'issues', type: 'Issue', id: 2 }));
  await app.send.sent[0].resolve([{ id: 1 }, { id: 2 }, { id: 3, title: 'C' }]);
  expect([app.titles(), app.result().stale]).toEqual([['Mine', 'A', 'C'], true]);
  await app.send.sent[1].resolve([{ id: 3 }]);
  expect([app.titles(), app.result().stale]).toEqual([['C'], false]);
});

it('takes no rows for neighbours that only an edit put side by side', async () => {
  const { app, answer } = await withFirstPage();
  app.dispatch(loadList({ append: true, request: 'after 2' }));
  await answer(1, 3, 4);
  app.dispatch(actions.move({ key: 'issues', type: 'Issue', id: 1, position: 1 }));
  [actions.invalidate(), loadList()].forEach(app.dispatch);
  await answer(2, 0, 1);
  await answer(3, 3, 4);
  expect(app.titles()).toEqual([0, 1]);
});

it('takes no rows for neighbours that have an edited row between them', async () => {
  const { app, answer } = await withFirstPage();
  app.dispatch(loadList({ append: true, request: 'after 2' }));
  await answer(1, 3, 4);
  app.dispatch(actions.detach({ key: 'issues', type: 'Issue', id: 2 }));
  app.dispatch(actions.insert({ key: 'issues', type: 'Issue', id: 2, position: 1 }));
  [actions.invalidate(), loadList()].forEach(app.dispatch);
  await answer(2, 0, 1);
  await answer(3, 3, 4);
  expect(app.titles()).toEqual([0, 1]);
});

it('knows where the server ended a single page, however the list was edited', async () => {
  const { app, answer } = await withFirstPage();
  app.dispatch(actions.move({ key: 'issues', type: 'Issue', id: 1, position: 'end' }));
  app.dispatch(loadList({ force: true }));
  app.dispatch(loadList({ append: true, request: 'after 2' }));
  await answer(1, 0, 1);
  await answer(2, 3, 4);
  expect(app.titles()).toEqual([0, 1]);
});

it('remembers an edit of a list when its member changes its id', async () => {
  const app = createApp({ cache: forum });
  app.dispatch(merge({ User: { id: 1, starred: [] }, Issue: { id: 'old' } }));
  app.dispatch(load({ key: 'me', shape: 'User', request: 'me' }));
  app.dispatch(
    insert({ parent: { type: 'User', id: 1 }, path: 'starred', type: 'Issue', id: 'old' }),
  );
  app.dispatch(mutate({ request: 'rename', shape: 'Issue', replaces: 'old' }));
  await app.send.sent[1].resolve({ id: 'new' });
  await app.send.sent[0].resolve({ id: 1, starred: [] });
  expect(app.result('me')).toMatchObject({ data: { starred: [{ id: 'new' }] }, stale: true });
});

it('doubts the parent of a child each time that another list drops it', () => {
  const app = createApp({ cache: forum });
  for (const issue of [1, 2, 3]) {
    app.dispatch(receive({ key: 'comment', shape: 'Comment', data: { id: 1, issue } }));
    expect(app.result('comment').stale).toBe(false);
    app.dispatch(merge({ Issue: { id: issue, comments: [] } }));
    expect(app.result('comment')).toMatchObject({ data: { issue: null }, stale: true });
  }
});

it.each([1, 2])('doubts a list only if a snapshot puts its child elsewhere (issue %i)', (issue) => {
  const server = createApp({ cache: forum, clock: manualClock(2000) });
  server.dispatch(merge({ Comment: { id: 1, issue, text: 'Edited' } }));
  const snapshot = dehydrate(forum, server.store.getState(), { now: 2000 });

  const app = createApp({ cache: forum });
  app.dispatch(receive({ key: 'issue', shape: 'Issue', data: { id: 1, comments: [{ id: 1 }] } }));
  app.dispatch(hydrate(forum, snapshot, { now: 2000 }));
  expect(selectComment(app.store.getState(), 1).issue).toBe(issue);
  expect(app.result('issue').stale).toBe(issue !== 1);
});

it('doubts nothing when a cascade follows a list that came in a snapshot', () => {
  const Issue = { links: { comments: ['Comment'] }, cascade: ['comments'] };
  const cache = defineCache({ types: { Comment: {}, Issue } });
  const [server, app] = [createApp({ cache }), createApp({ cache })];
  const data = [1, 2].map((id) => ({ id, comments: [{ id }] }));
  server.dispatch(cache.actions.receive({ key: 'issues', shape: ['Issue'], data }));
  app.dispatch(hydrate(cache, dehydrate(cache, server.store.getState())));
  app.dispatch(cache.actions.remove({ Issue: 1 }));
  expect(app.result()).toMatchObject({ data: [{ id: 2 }], stale: false });
});

it('doubts the types in the shape of a write with no guess, if its outcome is unknown', async () => {
  const app = createApp({ idempotent: false });
  [list('A'), actions.mutate({ request: 'create', shape: 'Issue' })].forEach(app.dispatch);
  await app.send.sent[0].reject(Object.assign(new Error('Gone.'), { lost: true }));
  expect([app.failures[0].code, app.result().stale]).toEqual(['outcome-unknown', true]);
});

it('fetches at once when the clock was set back', async () => {
  let time = 3_600_000;
  const app = createApp({ clock: { ...manualClock(), now: () => time } });
  app.dispatch(loadList());
  await app.send.sent[0].resolve([]);
  time = 0;
  app.dispatch(loadList());
  expect(app.requests()).toHaveLength(2);
});

it('ends a loop in which each failure sets off a plain load', async () => {
  let requests = 0;
  const app = createApp({ send: () => (requests++, Promise.reject(new Error('No.'))) });
  let wasLoading = false;
  // As a child does that mounts whenever its parent's spinner goes.
  app.store.subscribe(() => {
    const isLoading = app.result().status === 'loading';
    if (wasLoading && !isLoading && requests < 50) queueMicrotask(() => app.dispatch(loadList()));
    wasLoading = isLoading;
  });
  app.dispatch(loadList());
  await settle();
  expect([requests, app.result().status]).toEqual([11, 'error']);

  // A loop of the app's own that awaits a success gets through again.
  for (let tries = 0; tries < 10; tries++) await app.dispatch(loadList());
  expect(requests).toBeGreaterThan(11);
});
