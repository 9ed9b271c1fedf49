import { tempId } from 'redux-strata';
import { httpTransport } from 'redux-strata/graphql';
import { describe, expect, it, vi } from 'vitest';
import { createApp, tick } from '../support/app.js';
import { createBlog } from '../support/blog.js';
import { startScriptedServer } from '../support/servers.js';

const TITLES = 'query Titles { posts { id title } }';
const titlesOf = (view) => view.current.data.posts.map(({ title }) => title);

const handlers = {
  createPost(variables, created, response) {
    response.posts.unshift(created ?? { id: variables.id ?? tempId(), title: variables.title });
    return response;
  },
  deletePost: (variables, _, response) => ({
    posts: response.posts.filter(({ id }) => id !== (variables?.id ?? '2')),
  }),
};

async function setUp(options = { mutationHandlers: handlers }, query = TITLES, app = createApp()) {
  const view = app.mount(query, options);
  await tick();
  app.server.hold();
  return { ...app, view, held: app.server.held };
}

describe('a mutation called by name', () => {
  it('selects what active queries read of the returned type, and merges it', async () => {
    const { client, mount, sent } = createApp();
    const views = [
      mount('{ post(id: 1) { title author { name } } }'),
      mount('{ posts { votes } user(id: "u1") { avatar } }'),
    ];
    await tick();
    const { data } = await client.mutate('rename', {
      variables: { id: 1, title: ' New ', note: 'unused' },
    });
    expect(sent()[1]).toBe(
      'mutation rename($id: ID!, $title: String!) { rename(id: $id, title: $title) { __typename id votes title author { __typename id name } } }',
    );
    expect(data).toEqual({ rename: { id: '1', title: 'New', votes: 0, author: { name: 'Ada' } } });
    expect(views[0].current.data.post.title).toBe('New');
  });

  it('aliases apart fields that differ only in arguments', async () => {
    const { client, mount, db } = createApp();
    const views = [8, 16].map((size) =>
      mount('query ($size: Int) { post(id: 1) { author { avatar(size: $size) } } }', {
        variables: { size },
      }),
    );
    await tick();
    db.users[0].avatar = ({ size }) => `new@${size}`;
    expect((await client.mutate('vote', { variables: { id: 1 } })).error).toBeUndefined();
    expect(views.map(({ current }) => current.data.post.author.avatar)).toEqual([
      'new@8',
      'new@16',
    ]);
  });

  it('selects by the fields of a payload', async () => {
    const { client, mount } = createApp();
    const view = mount('{ post(id: 1) { comments { body } } }');
    await tick();
    const { data } = await client.mutate('addComment', { variables: { postId: 1, body: 'Hi' } });
    expect(data.addComment).toMatchObject({ ok: true, comment: { body: 'Hi' } });
    expect(view.current.data.post.comments.at(-1)).toEqual({ body: 'Hi' });
  });

  it('selects ids and scalars when no query is active, and follows fragments when one is', async () => {
    const { client } = createApp();
    expect((await client.mutate('adopt')).data).toEqual({
      adopt: { id: 'a2', name: 'Rex', tricks: ['sit'] },
    });
    await client.fetch(
      '{ search { ... on Dog { called: name } ... on Cat { lives } ... on Keeper { name } } }',
    );
    expect((await client.mutate('adopt')).data).toEqual({ adopt: { id: 'a2', called: 'Rex' } });
  });

  it('gives way to a query’s customMutations', async () => {
    const customMutations = { vote: 'mutation Mine($id: ID!) { vote(id: $id) { votes } }' };
    const { client, held } = await setUp({ customMutations });
    client.mutate('vote', { variables: { id: 1 } });
    await tick();
    expect(held[0].request.query).toBe(
      'mutation Mine($id: ID!) { vote(id: $id) { __typename id votes } }',
    );
  });

  it('is refused, and not sent, for a wrong name or a missing variable', async () => {
    const { client, server } = createApp();
    expect((await client.mutate('veto')).error.message).toMatch(/no mutation "veto"/);
    expect((await client.mutate('vote')).error.message).toMatch(
      /mutation vote, at \$id: expected ID!/,
    );
    expect(server.requests).toEqual([]);
  });
});

