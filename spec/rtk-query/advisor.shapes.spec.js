import { createEntityAdapter } from '@reduxjs/toolkit';
import { describe, expect, it } from 'vitest';
import { ada, advise, alan, createApp, doubtsOf, post } from './support/advised.js';

const isOldest = process.env.REACT_MAJOR === '18';
const _ = undefined;
const tagEach = (type) => (rows) => [{ type, id: 'LIST' }, ...rows.map(({ id }) => ({ type, id }))];
const tagArgument = (type) => (data, error, id) => [{ type, id }];

describe('the advisor writes the set-up', () => {
  it('for Redux Essentials, with its adapter and its nanoids', async () => {
    const adapter = createEntityAdapter();
    const [first, second] = ['V1StGXR8_Z5jdHi6B-myT', 'xK3pQa9LmZ0vRt7YbNc2e'].map((id, at) =>
      post(id, { title: `Title ${at}`, content: `Text ${at}`, user: '1', reactions: { eyes: 0 } }),
    );
    const report = await advise(
      [
        ['getPosts', _, [first, second]],
        ['getPost', first.id, first],
        ['getUsers', _, [ada, alan]],
        ['getNotifications', _, [{ id: 1, message: 'poked you', user: '1' }]],
        ['addReaction', { postId: first.id }, { ...first, reactions: { eyes: 1 } }],
        ['addNewPost', { title: 'New' }, { ...first, id: 'other', title: 'New', content: 'More' }],
      ],
      {
        getPosts: { providesTags: tagEach('Post') },
        getPost: { providesTags: tagArgument('Post') },
        getUsers: { transformResponse: (rows) => adapter.setAll(adapter.getInitialState(), rows) },
      },
    );
    expect(report.types).toEqual({ Post: {}, User: {}, Notification: {} });
    expect(report.shapes).toEqual({
      getPosts: ['Post'],
      getPost: 'Post',
      getUsers: { entities: { '[id]': 'User' } },
      getNotifications: ['Notification'],
      addReaction: 'Post',
      addNewPost: 'Post',
    });
    expect(report.unsure).toEqual([]);
  });

  it('for RealWorld, with slugs, usernames and envelopes', async () => {
    const author = { username: 'jake', bio: null, image: null, following: false };
    const article = (slug) => ({
      slug,
      title: `On ${slug}`,
      tagList: [],
      favorited: false,
      author,
    });
    const report = await advise([
      ['getFeed', _, { articles: [article('dragons'), article('cats')], articlesCount: 2 }],
      ['getArticle', 'cats', { article: { ...article('cats'), body: 'Long' } }],
      ['getComments', 'cats', { comments: [{ id: 1, body: 'Nice', author }] }],
      ['getProfile', 'jake', { profile: author }],
      ['getTags', _, { tags: ['dragons'] }],
      ['favorite', 'cats', { article: { ...article('cats'), favorited: true } }],
    ]);
    expect(report.types).toEqual({
      Article: { id: 'slug', links: { author: 'Profile' } },
      Comment: { links: { author: 'Profile' } },
      Profile: { id: 'username' },
    });
    expect(report.shapes).toEqual({
      getFeed: { articles: ['Article'] },
      getArticle: { article: 'Article' },
      getComments: { comments: ['Comment'] },
      getProfile: { profile: 'Profile' },
      favorite: { article: 'Article' },
    });
    expect(doubtsOf(report)).toContain('Article goes by its slug');
  });

  it('for Mongo, where a link is populated only sometimes', async () => {
    const owner = { _id: '64b7f0c2a1d3e4f5a6b7c8d9', name: 'Ada' };
    const task = { _id: '64b7f0c2a1d3e4f5a6b7c800', text: 'Write it', owner };
    const report = await advise([
      ['getTasks', _, { success: true, data: [{ ...task, owner: owner._id }] }],
      ['getTask', task._id, { success: true, data: task }],
    ]);
    expect(report.types).toEqual({
      Task: { id: '_id', links: { owner: 'Owner' } },
      Owner: { id: '_id' },
    });
    expect(report.shapes).toEqual({ getTasks: { data: ['Task'] }, getTask: { data: 'Task' } });
    expect(report.disagreements).toEqual([]);
  });

  it('for Django REST framework, from an empty page on', async () => {
    const category = { uuid: 'c0a80121-7ac0-4e1c-9f2b-000000000001', label: 'Garden' };
    const report = await advise([
      ['getCategories', 9, { count: 0, next: null, results: [] }],
      ['getCategories', 1, { count: 1, next: null, results: [category] }],
      ['categoriesPartialUpdate', { label: 'Yard' }, { ...category, label: 'Yard' }],
    ]);
    expect(report.types).toEqual({ Category: { id: 'uuid' } });
    expect(report.shapes).toEqual({
      getCategories: { results: ['Category'] },
      categoriesPartialUpdate: 'Category',
    });
  });

  it('for replies inside comments, and rows grouped by a key', async () => {
    const comment = (id, ...replies) => ({ id, text: `Said ${id}`, replies });
    const report = await advise([
      ['getComments', _, [comment(1, comment(2, comment(3)))]],
      ['getEvents', _, { '2026-01-02': [{ eventId: 1, title: 'Launch' }] }],
    ]);
    expect(report.types).toEqual({
      Comment: { links: { replies: ['Comment'] } },
      Event: { id: 'eventId' },
    });
    expect(report.shapes.getEvents).toEqual({ '[id]': ['Event'] });
  });

  it('with the names that tags give', async () => {
    const { shapes } = await advise(
      [
        ['getLatest', _, [post(1, { author: ada }), post(2, { author: alan })]],
        ['getOpened', 3, post(3, { author: ada })],
      ],
      {
        getLatest: { providesTags: tagEach('Posts') },
        getOpened: { providesTags: tagArgument('Posts') },
      },
    );
    expect(shapes).toEqual({ getLatest: ['Post'], getOpened: 'Post' });
  });

  it.skipIf(isOldest)('with the shape of one page for an infinite query', async () => {
    const infiniteQueryOptions = { initialPageParam: 1, getNextPageParam: (_, __, at) => at + 1 };
    const app = createApp({ infiniteQuery: { getPosts: { infiniteQueryOptions } } });
    await app.run('getPosts', _, ({ pageParam }) => ({ items: [post(pageParam), post(9)] }));
    await app.run('getPosts', _, _, { direction: 'forward' });
    expect(app.dataOf('getPosts').pages).toHaveLength(2);
    expect(app.report().shapes).toEqual({ getPosts: { items: ['Post'] } });
  });

  it('that works as it is, and as printed', async () => {
    const endpoints = { query: { getPosts: {}, getPost: {} }, mutation: { renameUser: {} } };
    async function use(app) {
      await app.run('getPosts', _, { 'the-rows': [post(1, { author: ada })] });
      await app.run('getPost', 1, post(1, { author: ada }));
      await app.run('renameUser', 1, ada);
      await app.run('renameUser', { id: 1, name: 'Countess' }, { ...ada, name: 'Countess' });
      return app;
    }
    const advice = (await use(createApp(endpoints))).report();
    const app = await use(createApp(endpoints, { advice }));
    expect(app.dataOf('getPosts')['the-rows'][0].author.name).toBe('Countess');

    const [code] = String(advice).split('\n\n');
    expect(code).toMatch(/^\/\/ Guesses and lists .* defineCache<{ (\w+): \1 }>/);
    const paste = new Function('defineCache', 'withRtkQuery', 'api', `${code}; return enhancer`);
    const pasted = paste(
      (config) => config,
      (cache, api, options) => ({ ...cache, ...options }),
    );
    expect(pasted).toEqual({ types: advice.types, shapes: advice.shapes, edits: 'local' });
  });
});

