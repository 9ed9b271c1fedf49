import { slice } from '../../graphql/support/blog.js';

export const typeDefs = `
  scalar Upload
  type Book { id: ID!, title: String!, loans: Int!, shelf: String! }
  type BookEdge { cursor: String!, node: Book! }
  type PageInfo { hasNextPage: Boolean!, hasPreviousPage: Boolean!, startCursor: String, endCursor: String }
  type BookConnection { edges: [BookEdge!]!, nodes: [Book!]!, pageInfo: PageInfo!, total: Int! }
  type Query {
    book(id: ID!): Book
    books(first: Int, after: String, last: Int, before: String): BookConnection!
    member: String
  }
  type Mutation { lend(id: ID!): Book, scan(file: Upload!): String }`;

/**
 * Resolvers over seven books. `refuse(message, code)` makes the server's own kind of error, and
 * `textOf` reads its kind of upload. The context has the request's `token`.
 */
export function createResolvers({ refuse, textOf }) {
  const books = [1, 2, 3, 4, 5, 6, 7].map((n) => ({
    id: `${n}`,
    cursor: `c${n}`,
    title: `Book ${n}`,
    loans: 0,
  }));
  const find = (id) =>
    books.find((book) => book.id === id) ?? Promise.reject(refuse('No such book.'));
  return {
    Book: { shelf: () => Promise.reject(refuse('The catalogue is down.')) },
    Query: {
      book: (_, { id }) => find(id),
      books: (_, args) => slice(books, args),
      member: (_, __, { token }) =>
        token === 'fresh' ? 'Ada' : Promise.reject(refuse('Sign in.', 'UNAUTHENTICATED')),
    },
    Mutation: {
      async lend(_, { id }) {
        const book = await find(id);
        book.loans++;
        return book;
      },
      scan: (_, { file }) => textOf(file),
    },
  };
}