describe('a mutation given as a document', () => {
  const RENAME =
    'mutation ($id: ID!, $title: String!) { rename(id: $id, title: $title) { id title } }';
  const rename = (client, id, title) =>
    client.mutate(RENAME, {
      variables: { id, title },
      optimisticResponse: { rename: { id, title } },
    });

  it('may have several root fields, and keeps those that succeed', async () => {
    const { client, entity } = createApp();
    const { data, error } = await client.mutate(
      'mutation { a: vote(id: 1) { votes createdAt } b: vote(id: 9) { votes } }',
    );
    expect(data).toEqual({ a: { votes: 1, createdAt: expect.any(Date) }, b: null });
    expect(error).toMatchObject({ kind: 'field', message: 'No such post.' });
    expect(entity('Post', 1).votes).toBe(1);
  });

  it('shows its optimisticResponse over a poll, until the answer replaces it', async () => {
    const { client, view, held } = await setUp();
    const reply = rename(client, '1', ' B ');
    expect([client.isMutating('rename'), client.isMutating('vote'), client.isMutating()]).toEqual([
      true,
      false,
      true,
    ]);
    view.current.refetch();
    await tick();
    await held[1].answer();
    await held[0].answer();
    await reply;
    expect([...new Set(view.history.map(({ data }) => data.posts[0]?.title))]).toEqual([
      undefined,
      'Post 1',
      ' B ',
      'B',
    ]);
    expect([view.current.stale, client.isMutating()]).toEqual([false, false]);
  });

  it('is rolled back when the server refuses it', async () => {
    const { client, view, held } = await setUp();
    const reply = rename(client, '1', 'B');
    await tick();
    await held[0].answer({
      data: { rename: null },
      errors: [{ message: 'No.', path: ['rename'] }],
    });
    expect(await reply).toMatchObject({
      data: undefined,
      error: { kind: 'field', message: 'No.' },
    });
    expect([titlesOf(view)[0], held.length]).toEqual(['Post 1', 1]);
  });

  it('takes core actions as its guess, and keeps them when the server agrees', async () => {
    const { client, cache, view, held } = await setUp({});
    const id = tempId();
    const { insert, remove } = cache.actions;
    client.mutate('deletePost', { variables: { id: 2 }, optimistic: [remove({ Post: 2 })] });
    client.mutate('createPost', {
      variables: { title: 'New' },
      optimisticResponse: { createPost: { id, title: 'New?' } },
      optimistic: [
        insert({
          parent: cache.root,
          path: cache.fieldKey('Query', 'posts'),
          type: 'Post',
          id,
          position: 'start',
        }),
      ],
    });
    expect(titlesOf(view)).toEqual(['New?', 'Post 1', 'Post 3']);
    await tick();
    await held[0].answer();
    await held[1].answer();
    expect(view.current.data.posts).toEqual([
      { id: '4', title: 'New' },
      { id: '1', title: 'Post 1' },
      { id: '3', title: 'Post 3' },
    ]);
    expect(held).toHaveLength(2);
  });

  it('waits for the id of what it edits, and can be cancelled until then', async () => {
    const { client, view, held } = await setUp();
    const id = tempId();
    client.mutate('createPost', { variables: { id, title: 'Draft' } });
    rename(client, id, 'Final');
    expect(rename(client, id, 'Oops').cancel()).toBe(true);
    await tick();
    expect([titlesOf(view)[0], view.current.status, held.length]).toEqual(['Final', 'complete', 1]);

    await held[0].answer();
    expect(view.current.data.posts[0]).toEqual({ id: '4', title: 'Final' });
    expect(held[1].request.variables).toEqual({ id: '4', title: 'Final' });
  });

  it('sends files as a multipart request', async () => {
    const { url, requests } = await startScriptedServer({ body: { data: { upload: 'ok' } } });
    const { client } = createApp({ client: { httpTransport: httpTransport(url) } });
    const { data } = await client.mutate('upload', {
      variables: { file: new File(['hello'], 'a.txt') },
    });
    expect(data).toEqual({ upload: 'ok' });
    expect(requests[0].headers['content-type']).toMatch(/^multipart/);
    expect(`${requests[0].bytes}`).toContain('hello');
  });
});