describe('the advisor is cautious', () => {
  it("keeps apart json-server's resources, which share ids and fields", async () => {
    const rows = (what, more) =>
      [1, 2, 3].map((id) => ({ userId: 1, id, title: `${what} ${id}`, ...more }));
    const report = await advise([
      ['getPosts', _, rows('post', { body: 'text' })],
      ['getAlbums', _, rows('album')],
      ['getTodos', _, rows('todo', { completed: false })],
    ]);
    expect(report.shapes).toEqual({ getPosts: ['Post'], getAlbums: ['Album'], getTodos: ['Todo'] });
    expect(report).toMatchObject({ disagreements: [], unsure: [] });
  });

  it.each([
    ['differ', { id: 1, name: 'Sport' }],
    ['do not overlap', { id: 5, name: 'Sport' }],
    ['agree once by chance', { id: 1, name: 'News' }],
  ])('keeps apart tags and categories that %s', async (how, category) => {
    const report = await advise([
      ['getTags', _, [{ id: 1, name: 'News' }]],
      ['getCategories', _, [category]],
    ]);
    expect(report.shapes).toEqual({ getTags: ['Tag'], getCategories: ['Category'] });
    expect(report.disagreements).toEqual([]);
    expect(doubtsOf(report)).toContain('kept apart');
  });

  it("is not misled by comments that provide their post's tag", async () => {
    const report = await advise(
      [
        ['getComments', 1, [{ id: 1, title: 'First', likes: 0 }]],
        ['getPostAuthor', 1, ada],
        ['getPost', 1, post(1)],
      ],
      Object.fromEntries(
        ['getComments', 'getPostAuthor', 'getPost'].map((name) => [
          name,
          { providesTags: tagArgument('Post') },
        ]),
      ),
    );
    expect(report.shapes).toEqual({
      getComments: ['Comment'],
      getPostAuthor: 'PostAuthor',
      getPost: 'Post',
    });
  });

  it.each([
    [
      'no id',
      [
        { userId: 1, title: 'One' },
        { userId: 2, title: 'Two' },
      ],
      'no id',
    ],
    ['an id twice', [post(1), post(1, { title: 'Other' })], 'not unique'],
    ['mixed kinds', [post(1, { type: 'post' }), { ...alan, type: 'user' }], 'mixes kinds'],
  ])('leaves out a list with %s, and says so', async (how, rows, reason) => {
    const report = await advise([['getPosts', _, rows]]);
    expect(report).toMatchObject({ types: {}, shapes: {} });
    expect(report.shapes).toEqual({});
    expect(doubtsOf(report)).toContain(reason);
  });

  it('leaves out ids that count only within their parent', async () => {
    const order = (id) => ({ id, lines: [1, 2].map((at) => ({ id: at, what: `${id}x${at}` })) });
    expect((await advise([['getOrders', _, [order(1), order(2)]]])).types).toEqual({ Order: {} });
    const apart = await advise([1, 2].map((id) => ['getOrder', id, order(id)]));
    expect(apart.types).toEqual({ Order: {} });
  });

  it('but does not take what a mutation did to many rows for a steady difference', async () => {
    const rows = (isRead) => [1, 2].map((id) => ({ id, text: `Note ${id}`, isRead }));
    const report = await advise([
      ['getNotes', 'recent', rows(false)],
      ['markAllRead', { user: 'ada' }, null],
      ['getNotes', 'all', rows(true)],
    ]);
    expect(report.shapes).toEqual({ getNotes: ['Note'] });
    expect(report.disagreements).toHaveLength(2);
  });

  it('leaves out an answer whose form varies', async () => {
    const report = await advise([
      ['getPosts', 1, [post(1)]],
      ['getPosts', 2, { items: [post(2)] }],
    ]);
    expect(report.shapes).toEqual({});
    expect(doubtsOf(report)).toContain('its form varies');
  });

  it.each([
    ['in another case', [1], (title) => title.toUpperCase()],
    ['for every row', [1, 2], (title) => `[draft] ${title}`],
    ['after a refetch', [1, 1], (title) => `[draft] ${title}`],
  ])('keeps apart an endpoint that gives a field differently %s', async (how, ids, change) => {
    const list = ['getPosts', _, [post(1), post(2)]];
    const details = ids.map((id) => ['getPost', id, post(id, { title: change(post(id).title) })]);
    const report = await advise([list, ...details, ...(how === 'after a refetch' ? [list] : [])]);
    expect(report.shapes.getPosts[0]).not.toBe(report.shapes.getPost);
    expect(doubtsOf(report)).toContain('different values for title');
  });
});

