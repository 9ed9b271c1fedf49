import { createHash } from 'node:crypto';
import { tempId } from 'redux-strata';
import { persistedTransport, trustedDocuments } from 'redux-strata/graphql';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { inDevelopment } from '../../support/development.js';
import { createApp, createServer } from '../support/app.js';
import { createBlog } from '../support/blog.js';

const hashOf = (text) => createHash('sha256').update(text).digest('hex');
const refusal = (message, status) => Response.json({ errors: [{ message }] }, { status });

/** A server that keeps documents by hash, and answers an unknown one with `miss()`. */
function setUp({ miss = () => refusal('PersistedQueryNotFound'), ...options } = {}) {
  const backend = createBlog({ posts: 9 });
  const { execute } = createServer(backend);
  const known = {};
  const seen = [];
  async function fetch(url, { method, body }) {
    const search = [...new URL(url, 'http://localhost').searchParams];
    const parse = ([name, text]) => [name, text[0] === '{' ? JSON.parse(text) : text];
    const params = body ? JSON.parse(body) : Object.fromEntries(search.map(parse));
    const hash = params.extensions?.persistedQuery.sha256Hash;
    seen.push([method, params.query && 'text', hash && 'hash'].filter(Boolean).join(' '));
    if (params.query) known[hashOf(params.query)] = params.query;
    const query = hash ? known[hash] : params.query;
    return query ? Response.json(await execute({ ...params, query })) : miss();
  }
  const httpTransport = persistedTransport('/graphql?v=1', { fetch, ...options });
  const client = { httpTransport, prune: !options.trusted };
  return { ...createApp({ backend, client }), known, seen };
}

const echo = async (client, value) => {
  const options = { variables: { value }, forceFetch: true };
  const { data, error } = await client.fetch(
    'query ($value: JSON) { echo(value: $value) }',
    options,
  );
  return data?.echo ?? error;
};

describe('automatic persisted queries', () => {
  it.each([200, 400, 404])('send the text once, when a %i asks for it', async (status) => {
    const { client, seen } = setUp({ miss: () => refusal('PersistedQueryNotFound', status) });
    expect([await echo(client, 1), await echo(client, 2)]).toEqual([1, 2]);
    expect(seen).toEqual(['POST hash', 'POST text hash', 'POST hash']);
  });

  it('go by GET where they fit, with text kept as text', async () => {
    const { client, seen } = setUp({ get: true });
    for (const value of [1, 'a&b=#c ü%', 'x'.repeat(2000)])
      expect(await echo(client, value)).toBe(value);
    await client.mutate('vote', { variables: { id: 1 } });
    expect(seen).toEqual(['GET hash', 'POST text hash', 'GET hash', 'POST hash', 'POST text']);
  });

  it('end for a server that does not support them', async () => {
    const { client, seen } = setUp({ miss: () => refusal('PersistedQueryNotSupported') });
    expect([await echo(client, 1), await echo(client, 2)]).toEqual([1, 2]);
    expect(seen).toEqual(['POST hash', 'POST text', 'POST text']);
  });

  it.each([
    ['words of its own', () => refusal("the key 'query' was not present")],
    ['a bare 400', () => new Response('Bad Request', { status: 400 })],
    ['a crash', () => new Response(null, { status: 500 })],
    ['a refusal of GET', () => new Response(null, { status: 405 })],
    ['its playground', () => new Response('<html>', { headers: { 'content-type': 'text/html' } })],
  ])('end for a server that answers a hash with %s', async (_, miss) => {
    const { client, seen } = setUp({ miss, get: true });
    expect([await echo(client, 1), await echo(client, 2)]).toEqual([1, 2]);
    expect(seen).toEqual(['GET hash', 'POST text', 'POST text']);
  });

  it('go on after a failure of a server that has shown it knows them', async () => {
    const misses = [refusal('PersistedQueryNotFound'), new Response(null, { status: 500 })];
    const { client, seen, known } = setUp({ miss: () => misses.shift() });
    await echo(client, 1);
    const [[hash, text]] = Object.entries(known);
    delete known[hash];
    expect(await echo(client, 2)).toMatchObject({ status: 500 });
    known[hash] = text;
    expect(await echo(client, 3)).toBe(3);
    expect(seen.slice(2)).toEqual(['POST hash', 'POST hash']);
  });

  it.each([401, 403, 429, 503])('pass a %i on', async (status) => {
    const { client, seen } = setUp({ miss: () => refusal('Not now.', status) });
    expect(await echo(client, 1)).toMatchObject({ status });
    expect(seen).toHaveLength(1);
  });

  it('get past the HTTP cache only when they are outdated', async () => {
    const modes = [];
    const fetch = async (_, { cache }) => (modes.push(cache), Response.json({ data: {} }));
    const send = persistedTransport('/graphql', { fetch, get: true });
    for (const outdated of [false, true]) await send({ query: '{ grid }' }, { outdated });
    expect(modes).toEqual([undefined, 'no-cache']);
  });

  it('need a hash function where the platform has none', async () => {
    vi.stubGlobal('crypto', {});
    onTestFinished(vi.unstubAllGlobals);
    expect((await echo(setUp().client, 1)).message).toMatch('{ hash }');
    expect(await echo(setUp({ hash: hashOf }).client, 1)).toBe(1);
  });
});