describe('a mutation handler', () => {
  it('runs once for the guess and once for the answer, which replaces the guess', async () => {
    const createPost = vi.fn(handlers.createPost);
    const { client, view, held, selectors, store } = await setUp({
      mutationHandlers: { createPost },
    });
    client.mutate('createPost', { variables: { title: 'New' } });
    expect(titlesOf(view)).toEqual(['New', 'Post 1', 'Post 2', 'Post 3']);
    const guessed = view.current.data.posts[0].id;
    await tick();
    await held[0].answer();

    expect(createPost.mock.calls.map((args) => args.slice(0, 2))).toEqual([
      [{ title: 'New' }, null],
      [null, { __typename: 'Post', id: '4', title: 'New' }],
    ]);
    expect(view.current.data.posts.map(({ id }) => id)).toEqual(['4', '1', '2', '3']);
    expect(selectors.makeRenderKeySelector('Post')(store.getState(), '4')).toBe(guessed);
  });

  it('makes guesses that are taken back one by one', async () => {
    const { client, view, held } = await setUp();
    for (const title of ['A', 'B']) client.mutate('createPost', { variables: { title } });
    client.mutate('deletePost', { variables: { id: '2' } });
    expect(titlesOf(view)).toEqual(['B', 'A', 'Post 1', 'Post 3']);
    await tick();
    await held[0].fail();
    expect(titlesOf(view)).toEqual(['B', 'Post 1', 'Post 3']);
    await held[1].answer();
    await held[2].fail();
    expect(titlesOf(view)).toEqual(['B', 'Post 1', 'Post 2', 'Post 3']);
  });

  it('can move items and edit fields, whether or not the query selects ids', async () => {
    const vote = (_, __, response) => {
      const [first, second, third] = response.posts;
      third.tags.push('hot');
      first.author.address.city = 'Rome';
      return { posts: [third, first, second] };
    };
    const query = '{ posts { title tags author { address { city } } } }';
    const { client, view, held, entity } = await setUp({ mutationHandlers: { vote } }, query);
    const before = view.current.data;
    client.mutate('vote', { variables: { id: 3 } });
    expect(titlesOf(view)).toEqual(['Post 3', 'Post 1', 'Post 2']);
    expect([entity('Post', 3).tags, entity('User', 'u1').address.city]).toEqual([
      ['odd', 'hot'],
      'Rome',
    ]);
    await tick();
    await held[0].fail();
    expect(view.current.data).toEqual(before);
  });

  it('can return changed copies', async () => {
    const vote = (_, __, { posts }) => ({
      posts: posts.map((post, index) => (index === 1 ? { ...post, votes: 7 } : post)),
    });
    const { client, entity } = await setUp({ mutationHandlers: { vote } }, '{ posts { votes } }');
    client.mutate('vote', { variables: { id: 2 } });
    expect([1, 2, 3].map((id) => entity('Post', id).votes)).toEqual([0, 7, 0]);
  });

  it('changes nothing by returning nothing', async () => {
    const createPost = (_, __, response) => void response.posts.pop();
    const { client, view, held } = await setUp({ mutationHandlers: { createPost } });
    const before = view.current;
    client.mutate('createPost', { variables: { title: 'New' } });
    await tick();
    await held[0].answer();
    expect(view.current).toBe(before);
  });

  it.each([
    ['edges', 'edges { node { id title } }', (feed, node) => feed.edges.unshift({ node })],
    ['nodes', 'nodes { id title }', (feed, node) => feed.nodes.unshift(node)],
  ])(
    'adds to the %s of a connection once, however many queries show it',
    async (_, selection, add) => {
      const createPost = (variables, created, response) => {
        add(response.feed, created ?? { id: tempId(), title: variables.title });
        response.feed.total++;
        return response;
      };
      const app = createApp({ backend: createBlog({ posts: 6 }) });
      const query = `query ($n: Int) { feed(first: $n) { total ${selection} } }`;
      app.mount(query, { variables: { n: 2 }, mutationHandlers: { createPost } });
      const { client, view, held, db } = await setUp(
        { variables: { n: 3 }, mutationHandlers: { createPost } },
        query,
        app,
      );
      const shown = ({ total, nodes, edges } = view.current.data.feed) => [
        total,
        ...(nodes ?? edges.map(({ node }) => node)).map(({ title }) => title),
      ];

      client.mutate('createPost', { variables: { title: 'New' } });
      expect(shown()).toEqual([7, 'New', 'Post 1', 'Post 2']);
      await tick();
      await held[0].answer();
      expect(shown()).toEqual([7, 'New', 'Post 1', 'Post 2']);

      app.server.hold(false);
      view.current.setVariables({ n: 5 });
      await tick();
      expect(db.calls.at(-1)).toMatchObject({ first: 1, after: 'c3' });
      expect(shown()).toHaveLength(6);
    },
  );

  it('is picked by ops', async () => {
    const { client, mount } = createApp();
    const ran = [];
    for (const [op, key] of [
      ['a', 1],
      ['a', 2],
      ['b', 1],
      [undefined, undefined],
    ])
      mount(TITLES, {
        op,
        key,
        mutationHandlers: { vote: (guess) => void (guess && ran.push(`${op}${key}`)) },
      });
    const run = async (ops) => (
      await client.mutate('vote', { variables: { id: 1 }, ops }),
      ran.splice(0).sort()
    );
    expect(await run({ a: 2, b: true })).toEqual(['a2', 'b1']);
    expect(await run({ Titles: true })).toHaveLength(1);
    expect(await run()).toHaveLength(4);
  });

  it('can take entities from the cache, and have its query fetched again', async () => {
    const app = createApp();
    await app.client.fetch(TITLES);
    const vote = (variables, _, response, getEntities, invalidate) =>
      variables ? { post: getEntities('Post')[3] } : invalidate();
    const { client, view, held } = await setUp(
      { mutationHandlers: { vote } },
      '{ post(id: 1) { title } }',
      app,
    );
    client.mutate('vote', { variables: { id: 1 } });
    expect(view.current.data.post.title).toBe('Post 3');
    await tick();
    await held[0].answer();
    await held[1].answer();
    expect(held.map(({ request }) => request.query.split(' ')[0])).toEqual(['mutation', 'query']);
    expect(view.current).toMatchObject({ stale: false, data: { post: { title: 'Post 1' } } });
  });

  it('that throws stops a guess, but never loses an answer', async () => {
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    const { client, mount, server } = createApp();
    const createPost = (variables, created) =>
      variables?.title === 'Bad' || created ? 'wrong' : undefined;
    const view = mount(TITLES, { mutationHandlers: { createPost } });
    await tick();
    expect((await client.mutate('createPost', { variables: { title: 'Bad' } })).error.code).toBe(
      'bad-handler',
    );
    expect(server.requests).toHaveLength(1);

    expect(
      (await client.mutate('createPost', { variables: { title: 'Good' } })).error,
    ).toBeUndefined();
    await tick();
    expect([titlesOf(view)[0], logged.mock.calls.length]).toEqual(['Good', 1]);
    logged.mockRestore();
  });

  it('keeps a list right that is no longer mounted', async () => {
    const { client, mount, clock, server } = createApp({ ttl: { keepUnused: 60_000 } });
    const list = mount(TITLES, { mutationHandlers: handlers });
    await clock.advance(1000);
    list.unmount();
    const detail = mount('{ post(id: 1) { votes } }');
    await clock.advance(30_000);
    await client.mutate('createPost', { variables: { title: 'New' } });
    detail.unmount();

    const again = mount(TITLES, { mutationHandlers: handlers });
    await tick();
    expect(titlesOf(again)).toEqual(['New', 'Post 1', 'Post 2', 'Post 3']);
    expect(server.requests).toHaveLength(3);
  });
});

