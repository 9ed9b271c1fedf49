import { buildSchema } from 'graphql';

const PAGING = 'first: Int, after: String, last: Int, before: String';

const schema = buildSchema(`
  directive @market(code: String) on QUERY
  directive @cached(ttl: Int) on QUERY
  interface Node { id: ID! }
  interface Leader { convoy(${PAGING}): Fleet! }
  type Tug implements Node & Leader { id: ID!, convoy(${PAGING}): Fleet! }
  union Vessel = Boat | Tug
  type Money { amount: Int!, currency: String! }
  type Boat implements Node & Leader { id: ID!, cursor: String, name: String!, fee: Money!, flag: String, convoy(${PAGING}): Fleet! }
  type Berth { pier: String!, number: Int!, depth: Int }
  type PageInfo { hasNextPage: Boolean!, hasPreviousPage: Boolean!, startCursor: String, endCursor: String }
  type Edge { cursor: String!, node: Boat! }
  type Fleet { total: Int!, edges: [Edge!]!, nodes: [Boat!]!, pageInfo: PageInfo! }
  type Roster { total: Int!, nodes: [Boat!]!, pageInfo: PageInfo! }
  type Office { town: String, fleet(${PAGING}): Fleet! }
  type Query {
    fleet(${PAGING}, offset: Int): Fleet!
    roster(${PAGING}): Roster!
    list(${PAGING}): [Boat!]!
    rows(limit: Int, offset: Int): [Boat!]!
    office: Office
    fees: [Money!]!
    leaders: [Leader!]!
    vessels: [Vessel!]!
    boatByNumber(number: Int!): Boat
    boat(id: ID!): Boat
    node(id: ID!): Node
    nodes(ids: [ID!]!): [Node]!
    berths: [Berth!]!
    berth(pier: String!, number: Int!): Berth
    echo(text: String): String
  }
  type Mutation { rename(id: ID!, name: String!): Boat, sink(id: ID!): ID }
`);

/**
 * One list of boats, in order of rank, offered in every way of paging. The server refuses a page
 * over `db.cap`, cuts one down to `db.most`, and leaves out of a page whatever is `hidden`.
 */
export function createHarbour(size = 12) {
  const db = { boats: [], calls: [], cap: Infinity, most: Infinity, town: 'Bergen' };
  db.berths = [1, 2].map((number) => ({ pier: 'A', number, depth: 4 }));
  db.add = (id, rank = id) => {
    // graphql 17 keeps the values one level down.
    const flag = (_, __, { variableValues: given }) => (given.coerced ?? given).code ?? 'none';
    const fee = { amount: 6, currency: 'USD' };
    const boat = { __typename: 'Boat', id: `${id}`, rank, name: `Boat ${id}`, fee, flag };
    // Each boat leads all those behind it.
    const convoy = (args) =>
      page(
        args,
        db.boats.filter((other) => other.rank > rank),
      );
    db.boats.push({ ...boat, convoy, cursor: `c${rank}` });
    db.boats.sort((a, b) => a.rank - b.rank);
  };
  db.remove = (id) => void (db.boats = db.boats.filter((boat) => boat.id !== `${id}`));
  for (let id = 1; id <= size; id++) db.add(id);
  const find = ({ id }) => db.boats.find((boat) => boat.id === id);

  function page(args, boats = db.boats) {
    db.calls.push({ ...args });
    const { first, after, last, before, offset = 0 } = args;
    if ((first ?? last) > db.cap) throw new Error(`At most ${db.cap} at once.`);
    const upTo = (test) => boats.filter(test).length;
    let start = (after ? upTo(({ rank }) => rank <= after.slice(1)) : 0) + offset;
    let end = before ? upTo(({ rank }) => rank < before.slice(1)) : boats.length;
    if (first != null) end = Math.min(end, start + Math.min(first, db.most));
    if (last != null) start = Math.max(start, end - Math.min(last, db.most));
    const all = boats.slice(start, end);
    const nodes = all.filter(({ hidden }) => !hidden);
    const pageInfo = {
      hasPreviousPage: start > 0,
      hasNextPage: first !== 0 && end < boats.length,
      startCursor: all[0]?.cursor,
      endCursor: all.at(-1)?.cursor,
    };
    const edges = nodes.map((node) => ({ cursor: node.cursor, node }));
    return { total: boats.length, nodes, edges, pageInfo };
  }

  const tug = { __typename: 'Tug', id: 'tug', convoy: (args) => page(args) };
  const rootValue = {
    fleet: (args) => page(args),
    roster: (args) => page(args),
    list: (args) => page(args).nodes,
    rows: ({ limit, offset }) => page({ first: limit, ...(offset && { offset }) }).nodes,
    office: () => ({ town: db.town, fleet: rootValue.fleet }),
    fees: () => db.boats.slice(0, 2).map(({ fee }) => fee),
    leaders: () => [db.boats[0], tug],
    vessels: () => [db.boats[0], tug],
    boat: find,
    boatByNumber: ({ number }) => find({ id: `${number}` }),
    node: ({ id }) => (id === tug.id ? tug : find({ id })),
    nodes: ({ ids }) => ids.map((id) => find({ id })),
    berths: () => db.berths,
    berth: ({ number }) => db.berths[number - 1],
    echo: ({ text }) => text,
    rename({ id, name }) {
      if (name.startsWith('Bad')) throw new Error('Refused.');
      return find({ id }) && Object.assign(find({ id }), { name });
    },
    sink: ({ id }) => (db.remove(id), id),
  };
  return { schema, rootValue, db };
}
