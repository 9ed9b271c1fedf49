import { createReducer } from '@reduxjs/toolkit';
import { defineCache, defineEndpoints, fetchSender, tempId } from 'redux-strata';
import { persist } from 'redux-strata/persist';
import { expect, it } from 'vitest';
import { captureConsole } from '../support/values';
import { createApp, eventually } from './support/app';
import { startMagazine } from './support/magazine';

const cache = defineCache({
  types: { User: { id: 'name' }, Article: { id: 'slug', links: { author: 'User' } } },
});
const { insert, invalidate, merge } = cache.actions;
const urlOf = (slug) => `/articles/${encodeURIComponent(slug)}`;

const api = defineEndpoints(cache, ({ query, mutation }) => ({
  feed: query({
    request: (params) => ({ url: '/articles', params }),
    shape: { articles: ['Article'] },
    nextPage: (page, args) => (page.next ? { ...args, after: page.next } : undefined),
  }),
  rename: mutation({
    request: ({ slug, title }) => ({ method: 'PUT', url: urlOf(slug), body: { title } }),
    optimistic: (change) => [merge({ Article: change })],
    transform(answer) {
      if (answer.errors) throw new Error(answer.errors[0]);
      return answer;
    },
    shape: { article: 'Article' },
    replaces: ({ slug }) => slug,
  }),
  like: mutation({
    request: (slug) => ({ method: 'POST', url: `${urlOf(slug)}/likes` }),
    optimistic: (slug) => [merge({ Article: { slug, likes: 1 } })],
    shape: { article: 'Article' },
  }),
  publish: mutation({
    request: ({ title }) => ({ method: 'POST', url: '/articles', body: { title } }),
    optimistic: (draft) => [
      merge({ Article: draft }),
      insert({
        key: api.feed.key({}),
        path: 'articles',
        type: 'Article',
        id: draft.slug,
        position: 0,
      }),
    ],
    transform: (_, { headers }) => ({ slug: headers.get('location').split('/').at(-1) }),
    shape: 'Article',
    creates: ({ slug }) => slug,
    invalidates: ['feed'],
  }),
}));

function open(magazine, { isOnline = true, reducer } = {}) {
  let { token } = magazine;
  const send = fetchSender({
    baseUrl: magazine.url,
    headers: () => ({ authorization: `Bearer ${token}` }),
    onUnauthorized: async () =>
      void ({ token } = await (await fetch(`${magazine.url}/token`)).json()),
  });
  const online = { isOnline: () => isOnline, subscribe: () => () => {} };
  const app = createApp(cache, { send, online }, reducer);
  const feed = app.mount(api.feed.select({}));
  return { ...app, feed, slugs: () => feed().data.articles.map(({ slug }) => slug) };
}

function memoryStorage() {
  const items = new Map();
  return {
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, value) => void items.set(key, value),
    removeItem: (key) => void items.delete(key),
  };
}

it('pages to the end, and walks the pages again with fresh cursors', async () => {
  const complaints = captureConsole();
  const magazine = await startMagazine();
  const app = open(magazine);
  await app.dispatch(api.feed({}));
  while (app.feed().hasMore) await app.dispatch(api.feed.more({}));
  expect(app.slugs()).toEqual([...'edcba']);

  magazine.publish('F');
  magazine.log.length = 0;
  await app.dispatch(api.feed({}, { force: true }));
  expect(app.slugs()).toEqual([...'fedcba']);
  expect(magazine.log).toEqual(['', '?after=e', '?after=c'].map((it) => `GET /articles${it} 200`));
  expect(complaints).toEqual([]);
});

it('keeps its pages, and a write that needs its transform, through a reload', async () => {
  const magazine = await startMagazine();
  const storage = memoryStorage();
  const first = open(magazine);
  const saving = persist(first.store, cache, { storage });
  await saving.ready;
  await first.dispatch(api.feed({}));
  await first.dispatch(api.feed.more({}));
  await saving.stop();

  const offline = open(magazine, { isOnline: false });
  const savingOffline = persist(offline.store, cache, { storage });
  await savingOffline.ready;
  expect([offline.slugs(), offline.feed().hasMore]).toEqual([[...'edcb'], true]);
  offline.dispatch(api.publish({ slug: tempId(), title: 'F' }));
  await savingOffline.stop();

  const last = open(magazine);
  const savingLast = persist(last.store, cache, { storage });
  await savingLast.ready;
  await last.dispatch(api.feed({}));
  await eventually(last.slugs).toEqual([...'fedc']);
  await savingLast.stop();
});

it('leaves no ghost when a rename changes a slug, and sends a queued like to the new one', async () => {
  const magazine = await startMagazine();
  const app = open(magazine);
  await app.dispatch(api.feed({}));
  const writes = [api.rename({ slug: 'e', title: 'New name' }), api.like('e')].map(app.dispatch);
  expect(app.feed().data.articles[0]).toMatchObject({ title: 'New name', likes: 1 });
  await Promise.all(writes);
  expect(app.feed().data.articles).toEqual(magazine.articles.slice(0, 2));
  expect(magazine.log.at(-1)).toBe('POST /articles/new-name/likes 200');
});

it('renews an expired token once for a load and a write', async () => {
  const magazine = await startMagazine();
  const app = open(magazine);
  magazine.token++;
  const outcomes = await Promise.all([api.feed({}), api.like('a')].map(app.dispatch));
  expect(outcomes.map(({ error }) => error)).toEqual([undefined, undefined]);
  expect(magazine.log.filter((line) => line.includes('/token'))).toHaveLength(1);
  expect(magazine.articles.at(-1).likes).toBe(1);
});

it("lets a reducer follow a write's start, success and failure", async () => {
  const note = (entry) => (state, action) => void state.log.push(entry(action));
  const reducer = createReducer({ log: [] }, (builder) =>
    builder
      .addMatcher(
        api.rename.matchStart,
        note(({ meta }) => `start ${meta.args.slug}`),
      )
      .addMatcher(
        api.rename.matchSuccess,
        note(({ payload }) => payload.data.article.slug),
      )
      .addMatcher(
        api.rename.matchError,
        note(({ payload }) => payload.message),
      ),
  );
  const app = open(await startMagazine(), { reducer });
  await app.dispatch(api.feed({}));
  await app.dispatch(api.like('e'));
  await app.dispatch(api.rename({ slug: 'e', title: 'Z' }));
  await app.dispatch(api.rename({ slug: 'd', title: '' }));
  expect(app.getState().log).toEqual([
    'start e',
    'z',
    'start d',
    expect.stringContaining('A title is needed.'),
  ]);
  expect(app.feed().data.articles[1].title).toBe('D');
});

it('makes every result of an endpoint stale, and no other', async () => {
  const app = open(await startMagazine());
  const lists = [{ tag: 'a' }, { tag: 'b' }];
  await Promise.all(lists.map((args) => app.dispatch(api.feed(args))));
  const staleness = () => lists.map((args) => api.feed.select(args)(app.getState()).stale);
  app.dispatch(invalidate({ endpoint: 'fee' }));
  expect(staleness()).toEqual([false, false]);
  app.dispatch(invalidate({ endpoint: 'feed' }));
  expect(staleness()).toEqual([true, true]);
});
