import { buildSchema, introspectionFromSchema } from 'graphql';
import { applyMiddleware, createStore } from 'redux';
import { enhance, tempId, transportMiddleware, withEntities } from 'redux-strata';
import { createClient, defineGraphQLCache, transformSchema } from 'redux-strata/graphql';
import { schemaTransport } from 'redux-strata/testing';
import { expect, it } from 'vitest';
import { newName, pause, sync } from './support/tabs';

const schema = buildSchema(`
  type User { id: ID!, name: String }
  type Issue { id: ID!, title: String, author: User }
  type Edge { cursor: String!, node: Issue! }
  type PageInfo { hasNextPage: Boolean!, endCursor: String }
  type IssueConnection { edges: [Edge!]!, pageInfo: PageInfo! }
  type Query { issues: [Issue!]!, feed(first: Int, after: String): IssueConnection! }
  type Mutation { rename(id: ID!, title: String!): Issue, add(title: String!): Issue }
`);
const ROW = '{ id title author { id name } }';
const FEED = `{ feed(first: 5) { edges { node ${ROW} } } }`;

function openTabs() {
  const name = newName();
  const issues = [{ id: '1', title: 'A', author: null }];
  const rootValue = {
    issues: () => issues,
    feed: () => ({
      edges: issues.map((node) => ({ node, cursor: node.id })),
      pageInfo: { hasNextPage: false, endCursor: issues.at(-1).id },
    }),
    rename: ({ title }) => Object.assign(issues[0], { title }),
    add: ({ title }) => (issues[1] = { id: '2', title, author: { id: '5', name: 'Ann' } }),
  };
  return [1, 2].map(() => {
    const cache = defineGraphQLCache({ schema: transformSchema(introspectionFromSchema(schema)) });
    const store = createStore(
      enhance((state = {}) => state, withEntities(cache)),
      applyMiddleware(transportMiddleware({})),
    );
    const requests = [];
    const serve = schemaTransport({ schema, rootValue });
    const httpTransport = (...args) => requests.push(args[0]) && serve(...args);
    sync(store, cache, { name });
    return { cache, requests, ...createClient({ store, cache, httpTransport }) };
  });
}

const add = ({ cache, mutate }, path, id = tempId()) =>
  mutate(`mutation { add(title: "B") ${ROW} }`, {
    creates: id,
    optimistic: [
      cache.actions.merge({ Issue: { id, title: 'B' } }),
      cache.actions.insert({ parent: cache.root, path, type: 'Issue', id }),
    ],
    optimisticResponse: { add: { id, title: 'B', author: null } },
  });

it("shows a mutation's answer in the other tab, with no request", async () => {
  const [a, b] = openTabs();
  await b.fetch(FEED);
  await pause();
  await a.mutate('mutation { rename(id: "1", title: "B") { id title } }');
  await pause();
  expect((await b.fetch(FEED)).data.feed.edges[0].node.title).toBe('B');
  expect(b.requests).toHaveLength(1);
});

it.each([
  ['a list', `{ issues ${ROW} }`, 'issues'],
  ['a connection', FEED, 'feed:first'],
])('follows an edit of %s, or fetches it if the copies differed', async (_, query, path) => {
  for (const isShared of [true, false]) {
    const [a, b] = openTabs();
    await Promise.all([isShared && a.fetch(query), b.fetch(query)]);
    await pause();
    expect((await add(a, path)).error).toBe(undefined);
    await pause();
    expect(JSON.stringify((await b.fetch(query)).data)).toMatch(/"A".*"B".*"Ann"/);
    expect(b.requests).toHaveLength(isShared ? 1 : 2);
  }
});