describe('trusted documents', () => {
  const DOCUMENT = `
    query Feed($first: Int, $long: Boolean!) {
      feed(first: $first) { edges { node { ...Row tags @include(if: $long) } } }
    }
    mutation Vote($id: ID!) { vote(id: $id) { ...Row } }
    fragment Row on Post { votes author { name } }`;

  it('list every text that the client then sends, whatever the variables', async () => {
    const { client, cache, known, seen } = setUp({ trusted: true });
    Object.assign(known, await trustedDocuments(cache, [DOCUMENT]));
    expect(Object.keys(known)).toEqual(Object.values(known).map(hashOf));

    for (const variables of [
      { first: 2, long: false },
      { first: 4, long: false },
      { first: 4, long: true },
    ]) {
      const { data, error } = await client.fetch(DOCUMENT, { operationName: 'Feed', variables });
      expect([error, data.feed.edges.length]).toEqual([undefined, variables.first]);
    }
    const { data } = await client.mutate(DOCUMENT, { operationName: 'Vote', variables: { id: 1 } });
    expect(data.vote.votes).toBe(1);
    expect(new Set(seen)).toEqual(new Set(['POST hash']));
  });

  it.each(['PersistedQueryNotSupported', 'Must provide query string.', 'Missing query'])(
    'go as text to a server that says "%s"',
    async (words) => {
      const { client, seen, db } = setUp({ trusted: true, miss: () => refusal(words, 400) });
      await client.mutate(DOCUMENT, { operationName: 'Vote', variables: { id: 1 } });
      expect([db.posts[0].votes, await echo(client, 1)]).toEqual([1, 1]);
      expect(seen).toEqual(['POST hash', 'POST text', 'POST text']);
    },
  );

  it('do not repeat a mutation that may have run', async () => {
    const miss = () => refusal('No query results for that post.', 500);
    const { client, seen } = setUp({ trusted: true, miss });
    await client.mutate(DOCUMENT, { operationName: 'Vote', variables: { id: 1 } });
    expect(seen).toEqual(['POST hash']);
  });

  describe('list the texts of a query whose fields wait', () => {
    const PAGE = `query ($post: ID!, $user: ID = "u1", $long: Boolean!) {
      grid
      post(id: $post) { title ... @include(if: $long) { tags } }
      user(id: $user) { name }
      search { ... on Cat { owner @cached(type: "User", id: "u1") { name } } }
    }`;
    const unknown = () => null;

    it.each([
      ['for nothing', { post: 1, long: true }],
      ['for a required variable', { long: true }],
      ['for a condition', { post: 1 }],
      ['for a function', { post: 1, user: unknown, long: true }],
      ['for a temporary id', { post: tempId(), long: false }],
      ['for all', { user: unknown }],
    ])('%s', async (_, variables) => {
      const { client, cache, known, seen } = setUp({ trusted: true });
      Object.assign(known, await trustedDocuments(cache, [PAGE]));
      const { data, error } = await client.fetch(PAGE, { variables });
      expect([error, data?.grid.length, seen]).toEqual([undefined, 3, ['POST hash']]);
      // Without `post`, `$long` makes no difference.
      expect(Object.keys(known)).toHaveLength(6);
    });

    it('up to a limit, with those in which few wait first', async () => {
      const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
      onTestFinished(() => warn.mockRestore());
      const names = [...'abcdefghijklmnopqrst'];
      const fields = names.map((it) => `${it}: post(id: $${it}) { title }`);
      const query = `query Wide(${names.map((it) => `$${it}: ID!`)}) { ${fields} }`;
      const { client, cache, known } = setUp({ trusted: true });
      Object.assign(known, await trustedDocuments(cache, [query]));
      expect(Object.keys(known)).toHaveLength(1024);
      if (inDevelopment)
        expect(warn.mock.calls).toEqual([[expect.stringMatching(/Wide .* 3 or more/)]]);

      const variables = Object.fromEntries(names.slice(0, -2).map((it) => [it, 1]));
      expect((await client.fetch(query, { variables })).data.a.title).toBe('Post 1');
    });
  });

  it('never send the text of one that the server lacks', async () => {
    const { client, seen } = setUp({ trusted: true });
    expect((await echo(client, 1)).message).toBe('PersistedQueryNotFound');
    expect(seen).toEqual(['POST hash']);
  });
});
