import { buildSchema, versionInfo } from 'graphql';
import { schemaTransport } from 'redux-strata/testing';
import { describe, expect, it } from 'vitest';
import { createProject } from '../cli/support/project.js';
import { createApp } from './support/app.js';

const major = Number(process.env.GRAPHQL_MAJOR ?? 16);

it(`runs on graphql ${major}, as do the projects of the schema command`, () => {
  const { version } = JSON.parse(createProject().read('node_modules/graphql/package.json'));
  expect([versionInfo.major, parseInt(version)]).toEqual([major, major]);
});

describe('a schema that declares @defer and @stream', () => {
  const text = `
    directive @defer(if: Boolean! = true, label: String) on FRAGMENT_SPREAD | INLINE_FRAGMENT
    directive @stream(if: Boolean! = true, label: String, initialCount: Int = 0) on FIELD
    type Query { tides: [Int] }`;

  it.each([
    ['a.graphql', text],
    ['a.cjs', `module.exports = require('graphql').buildSchema(\`${text}\`)`],
    ['a.mjs', `import { buildSchema } from 'graphql'; export default buildSchema(\`${text}\`)`],
  ])('is read from %s, and runs in schemaTransport', async (name, content) => {
    const schema = await createProject({ [name]: content }).generate(name);
    const httpTransport = schemaTransport({
      schema: buildSchema(text),
      rootValue: { tides: [4, 7] },
    });
    const { client } = createApp({ cache: { schema }, client: { httpTransport } });
    expect(await client.fetch('{ ... @defer { tides @stream } }')).toEqual({
      data: { tides: [4, 7] },
    });
  });
});
