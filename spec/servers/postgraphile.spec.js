import { tempId } from 'redux-strata';
import { httpTransport, persistedTransport } from 'redux-strata/graphql';
import { afterAll, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { connect } from './support/connect.js';
import { startPostGraphile } from './support/postgraphile.js';

let server;

beforeAll(async () => {
  server = await startPostGraphile(`
    create table books (id serial primary key, title text not null unique, loans int not null default 0);
    create table reviews (id serial primary key, book_id int not null references books, stars int);
    create index on reviews (book_id);`);
});
beforeEach(() =>
  server.sql(`
    truncate books, reviews restart identity;
    insert into books (title) select 'Book ' || n from generate_series(1, 12) n;
    insert into reviews (book_id, stars) values (1, 5), (1, 3), (2, 4);`),
);
afterAll(() => server.stop());

const booksBy = (args) => `{ allBooks(${args}) {
  totalCount nodes { id title } pageInfo { hasNextPage hasPreviousPage startCursor endCursor }
} }`;
const ask = async (query) => (await httpTransport(server.url)({ query })).data;

describe('PostGraphile', () => {
  it('gives the schema command its schema', async () => {
    const { schema } = await connect(server.url);
    expect(schema.objects.Book).toMatchObject({ id: 'Int!', title: 'String!' });
    expect(schema.possibleTypes.Node).toEqual(expect.arrayContaining(['Book', 'Review']));
  });

  it.each([
    [['first: 4', 'first: 8', 'first: 12', 'first: 16']],
    [['last: 4', 'last: 8', 'first: 6']],
    [['first: 3', 'first: 0', 'first: 6']],
    [['first: 3, offset: 2', 'first: 6, offset: 2', 'first: 3, offset: 5']],
    [['first: 3, orderBy: TITLE_DESC', 'first: 6, orderBy: TITLE_DESC', 'first: 3']],
    [['first: 3, condition: { title: "None" }', 'first: 3, condition: { id: 2 }']],
  ])('shows through the cache what it answers to %j', async (pages) => {
    const { client } = await connect(server.url);
    for (const query of pages.map(booksBy))
      expect((await client.fetch(query)).data).toEqual(await ask(query));
  });

  it('pages a list under each parent', async () => {
    const { client } = await connect(server.url);
    for (const first of [1, 2]) {
      const query = `{ allBooks(first: 3) { nodes { reviewsByBookId(first: ${first}) { totalCount nodes { stars } } } } }`;
      expect((await client.fetch(query)).data).toEqual(await ask(query));
    }
  });

  it('goes on under each parent through a look-up, a page at a time', async () => {
    await server.sql(
      'insert into reviews (book_id, stars) select n % 3 + 1, n from generate_series(1, 9) n',
    );
    const { client, requests } = await connect(server.url, { lookups: { bookById: 'id' } });
    const query = (first) => `query ($first: Int = ${first}) {
      allBooks(first: 4) { nodes { reviewsByBookId(first: $first) { totalCount nodes { stars } } } }
    }`;
    for (const first of [2, 4, 6])
      expect((await client.fetch(query(2), { variables: { first } })).data).toEqual(
        await ask(query(first)),
      );
    const counts = requests.flatMap(({ body }) =>
      Object.values(JSON.parse(body).variables).filter(Number.isInteger),
    );
    expect(new Set(counts)).toEqual(new Set([2]));
  });

  it('leaves no hole after rows come and go', async () => {
    const { client } = await connect(server.url);
    for (const first of [4, 8]) await client.fetch(booksBy(`first: ${first}`));
    await server.sql('delete from books where id in (3, 6)');
    await client.query(booksBy('first: 8')).refetch();
    const query = booksBy('first: 12');
    expect((await client.fetch(query)).data).toEqual(await ask(query));
  });

  it('runs a mutation by name, whose payload merges', async () => {
    const { client } = await connect(server.url);
    await client.fetch(booksBy('first: 1'));
    const input = { id: 1, bookPatch: { title: 'Renamed' } };
    expect((await client.mutate('updateBookById', { variables: { input } })).error).toBeUndefined();
    expect(client.query(booksBy('first: 1')).data.allBooks.nodes[0].title).toBe('Renamed');
  });

  it('gets the real id in a mutation that waited for a create', async () => {
    const { client } = await connect(server.url);
    const id = tempId();
    client.mutate('createBook', {
      variables: { input: { book: { title: 'New' } } },
      optimisticResponse: { createBook: { book: { id, title: 'New' } } },
    });
    await client.mutate('createReview', {
      variables: { input: { review: { bookId: id, stars: 1 } } },
    });
    expect((await server.sql('select book_id from reviews where stars = 1')).rows).toEqual([
      { book_id: 13 },
    ]);
  });

  it('refuses what breaks a constraint, and the guess is taken back', async () => {
    const { client, mount } = await connect(server.url);
    const view = mount('{ bookById(id: 1) { title } }');
    await vi.waitFor(() => expect(view().status).toBe('complete'), 10_000);
    const { error } = await client.mutate('updateBookById', {
      variables: { input: { id: 1, bookPatch: { title: 'Book 2' } } },
      optimisticResponse: { updateBookById: { book: { id: 1, title: 'Book 2' } } },
    });
    expect(error).toMatchObject({
      kind: 'field',
      message: expect.stringMatching('unique constraint'),
    });
    expect(view()).toMatchObject({ stale: false, data: { bookById: { title: 'Book 1' } } });
  });

  it('says why it refuses a variable', async () => {
    const { client } = await connect(server.url);
    const query = 'query ($by: [BooksOrderBy!]) { allBooks(orderBy: $by) { totalCount } }';
    const { error } = await client.fetch(query, { variables: { by: ['SIDEWAYS'] } });
    expect(error.message).toMatch('"SIDEWAYS"');
  });

  it.each([{}, { get: true }, { trusted: true }])(
    'is sent text once it turns out to have no persisted queries, with %j',
    async (http) => {
      const { client, requests } = await connect(server.url, {
        transport: persistedTransport,
        http,
      });
      for (const id of [1, 2])
        expect((await client.fetch(`{ bookById(id: ${id}) { id } }`)).data).toEqual({
          bookById: { id },
        });
      expect(requests).toHaveLength(3);
    },
  );
});