describe('the advisor names a shortened field', () => {
  const body = (id) => `Text ${id} goes on for a good while longer than any list would show.`;
  const full = (id) => post(id, { body: body(id) });

  it.each([
    ['with an ellipsis', (text) => `${text.slice(0, 12)}…`, [1]],
    ['at one length', (text) => text.slice(0, 30), [1]],
    ['on two rows', (text) => text.slice(0, 12), [1, 2]],
  ])('that is cut %s, and marks its place partial', async (how, cut, ids) => {
    const report = await advise([
      ['getPosts', _, [1, 2].map((id) => post(id, { body: cut(body(id)) }))],
      ...ids.map((id) => ['getPost', id, full(id)]),
    ]);
    expect(report.shapes).toEqual({ getPosts: ['Post?'], getPost: 'Post' });
    expect(report.shortened).toEqual([{ endpoint: 'getPosts', type: 'Post', field: 'body' }]);
    expect(report.disagreements).toEqual([]);
  });

  it('inside a link', async () => {
    const report = await advise([
      ['getPosts', _, [post(1, { author: { ...ada, bio: 'Wrote the...' } })]],
      ['getUser', 1, { ...ada, bio: 'Wrote the first program' }],
    ]);
    expect(report.types.Post).toEqual({ links: { author: 'User?' } });
  });

  it('but not for edits that add to a text', async () => {
    const longer = (id) => post(id, { body: `${body(id)} More.` });
    const report = await advise([
      ['getPosts', _, [full(1), full(2)]],
      ...[1, 2].flatMap((id) => [
        ['editPost', longer(id), longer(id)],
        ['getPost', id, longer(id)],
      ]),
    ]);
    expect(report.shapes).toEqual({ getPosts: ['Post'], getPost: 'Post', editPost: 'Post' });
    expect(new Set(report.disagreements.map(({ id }) => id))).toEqual(new Set([1, 2]));
  });

  it("and is unsure of what may be another user's edit", async () => {
    const report = await advise([
      ['getPosts', _, [full(1)]],
      ['getPost', 1, post(1, { body: `${body(1)} More.` })],
    ]);
    expect(report).toMatchObject({ shortened: [], disagreements: [{ fields: ['body'] }] });
    expect(doubtsOf(report)).toContain('only the start of body');
  });
});
