import { defineCache } from 'redux-strata';
import { expect, it } from 'vitest';
import { createApp, openApp } from '../../persist/support/app';
import { memoryStorage } from '../../persist/support/storage';

const cache = defineCache({ types: { Post: { id: 'slug' }, Issue: {} } });
const { merge, mutate, receive } = cache.actions;

const posts = receive({ key: 'posts', shape: ['Post'], data: [{ slug: 'old', title: 'Old' }] });

const retitle = (slug, title) =>
  mutate({
    request: { url: `/articles/${slug}`, body: { title } },
    optimistic: [merge({ Post: { slug, title } })],
    shape: { post: 'Post' },
    replaces: slug,
  });

const like = mutate({
  request: { url: '/articles/old/like' },
  optimistic: [merge({ Post: { slug: 'old', liked: true } })],
});

const answer = (app, slug) => app.send.open[0].resolve({ post: { slug } });
const urls = (app) => app.requests().map(({ url }) => url);

function start() {
  const app = createApp({ cache });
  [posts, retitle('old', 'New')].forEach(app.dispatch);
  return app;
}

it.each([
  [{ url: '/articles/old/like' }, { url: '/articles/a%2Fb/like' }],
  [{ url: '/posts/old?x=old' }, { url: '/posts/a%2Fb?x=old' }],
  [{ url: '/notes?post=old' }, { url: '/notes?post=a%2Fb' }],
  [{ body: { postSlug: 'old', text: 'old' } }, { body: { postSlug: 'a/b', text: 'old' } }],
  [{ params: { post_ids: ['x', 'old'] } }, { params: { post_ids: ['x', 'a/b'] } }],
  [{ url: '/tags/old/older' }, { url: '/tags/old/older' }],
])('holds %j back, and sends it as %j', async (request, sent) => {
  const app = start();
  app.dispatch(mutate({ request }));
  expect(app.send.open).toHaveLength(1);
  await answer(app, 'a/b');
  expect(app.send.open[0].request).toEqual(sent);
});

it('waits for an earlier write that uses the old id, and holds up no other', async () => {
  const app = createApp({ cache });
  app.dispatch(mutate({ request: { url: '/articles/old/report' } }));
  app.dispatch(retitle('old', 'New'));
  app.dispatch(mutate({ request: { url: '/articles/other' } }));
  expect(urls(app)).toEqual(['/articles/old/report', '/articles/other']);
  await app.send.open[0].resolve(null);
  expect(urls(app).at(-1)).toBe('/articles/old');
});

it.each([
  ['keeps the id', (app) => answer(app, 'old')],
  ['is refused', (app) => app.send.open[0].reject({ status: 422 })],
])('leaves later writes as they are if it %s', async (_, end) => {
  const app = start();
  app.dispatch(like);
  await end(app);
  expect(urls(app)).toEqual(['/articles/old', '/articles/old/like']);
});

it('follows one change after another, and leaves one row', async () => {
  const app = start();
  [retitle('old', 'Newer'), like].forEach(app.dispatch);
  for (const slug of ['new', 'newer']) await answer(app, slug);
  await app.send.open[0].resolve(null);
  expect(urls(app)).toEqual(['/articles/old', '/articles/new', '/articles/newer/like']);
  const row = { slug: 'newer', title: 'Newer', liked: true };
  expect(app.result('posts').data).toEqual([row]);
  expect(app.selectors.makeListSelector('Post')(app.store.getState())).toEqual([row]);
});

it('stores the writes that follow under the new id', async () => {
  const storage = memoryStorage();
  const before = await openApp({ cache, storage });
  [posts, retitle('old', 'New'), like].forEach(before.dispatch);
  await before.flush();
  await before.online.set(false);
  await answer(before, 'new');
  await before.stop();

  const app = await openApp({ cache, storage });
  expect(urls(app)).toEqual(['/articles/new/like']);
  const rows = app.selectors.makeListSelector('Post')(app.store.getState());
  expect(rows).toEqual([{ slug: 'new', title: 'New', liked: true }]);
  await app.send.open[0].resolve(null);
  expect(app.selectors.makeListSelector('Post')(app.store.getState())).toEqual(rows);
});
