import { buildSchema } from 'graphql';
import { describe, expect, it } from 'vitest';
import { createBlog, slice } from '../support/blog.js';
import { createLimitedApp } from '../support/limited.js';

describe('the queries of one tick', () => {
  const ECHO = 'query ($value: JSON) { echo(value: $value) }';
  const echoAll = ({ client }, values) =>
    Promise.all(
      values.map(async (value) => (await client.fetch(ECHO, { variables: { value } })).data?.echo),
    );

  it.each([
    ['letters', 'x'.repeat(30_000)],
    ['characters of several bytes', '語😀'.repeat(4300)],
    ['characters that JSON escapes', '"\n'.repeat(7500)],
  ])('are divided so that their variables fit, counting %s', async (_, text) => {
    const app = await createLimitedApp(createBlog());
    const values = [1, 2, 3, 4].map((n) => n + text);
    expect(await echoAll(app, values)).toEqual(values);
    expect(app.sizes()).toHaveLength(2);
  });

  it('leave one that is too large by itself as it is, and it fails no other', async () => {
    const app = await createLimitedApp(createBlog());
    expect(await echoAll(app, ['a', 'x'.repeat(150_000), 'b'])).toEqual(['a', undefined, 'b']);
    expect(app.sizes().filter((size) => size > 150_000)).toHaveLength(1);
  });
});

describe('more rows under each of many parents', () => {
  const schema = buildSchema(`
    type Query { shelves: [Shelf!]!, shelf(id: ID!): Shelf }
    type Shelf { id: ID!, books(first: Int, after: String, note: String): [Book!]! }
    type Book { id: ID!, cursor: String }`);
  const BOOKS =
    'query ($first: Int, $note: String) { shelves { books(first: $first, note: $note) { id } } }';

  async function raiseCount({ count, padding, note, limit }) {
    const shelves = Array.from({ length: count }, (_, id) => {
      const books = [1, 2, 3].map((n) => ({ id: `${id}.${n}`, cursor: `${id}.${n}${padding}` }));
      return { id, books: (args) => slice(books, args).nodes };
    });
    const backend = { schema, rootValue: { shelves, shelf: ({ id }) => shelves[id] } };
    const app = await createLimitedApp(backend, { limit, cache: { lookups: { shelf: 'id' } } });
    await app.client.fetch(BOOKS, { variables: { first: 1, note } });
    const variables = { first: 2, note };
    expect(await app.client.fetch(BOOKS, { variables })).toEqual(
      await app.server.execute({ query: BOOKS, variables }),
    );
    return app.sizes().slice(1);
  }

  it('come in several requests that fit, counting their cursors', async () => {
    expect(await raiseCount({ count: 100, padding: 'é'.repeat(1000) })).toHaveLength(3);
  });

  it('come though the look-ups are more than one request plans', async () => {
    expect(await raiseCount({ count: 1100, padding: '' })).toHaveLength(3);
  });

  it("come in one request where the caller's own variables are too large", async () => {
    const note = 'x'.repeat(120_000);
    expect(await raiseCount({ count: 5, padding: '', note, limit: Infinity })).toHaveLength(1);
  });
});
