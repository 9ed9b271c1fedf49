import { readFileSync } from 'node:fs';
import { buildClientSchema, buildSchema } from 'graphql';
import { describe, expect, it } from 'vitest';
import { createProject } from '../cli/support/project.js';
import { createApp } from './support/app.js';
import { slice } from './support/blog.js';

const pathOf = (path) => new URL(path, import.meta.url).pathname;
const read = (path) => readFileSync(pathOf(path), 'utf8');

describe("GitHub's schema", () => {
  const source = '../../node_modules/@octokit/graphql-schema/schema.json';
  const documents = '../cli/support/github.graphql';
  const issues = [1, 2, 3, 4, 5].map((n) => ({
    __typename: 'Issue',
    id: `I${n}`,
    cursor: `c${n}`,
    title: `Issue ${n}`,
    author: { __typename: n % 2 ? 'User' : 'Bot', id: `A${n}`, login: `login${n}` },
  }));
  const pull = { __typename: 'PullRequest', id: 'P1', cursor: 'p1', merged: true };
  const backend = {
    schema: buildClientSchema(JSON.parse(read(source)), { assumeValid: true }),
    rootValue: {
      repository: { id: 'R1', issues: (args) => slice(issues, args) },
      search: (args) => slice([issues[0], pull], args),
      closeIssue: { issue: { ...issues[0], title: 'Closed' } },
    },
  };

  it.each([
    ['whole', []],
    ['trimmed', ['--documents', pathOf(documents), '--mutations', 'closeIssue']],
  ])('serves connections, unions and a mutation by name when it is %s', async (_, options) => {
    const schema = await createProject().generate(pathOf(source), ...options);
    const { client, server } = createApp({ backend, cache: { schema } });
    const ask = async (operationName, variables) => {
      const request = { query: read(documents), operationName, variables };
      const reply = await client.fetch(request.query, { operationName, variables });
      expect(reply).toEqual(await server.execute(request));
    };

    await ask('Issues', { owner: 'a', name: 'b', first: 2 });
    await ask('Issues', { owner: 'a', name: 'b', first: 4 });
    expect(server.requests[1].variables).toMatchObject({ first: 2, after: 'c2' });
    await ask('Search', { text: 'bug' });

    const variables = { input: { issueId: 'I1' } };
    expect((await client.mutate('closeIssue', { variables })).error).toBeUndefined();
    const { data } = client.query(read(documents), {
      operationName: 'Search',
      variables: { text: 'bug' },
    });
    expect(data.search.nodes).toEqual([{ title: 'Closed' }, { merged: true }]);
  });
});

describe('a schema with roots of its own', () => {
  const tom = {
    __typename: 'Cat',
    id: 1,
    name: ({ short }, _, { fieldNodes }) => `${short} ${fieldNodes[0].directives?.length ?? 0}`,
  };
  const backend = {
    schema: buildSchema(read('support/shelter.graphql')),
    rootValue: { animal: tom },
  };

  it("keeps apart what a directive of the server may change, and uses a member's own defaults", async () => {
    const { client, server } = createApp({ backend });
    const ask = async (selection) =>
      (await client.fetch(`{ animal(by: { id: 1 }) { ${selection} } }`)).data.animal;
    expect(await ask('a: name b: name @upper(locale: FR)')).toEqual({ a: 'true 0', b: 'true 1' });
    expect(await ask('name(short: true)')).toEqual({ name: 'true 0' });
    expect(server.requests).toHaveLength(1);
  });

  it('refuses two fields in an input that takes one', async () => {
    const { error } = await createApp({ backend }).client.fetch(
      '{ animal(by: { id: 1, name: "Tom" }) { id } }',
    );
    expect(error.message).toMatch(/exactly one of its fields/);
  });
});
