import { createHash } from 'node:crypto';
import { persistedTransport, trustedDocuments } from 'redux-strata/graphql';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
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

  it('pass any other failure on', async () => {
    const { client, seen } = setUp({ miss: () => refusal('Sign in.', 403) });
    expect(await echo(client, 1)).toMatchObject({ status: 403 });
    expect(seen).toHaveLength(1);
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

  it('never send the text of one that the server lacks', async () => {
    const { client, seen } = setUp({ trusted: true });
    expect((await echo(client, 1)).message).toBe('PersistedQueryNotFound');
    expect(seen).toEqual(['POST hash']);
  });
});
