import { tempId } from 'redux-strata';
import { expect, it } from 'vitest';
import {
  actions,
  create,
  createApp,
  destroy,
  list,
  openApp,
  rename,
  settle,
} from '../../persist/support/app';
import { memoryStorage } from '../../persist/support/storage';

const urls = (app) => app.requests().map(({ url }) => url);
const loadIssue = (id) => actions.load({ key: 'one', shape: 'Issue', request: { url: `/${id}` } });

/** Gives a page that is still reading a storage in which `id` is created, or about to be. */
async function reloadAfterCreating(id, answer) {
  const storage = memoryStorage();
  const first = await openApp({ storage, offline: !answer });
  [list('A'), create(id, 'New')].forEach(first.dispatch);
  await settle();
  if (answer) await first.send.sent[0].resolve(answer);
  await first.stop();
  return createApp({ storage });
}

it('holds a load of a temporary id until its stored create has ended', async () => {
  const id = tempId();
  const app = await reloadAfterCreating(id);
  app.dispatch(loadIssue(id));
  await app.ready.then(settle);
  expect(urls(app)).toEqual(['/issues']);
  await app.send.sent[0].resolve({ id: 7 });
  expect(urls(app)).toEqual(['/issues', '/7']);
});

it('gives early requests the real id that only storage knows', async () => {
  const id = tempId();
  const app = await reloadAfterCreating(id, { id: 7, title: 'New' });
  [loadIssue(id), rename(id, 'Newer')].forEach(app.dispatch);
  await app.ready.then(settle);
  expect(urls(app).sort()).toEqual(['/7', '/issues/7']);
  expect(app.titles()).toEqual(['A', 'Newer']);
});

it('drops an early write whose stored create is refused', async () => {
  const id = tempId();
  const app = await reloadAfterCreating(id);
  const edit = app.dispatch(rename(id, 'Newer'));
  await app.ready.then(settle);
  await app.send.sent[0].reject(Object.assign(new Error('No.'), { status: 422 }));
  await settle();
  expect(urls(app)).toEqual(['/issues']);
  expect((await edit).error.code).toBe('dependency-failed');
});

it('keeps a queued write that creates a deleted id again, over two reloads', async () => {
  const storage = memoryStorage();
  const first = await openApp({ storage });
  [list('A'), destroy(1)].forEach(first.dispatch);
  await settle();
  await first.send.sent[0].resolve(null);
  await first.online.set(false);
  first.dispatch(rename(1, 'Back'));
  await first.stop();
  await (await openApp({ storage, offline: true })).stop();

  const app = await openApp({ storage });
  expect(app.issue(1)?.title).toBe('Back');
  await app.send.sent[0].resolve({ id: 1, title: 'Back' });
  expect(app.issue(1)?.title).toBe('Back');
});

it('sends no temporary id whose real one a reset has forgotten', async () => {
  const [app, id] = [createApp(), tempId()];
  app.dispatch(create(id, 'New'));
  await app.send.sent[0].resolve({ id: 7 });
  app.dispatch(actions.reset());
  const outcome = app.dispatch(loadIssue(id));
  expect(urls(app)).toEqual(['/issues']);
  expect((await outcome).error.code).toBe('dependency-failed');
});