it('keeps the handlers of each caller of one query', async () => {
  const { createPost, deletePost } = handlers;
  const { client, mount, view } = await setUp({ mutationHandlers: { createPost } });
  mount(TITLES, { mutationHandlers: { deletePost } });
  client.mutate('deletePost', { variables: { id: '2' } });
  client.mutate('createPost', { variables: { title: 'New' } });
  expect(titlesOf(view)).toEqual(['New', 'Post 1', 'Post 3']);
});

it('names the handler that throws on a guess', async () => {
  const { client } = await setUp({ mutationHandlers: { vote: (_, post) => post.votes } });
  const { error } = await client.mutate('vote', { variables: { id: 1 } });
  expect(error.message).toMatch(/\[bad-handler\].*vote.*'votes'[^]*serverData is null/);
});

it.each([
  [{ optimisticResponse: { id: 1, votes: 1 } }, '{ vote: … }'],
  [{ optimisticResponse: () => ({}) }, 'must be an object'],
  [{ optimistic: { type: 'x' } }, 'must be a list'],
  [{ ops: ['Titles'] }, 'ops must be an object'],
])('refuses the mutation options %j', async (options, text) => {
  const { client, sent } = createApp();
  const { error } = await client.mutate('vote', { variables: { id: 1 }, ...options });
  expect([error.kind, error.code, sent()]).toEqual(['request', 'bad-option', []]);
  expect(error.message).toContain(text);
});

it('does not blame the network for a guess that is not JSON', async () => {
  const optimistic = [{ type: 'x', payload: new Map() }];
  const { error } = await createApp().client.mutate('vote', { variables: { id: 1 }, optimistic });
  expect(error.kind).toBe('request');
});

it('does not take an entity with a composite id for a payload', async () => {
  const cache = { types: { Post: { idFieldName: ['id', 'authorId'] } } };
  const { client, sent } = createApp({ cache });
  await client.fetch('{ post(id: 1) { votes } }');
  const { data } = await client.mutate('vote', { variables: { id: 1 } });
  expect(data).toEqual({ vote: { id: '1', authorId: 'u1', votes: 1 } });
  expect(sent()[1]).not.toMatch(/title|comments/);
});
