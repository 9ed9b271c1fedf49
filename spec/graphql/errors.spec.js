import { defineCache } from 'redux-strata';
import { createClient, defineGraphQLCache, httpTransport } from 'redux-strata/graphql';
import { describe, expect, it } from 'vitest';
import { clientSchemaOf, createApp, tick } from './support/app.js';
import { createBlog } from './support/blog.js';
import { ifDevelopment, inDevelopment } from '../support/development';
import { startScriptedServer } from './support/servers.js';

describe('a wrong document', () => {
  it.each([
    ['query Home {\n  posts { title ) }\n}', /query Home, at line 2, column \d+: syntax error/],
    ['query Home { posts { title', /query Home.*end of the document/],
    [
      'query Home { posts { author { nmae } } }',
      /query Home, at posts.author.nmae: the type User has no field "nmae"/,
    ],
    ['{ posts }', /an unnamed query, at posts: select some fields of Post/],
    ['{ grid { x } }', /Int has no fields to select/],
    ['query Home { post { title } }', /at post.id: expected ID!, but got undefined/],
    ['query Home { post(id: 1, x: 2) { title } }', /at post: there is no argument "x"/],
    ['query Home { post(id: $id) { title } }', /at post: \$id is not declared/],
    [
      'query Home($id: Int) { post(id: $id) { title } }',
      /expected ID!, but \$id is declared as Int/,
    ],
    ['query Home($id: Post) { grid }', /at \$id: the schema has no input type "Post"/],
    [
      '{ posts(filter: { order: UP }) { id } }',
      /posts.filter.order: expected Order.*Use OLDEST, NEWEST/,
    ],
    ['{ ...Gone }', /the fragment Gone is not in the document/],
    ['{ ...A } fragment A on Query { ...A }', /spreads itself/],
    ['{ posts { ... on Cat { id } } }', /on Cat can never apply to Post/],
    ['{ grid @nope }', /no directive @nope/],
    ['{ __proto__: grid }', /must not start with "__"/],
    ['{ x @cached { id } }', /@cached needs a type/],
    ['query A { grid } query B { grid }', /several operations: A, B/],
    ['mutation M { adopt { id } }', /mutation M: expected a query. Pass it to client.mutate/],
    [42, /text or a DocumentNode, but got 42/],
  ])('%j gives an error that names the operation and the place', async (document, message) => {
    const { client, server } = createApp();
    const result = client.query(document);
    expect(result).toMatchObject({
      status: 'error',
      error: { kind: 'request', code: 'bad-document' },
    });
    expect(result.error.message).toMatch(message);
    expect(client.query(document)).toBe(result);
    expect((await client.fetch(document)).error).toEqual(result.error);
    expect(server.requests).toEqual([]);
  });

  it.each([
    [{ f: { tag: 7 } }, /query List, at \$f.tag: expected String, but got 7/],
    [{ f: { tga: 'a' } }, /at \$f: Filter has no field "tga"/],
    [{ f: 'odd' }, /expected Filter, but got the text "odd"/],
  ])('with the variables %j is not sent, and keeps its shape', async (variables, message) => {
    const { client, server } = createApp();
    const { data, error } = client.query('query List($f: Filter) { posts(filter: $f) { id } }', {
      variables,
    });
    await tick();
    expect(error.code).toBe('bad-variables');
    expect(error.message).toMatch(message);
    expect([data, server.requests]).toEqual([{ posts: [] }, []]);
  });
});

describe('wrong options', () => {
  const schema = clientSchemaOf(createBlog().schema);

  it.each([
    [{ types: { Psot: {} } }, /types.Psot names no object type/],
    [{ types: { Post: { fieldTtl: { vots: 1 } } } }, /"vots", which is no field of Post/],
    [{ idFieldName: { Post: 'id' } }, /set types.<Type>.idFieldName/],
    [{ coerceTypes: { JSON: 1 } }, /must be a function or null/],
    ...ifDevelopment([{ paginationWords: { frist: 'n' } }, /no option "frist"/]),
  ])('%j are refused by the cache', (options, message) => {
    expect(() => defineGraphQLCache({ schema, ...options })).toThrow(message);
  });

  it('are refused by the client', () => {
    const { store, client } = createApp();
    expect(() => createClient({ store, cache: defineCache({ types: {} }) })).toThrow(
      /defineGraphQLCache/,
    );
    if (inDevelopment)
      expect(client.query('{ grid }', { variabels: {} }).error.message).toMatch(
        /no option "variabels"/,
      );
  });
});

