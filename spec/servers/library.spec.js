import { httpTransport, persistedTransport, trustedDocuments } from 'redux-strata/graphql';
import { describe, expect, it, vi } from 'vitest';
import { startApollo } from './support/apollo.js';
import { connect } from './support/connect.js';
import { startYoga } from './support/yoga.js';

const BOOKS = `query ($first: Int) {
  books(first: $first) { total nodes { title } pageInfo { hasNextPage } }
}`;
const LOANS = '{ book(id: 1) { loans } }';
const LEND = 'mutation ($id: ID!) { lend(id: $id) { loans } }';
const file = new File(['Chapter one'], 'page.txt');

describe.each([
  ['Apollo Server', startApollo],
  ['Yoga', startYoga],
])('%s', (_, start) => {
  const setUp = async (options) => connect(await start(), options);

  it('gives the schema command its schema', async () => {
    const { schema } = await setUp();
    expect(schema.objects.Mutation.lend).toEqual({ type: 'Book', args: { id: 'ID!' } });
  });

  it('is asked only for the next page', async () => {
    const { client, requests } = await setUp();
    for (const first of [3, 6, 9]) {
      const { books } = (await client.fetch(BOOKS, { variables: { first } })).data;
      const count = Math.min(first, 7);
      expect(books.nodes.map(({ title }) => +title.at(-1)).join('')).toBe(
        '1234567'.slice(0, count),
      );
      expect([books.total, books.pageInfo.hasNextPage]).toEqual([7, first < 7]);
    }
    expect(requests.map(({ body }) => /c\d/.exec(body)?.[0])).toEqual([undefined, 'c3', 'c6']);
  });

  it('runs a mutation by name, whose answer merges', async () => {
    const { client } = await setUp();
    await client.fetch(LOANS);
    await client.mutate('lend', { variables: { id: 1 } });
    expect(client.query(LOANS).data.book.loans).toBe(1);
  });

  it('refuses a mutation, whose guess is taken back', async () => {
    const { client } = await setUp();
    await client.fetch(LOANS);
    const optimisticResponse = { lend: { id: '1', loans: 1 } };
    const { error } = await client.mutate(LEND, { variables: { id: 0 }, optimisticResponse });
    expect(error).toMatchObject({ kind: 'field', message: 'No such book.' });
    expect(client.query(LOANS)).toMatchObject({ stale: false, data: { book: { loans: 0 } } });
  });

  it('is asked again for what a mutation changed, when an error took its answer', async () => {
    const { client, mount } = await setUp();
    const loans = mount(LOANS);
    await client.fetch(LOANS);
    const { error } = await client.mutate('mutation { lend(id: 1) { loans shelf } }');
    expect(error.message).toBe('The catalogue is down.');
    await vi.waitFor(() => expect(loans().data.book.loans).toBe(1), 10_000);
  });

  it('fails one query of a batch and answers the other', async () => {
    const { client } = await setUp();
    const [good, bad] = await Promise.all(
      [LOANS, '{ books { nodes { shelf } } }'].map((it) => client.fetch(it)),
    );
    expect([good.data, bad.error.kind]).toEqual([{ book: { loans: 0 } }, 'field']);
  });

  it('says what is wrong with a document', async () => {
    const { errors } = await httpTransport(await start())({ query: '{ magazines }' });
    expect(errors[0].message).toMatch('Cannot query field "magazines"');
  });

  it('is asked again with a new token', async () => {
    let authorization = 'old';
    const onUnauthorized = async () => void (authorization = 'fresh');
    const { client } = await setUp({
      http: { headers: () => ({ authorization }), onUnauthorized },
    });
    expect((await client.fetch('{ member }')).data).toEqual({ member: 'Ada' });
  });

  it('takes an upload', async () => {
    const { client } = await setUp({ http: { headers: { 'Apollo-Require-Preflight': 'true' } } });
    expect((await client.mutate('scan', { variables: { file } })).data.scan).toBe('Chapter one');
  });

  it.each([false, true])('keeps a persisted query (by GET: %s)', async (get) => {
    const { client, requests } = await setUp({ transport: persistedTransport, http: { get } });
    for (const id of [1, 2]) {
      const { data } = await client.fetch('query ($id: ID!) { book(id: $id) { title } }', {
        variables: { id },
      });
      expect(data.book.title).toBe(`Book ${id}`);
    }
    expect(requests.map(({ body = '' }) => body.includes('title'))).toEqual([false, true, false]);
    expect(requests[2].method).toBe(get ? 'GET' : 'POST');
  });
});

it('Apollo Server names the header that an upload lacks', async () => {
  const { client } = await connect(await startApollo());
  const { error } = await client.mutate('scan', { variables: { file } });
  expect(error).toMatchObject({ kind: 'request', status: 400 });
  expect(error.message).toMatch('apollo-require-preflight');
});

describe.each([
  ['Apollo Server', () => startApollo({ persistedQueries: false })],
  ['Yoga', () => startYoga(false)],
])('%s without persisted queries', (_, start) => {
  it.each([{}, { get: true }, { trusted: true }])('is sent one hash, with %j', async (http) => {
    const options = { transport: persistedTransport, http, prune: false };
    const { client, requests } = await connect(await start(), options);
    await client.mutate(LEND, { variables: { id: 1 } });
    expect((await client.fetch(LOANS, { forceFetch: true })).data.book.loans).toBe(1);
    expect((await client.fetch(BOOKS, { variables: { first: 2 } })).error).toBeUndefined();
    expect(requests).toHaveLength(4);
  });
});

it('Yoga runs trusted documents, and no others', async () => {
  const trusted = {};
  const { client, cache } = await connect(await startYoga(trusted), {
    transport: persistedTransport,
    http: { trusted: true },
    prune: false,
  });
  Object.assign(trusted, await trustedDocuments(cache, [BOOKS, LEND]));
  for (const first of [2, 4])
    expect((await client.fetch(BOOKS, { variables: { first } })).data.books.nodes).toHaveLength(
      first,
    );
  expect((await client.mutate(LEND, { variables: { id: 1 } })).data).toEqual({
    lend: { loans: 1 },
  });
  expect((await client.fetch(LOANS)).error.message).toBe('PersistedQueryNotFound');
});
