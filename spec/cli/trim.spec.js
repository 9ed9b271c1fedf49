import { describe, expect, it } from 'vitest';
import { readSchema } from '../../lib/graphql/schema/readSchema';
import { createProject, fromRoot, shelter } from './support/project';

async function trim(documents, ...options) {
  const files = typeof documents === 'string' ? { 'src/a.graphql': documents } : documents;
  const { generate, path } = createProject({ 'schema.graphql': shelter, ...files });
  return expectClosed(await generate('schema.graphql', '-d', path('src'), ...options));
}

/** Whatever a schema refers to, it holds, and each object type has its interfaces' fields. */
function expectClosed(stored) {
  const schema = readSchema(stored);
  const { objects, interfaces, inputs, possibleTypes } = stored;
  const missing = [];
  for (const name of Object.keys({ ...objects, ...interfaces, ...inputs, ...possibleTypes })) {
    const type = schema.type(name);
    missing.push(...[...type.possibleTypes].filter((one) => !schema.type(one)));
    for (const field of type.fields.values()) {
      missing.push(...[field, ...field.args.values()].filter((one) => !schema.type(one.type.name)));
      missing.push(...[...type.possibleTypes].filter((one) => !schema.field(one, field.name)));
    }
  }
  expect(missing).toEqual([]);
  return stored;
}

const search = '{ search(text: "a") { ... on Cat { lives } } }';

describe('a trimmed schema', () => {
  it('drops what no document reaches, and says that it is trimmed', async () => {
    const { objects, inputs, trimmed } = await trim(search, '--mutations', '');
    expect(Object.keys(objects)).toEqual(['Cat', 'Dog', 'Feeds', 'Keeper', 'Reads', 'Writes']);
    expect(Object.keys(objects.Reads)).toEqual(['search']);
    expect([inputs, trimmed]).toEqual([{}, true]);
  });

  it('keeps the fields that tell a group of mutations from a payload', async () => {
    const { generate, path } = createProject({
      'schema.graphql': `type Query { ok: Int } type Mutation { cart(id: ID): Cart }
        type Cart { put(item: ID!): Int, empty: Boolean }`,
      'app.graphql': '{ ok }',
    });
    const { objects } = await generate('schema.graphql', '-d', path('app.graphql'));
    expect(Object.keys(objects.Cart)).toEqual(['put', 'empty']);
  });

  it('keeps every member of a union, with whatever may be its id', async () => {
    const { objects, possibleTypes } = await trim(search);
    expect(possibleTypes.Found).toEqual(['Cat', 'Dog', 'Keeper']);
    expect(objects.Keeper).toEqual({ badge: 'ID!', since: 'DateTime' });
  });

  it('keeps a field of an interface on each type that implements it', async () => {
    const schema = await trim('{ animal(by: { id: 1 }) { keeper { badge } } }', '--mutations=');
    expect([schema.objects.Cat.keeper, schema.objects.Dog.keeper]).toEqual(['Keeper', 'Keeper']);
    expect(schema.oneOf).toEqual(['Pick']);
  });

  it('keeps what paging adds to a query', async () => {
    const { objects, inputs } = await trim('{ animals { total } }');
    expect(objects.Reads.animals.args).toHaveProperty('after');
    expect(objects.AnimalEdge).toEqual({ cursor: 'String!', node: 'Animal!' });
    expect(objects.PageInfo).toHaveProperty('endCursor');
    expect(inputs).toHaveProperty('Filter');
  });

  it('keeps every mutation callable by name, unless told which', async () => {
    const { objects, inputs } = await trim(search);
    expect(Object.keys(objects.Writes)).toEqual(['rename', 'donate']);
    expect(objects.Donation).toEqual({ id: 'ID!', cents: 'Int' });
    expect(inputs).toHaveProperty('DonateInput');
    const narrow = await trim(search, '--mutations', 'rename');
    expect(Object.keys(narrow.objects.Writes)).toEqual(['rename']);
    await expect(trim(search, '--mutations', 'rename,nope')).rejects.toThrow('no mutation "nope"');
  });

  it('follows @live and @cached', async () => {
    const { objects } = await trim(`{
      arrivals @live { keeper { shift { hours } } toys @cached(type: "[Toy]") { label } }
    }`);
    expect(Object.keys(objects)).toEqual(expect.arrayContaining(['Shift', 'Toy']));
  });

  it('finds marked templates in code, and fragments in other files', async () => {
    const { objects } = await trim({
      'src/a.tsx': 'const a = gql`{ search(text: "a") { ...Play ...Work } } ${play}`, b = `no {`;',
      'src/deep/b.js':
        'export const play = /* GraphQL */ `fragment Play on Dog { toys { label } }`',
      'src/c.js': 'query(`#graphql\n fragment Work on Keeper { shift { hours } }`)',
      'src/empty.graphql': '# Nothing yet.\n',
      'src/node_modules/d.graphql': '{ nope }',
    });
    expect(Object.keys(objects)).toEqual(expect.arrayContaining(['Shift', 'Toy']));
  });

  it.each([
    ['{\n  nope }', 'a.graphql:2:3: the type Reads has no field "nope"'],
    ['query ($a: [Nope]) { __typename }', 'no type "Nope"'],
    ['{ ...Gone }', 'the fragment Gone is in none'],
    ['{ a @cached { id } }', '@cached needs its type'],
    [{ 'src/a.js': '\nconst a = gql`{ nope }`' }, 'a.js:2:17'],
    [{ 'src/a.js': 'const a = 1' }, 'holds no operations'],
    [{}, 'it does not exist'],
  ])('is not written from bad documents (%#)', async (documents, message) => {
    await expect(trim(documents)).rejects.toThrow(message);
  });
});

describe("GitHub's schema", () => {
  const github = (name) => fromRoot(`node_modules/@octokit/graphql-schema/${name}`);
  const documents = fromRoot('spec/cli/support/github.graphql');

  it.each(['schema.json', 'schema.graphql'])('passes whole and trimmed from %s', async (name) => {
    const { generate } = createProject();
    const whole = expectClosed(await generate(github(name)));
    const trimmed = expectClosed(
      await generate(github(name), '-d', documents, '--mutations', 'addComment'),
    );
    expect(trimmed.possibleTypes.SearchResultItem).toEqual(whole.possibleTypes.SearchResultItem);
    expect(JSON.stringify(whole).length).toBeLessThan(500_000);
    expect(JSON.stringify(trimmed).length).toBeLessThan(JSON.stringify(whole).length / 4);
  });
});