describe('an answer that does not fit', () => {
  const post = { __typename: 'Post', id: '1', title: 'Changed', comments: [] };

  it.each([
    [{ posts: post }, /expects \[Post\]! at data.posts, but got an object/],
    [{ posts: [post, { ...post, id: '2', title: { a: 1 } }] }, /String! at data.posts\[1\].title/],
    [{ posts: [post, { ...post, id: '2', title: null }] }, /String! .* but got null/],
    [{ posts: [post, { id: '2', title: 'x' }] }, /data.posts\[1\].comments, but got undefined/],
    [{ posts: [{ ...post, id: {} }] }, /as the id of Post/],
    [{ posts: ['1'] }, /expects Post at data.posts\[0\]/],
  ])('%j is that query’s error, and changes no data', async (data, message) => {
    const { client, entity } = createApp();
    await client.fetch('{ post(id: 1) { title } }');
    const before = entity('Post', 1);
    const { error } = await client.fetch('query All { posts { title comments { body } } }', {
      transport: async () => ({ data }),
    });
    expect(error).toMatchObject({ kind: 'response', code: 'answer-mismatch' });
    expect(error.message).toMatch(/query All/);
    if (inDevelopment) expect(error.message).toMatch(message);
    expect(entity('Post', 1)).toBe(before);
  });

  it('is not held against a member that the server has gained since the schema was made', async () => {
    const { client } = createApp();
    const transport = async () => ({
      data: { animal: { __typename: 'Fox', id: 'f', name: 'Red' } },
    });
    const { data } = await client.fetch(
      '{ animal(id: "f") { __typename name ... on Cat { lives } } }',
      { transport },
    );
    expect(data).toEqual({ animal: { __typename: 'Fox', name: 'Red' } });
  });
});

describe('a failure', () => {
  it('is stored as plain JSON, starts no loop, and is tried again by fetch', async () => {
    const { client, server, mount, store } = createApp();
    server.hold();
    const view = mount('{ posts { id } }');
    await tick();
    await server.held[0].fail(new TypeError('Offline.'));
    await tick();
    expect(view.current).toMatchObject({
      status: 'error',
      data: { posts: [] },
      error: { kind: 'network', message: 'Offline.' },
    });
    expect(JSON.parse(JSON.stringify(store.getState()))).toStrictEqual(store.getState());
    expect(server.requests).toHaveLength(1);

    server.hold(false);
    await client.fetch('{ posts { id } }');
    expect(view.current).toMatchObject({ status: 'complete', error: undefined });
  });

  it('of some fields keeps the rest, and is not passed off as data to another query', async () => {
    const { client, server } = createApp();
    const { data, error } = await client.fetch('{ post(id: 1) { title secret } }');
    expect(data).toEqual({ post: { title: 'Post 1', secret: null } });
    expect(error).toMatchObject({ kind: 'field', errors: [{ path: ['post', 'secret'] }] });

    expect((await client.fetch('{ post(id: 1) { title } }')).error).toBeUndefined();
    expect(server.requests).toHaveLength(1);
    expect((await client.fetch('{ post(id: 1) { secret } }')).error.kind).toBe('field');
  });

  it('never puts its nulls over what other queries show', async () => {
    const { client, mount } = createApp();
    const view = mount('{ post(id: 2) { title } posts { title } }');
    await tick();
    const before = view.current;
    const { error } = await client.fetch('{ post(id: 2) { required } posts { required } }');
    expect(error.errors).toHaveLength(2);
    expect(view.current).toBe(before);
  });

  it('leaves a gap in a list that the next query fills', async () => {
    const { client } = createApp();
    const { data } = await client.fetch('{ post(id: 2) { required } posts { required } }');
    expect(data).toEqual({ post: null, posts: [{ required: 'here' }, null, { required: 'here' }] });
    expect((await client.fetch('{ posts { id } }')).data.posts[1]).toEqual({ id: '2' });
  });

  it.each([
    [
      {
        status: 294,
        body: { data: { broken: null }, errors: [{ message: 'No.', path: ['broken'] }] },
      },
      { kind: 'field' },
    ],
    [
      { status: 422, body: { errors: [{ message: 'No.' }] } },
      { kind: 'request', status: 422 },
    ],
    [
      { status: 502, type: 'text/html', body: '<h1>Bad gateway</h1>' },
      { kind: 'network', status: 502 },
    ],
  ])('over HTTP is told apart: %j', async (answer, expected) => {
    const { url } = await startScriptedServer(answer);
    const { client } = createApp({ client: { httpTransport: httpTransport(url) } });
    expect((await client.fetch('{ broken }')).error).toMatchObject(expected);
  });

  it('is tried again when the server asks for that', async () => {
    const answers = [
      { errors: [{ message: 'Busy.' }], status: 429, retryAfter: 500 },
      { data: { grid: [] } },
    ];
    const { client, clock } = createApp({ transport: { retry: {} } });
    const reply = client.fetch('{ grid }', { transport: async () => answers.shift() });
    await clock.advance(500);
    expect((await reply).data).toEqual({ grid: [] });
  });

  it('is reshaped by the errorHandler', async () => {
    const errorHandler = ({ errors }, { operationName }) => ({
      message: operationName,
      count: errors.length,
    });
    const { client } = createApp({ client: { errorHandler } });
    expect((await client.fetch('query B { broken }')).error).toEqual({
      kind: 'field',
      message: 'B',
      count: 1,
    });
    expect((await client.mutate('vote', { variables: { id: 9 } })).error.message).toBe('vote');
  });
});
