import jsonServer from 'json-server';
import { createSelectors, defineCache, defineEndpoints, fetchSender, tempId } from 'redux-strata';
import { expect, it } from 'vitest';
import { createApp, eventually, listen } from './support/app';

const cache = defineCache({
  types: {
    User: {},
    Post: {
      links: { user: 'User' },
      transform: ({ userId, ...post }) => ({ user: userId, ...post }),
    },
  },
});
const selectPost = createSelectors(cache).makeEntitySelector('Post');

const api = defineEndpoints(cache, ({ query, mutation }) => ({
  users: query({ request: () => ({ url: '/users' }), shape: ['User'] }),
  posts: query({
    request: ({ q, page = 1 }) => ({ url: '/posts?_limit=2', params: { q, _page: page } }),
    transform: (posts, { headers }) => ({
      posts,
      total: Number(headers.get('x-total-count')),
      isLast: !headers.get('link')?.includes('rel="next"'),
    }),
    shape: { posts: ['Post'] },
    nextPage: ({ isLast }, args) => (isLast ? undefined : { ...args, page: (args.page ?? 1) + 1 }),
  }),
  add: mutation({
    request: ({ id, ...body }) => ({ method: 'POST', url: '/posts', body }),
    optimistic: (post) => [cache.actions.merge({ Post: post })],
    shape: 'Post',
    creates: ({ id }) => id,
    invalidates: ['posts'],
  }),
  remove: mutation({
    request: (id) => ({ method: 'DELETE', url: `/posts/${id}` }),
    optimistic: (id) => [cache.actions.remove({ Post: id })],
  }),
}));

async function open() {
  const titles = ['One', 'Two', 'R&D #3', 'Four', 'Five'];
  const router = jsonServer.router({
    users: [{ id: 1, name: 'Ann' }],
    posts: titles.map((title, index) => ({ id: index + 1, title, userId: 1 })),
  });
  const baseUrl = await listen(jsonServer.create().use(jsonServer.bodyParser, router));
  const app = createApp(cache, { send: fetchSender({ baseUrl }) });
  const posts = app.mount(api.posts.select({}));
  return { ...app, posts, ids: () => posts().data.posts.map(({ id }) => id) };
}

it('pages by its Link and X-Total-Count headers', async () => {
  const app = await open();
  await app.dispatch(api.posts({}));
  expect(app.posts()).toMatchObject({ data: { total: 5 }, hasMore: true });
  for (let page = 0; page < 3; page++) await app.dispatch(api.posts.more({}));
  expect([app.ids(), app.posts().hasMore]).toEqual([[1, 2, 3, 4, 5], false]);
});

it('reads a foreign key as an id in a view, and as its entity once that is loaded', async () => {
  const app = await open();
  const { data } = await app.dispatch(api.posts({}, { include: {} }));
  expect(data.posts[0]).toEqual({ id: 1, title: 'One', user: 1 });
  await app.dispatch(api.users());
  const select = api.posts.select({}, { include: { user: true } });
  expect(select(app.getState()).data.posts[0].user).toEqual({ id: 1, name: 'Ann' });
});

it('searches for text that means something in a URL', async () => {
  const app = await open();
  expect((await app.dispatch(api.posts({ q: 'R&D #' }))).data).toMatchObject({ total: 1 });
});

it('creates a post, and fetches the total again', async () => {
  const app = await open();
  await app.dispatch(api.posts({}));
  const id = tempId();
  await app.dispatch(api.add({ id, title: 'Six', userId: 1 }));
  expect(selectPost(app.getState(), id).id).toBe(6);
  await eventually(() => app.posts().data.total).toBe(6);
});

it('skips no post when a deletion shifts the pages', async () => {
  const app = await open();
  await app.dispatch(api.posts({}));
  await app.dispatch(api.remove(1));
  await app.dispatch(api.posts.more({}));
  await eventually(app.ids).toEqual([2, 3, 4, 5]);
});

it('takes its 304 as a renewal', async () => {
  const app = await open();
  const seen = [];
  let etag;
  const { users } = defineEndpoints(cache, ({ query }) => ({
    users: query({
      // Given If-None-Match, fetch adds "no-cache" unless told otherwise, and Express then answers 200.
      request: () => ({
        url: '/users',
        headers: { 'if-none-match': etag, 'cache-control': 'max-age=0' },
      }),
      transform: (answer, { status, headers }) => (
        seen.push(status),
        (etag = headers.get('etag')),
        answer
      ),
      shape: ['User'],
    }),
  }));
  const { data } = await app.dispatch(users());
  app.dispatch(cache.actions.invalidate());
  expect((await app.dispatch(users())).data).toBe(data);
  expect([seen, users.select()(app.getState()).stale]).toEqual([[200], false]);
});
