import { buildSchema, execute, parse } from 'graphql';
import { describe, expect, it } from 'vitest';
import { createApp, createServer } from './support/app.js';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join(' ');

describe('a block string', () => {
  it.each([
    '',
    ' \n ',
    'Hello,\n    world\n  again',
    '  indented',
    '\n\tone\n\t\ttwo\n\n\tthree\n',
    'a\r\n  b\r  c',
    'say \\""" and \\n { # "online" ',
  ])('%j reaches the server as graphql-js reads it', async (raw) => {
    const { client, server } = createApp();
    for (const query of [
      `{ echo(value: """${raw}""") }`,
      `query ($text: JSON = """${raw}""") { echo(value: $text) }`,
    ]) {
      const { data } = await server.execute({ query });
      for (const document of [query, parse(query)])
        expect((await client.fetch(document, { forceFetch: true })).data).toEqual(data);
    }
  });

  it('does not move the place of a later syntax error', () => {
    const { error } = createApp().client.query('{\n online: echo(value: """\n   a\n """)\n  ) }');
    expect(error.message).toMatch('at line 5,');
  });
});

describe('fragments that share a fragment', () => {
  const diamonds = (type, left, right) =>
    times(30, (n) => {
      const next = `...F${n + 1}`;
      return `fragment F${n} on ${type} { ...L${n} ...R${n} }
        fragment L${n} on ${type} { ${left(next)} } fragment R${n} on ${type} { ${right(next)} }`;
    }) + ` fragment F30 on ${type} { id }`;
  const schema = buildSchema(
    'type Link { id: ID, a: Int, b: Int, next: Link } type Query { link: Link }',
  );
  const link = { id: '1', a: 1, b: 2, next: () => link };
  const backend = { schema, rootValue: { link } };

  it.each([
    ['side by side', (next) => `a ${next}`, (next) => `b ${next}`],
    ['under a field', (next) => `a next { ${next} }`, (next) => `next { b ${next} }`],
  ])('%s are sent once, however many ways lead to it', async (_, left, right) => {
    const { client, sent } = createApp({ backend });
    const query = `{ link { ...F0 } } ${diamonds('Link', left, right)}`;
    // graphql 17 runs such a document, but gives up on validating it.
    const { data } = execute({ ...backend, document: parse(query) });
    expect((await client.fetch(query)).data).toEqual(data);
    expect(sent()[0].length).toBeLessThan(1000);
  });

  it.each([
    '{ link { ...A @skip(if: true) ...A } }',
    '{ link @skip(if: true) { ...A } link { ...A } }',
    '{ link { ... @include(if: false) { next { ...A } } next { ...A } } }',
  ])('keep a spread whose earlier twin is left out: %s', async (operation) => {
    const { client, server } = createApp({ backend });
    const query = `${operation} fragment A on Link { a }`;
    expect((await client.fetch(query)).data).toEqual((await server.execute({ query })).data);
  });

  it.each([
    [/longer than 1000000/, `{ link { id } } #${'x'.repeat(1e6)}`],
    [/deeper than 512/, `{ link ${'{ next '.repeat(50_000)}`],
    [
      /deeper than 512/,
      `{ link { ...F0 } } ${times(9000, (n) => `fragment F${n} on Link { ...F${n + 1} }`)}`,
    ],
    [
      /over 50000 selections/,
      `{ link { ...F0 } } ${diamonds(
        'Link',
        (it) => `x: next { ${it} }`,
        (it) => `y: next { ${it} }`,
      )}`,
    ],
  ])('are refused in a document that is %s', async (message, query) => {
    const { client, server } = createApp({ backend });
    const { error } = await client.fetch(query);
    expect(error).toMatchObject({ code: 'bad-document', message: expect.stringMatching(message) });
    expect(server.requests).toEqual([]);
  });
});

describe('a server that is newer than the client schema', () => {
  const schemaWith = (sizes, members, more = '') =>
    buildSchema(`
      enum Size { ${sizes} }
      interface Priced { price: Int! }
      type Shirt implements Priced { id: ID!, price: Int!, size: Size }
      type Voucher { id: ID! }
      ${more}
      union Line = ${members}
      type Query { cart: [Line!]!, priced: [Priced!]!, stock(sizes: [Size!]): String }`);
  const shirt = { __typename: 'Shirt', id: 's', price: 9, size: 'XL' };
  const hat = { __typename: 'Hat', price: 4 };

  function createOldApp() {
    const { transport } = createServer({
      schema: schemaWith(
        'S XL',
        'Shirt | Voucher | Hat',
        'type Hat implements Priced { price: Int! }',
      ),
      rootValue: {
        cart: [shirt, { __typename: 'Voucher', id: 'v' }, hat],
        priced: [shirt, hat],
        stock: ({ sizes }) => sizes.join(),
      },
    });
    const backend = { schema: schemaWith('S', 'Shirt') };
    return createApp({ backend, client: { httpTransport: transport } });
  }

  it('takes back an enum value that it gave', async () => {
    const { client } = createOldApp();
    const { data } = await client.fetch('{ cart { ... on Shirt { size } } }');
    const stock = (sizes) =>
      client.fetch('query ($sizes: [Size!]) { stock(sizes: $sizes) }', { variables: { sizes } });
    expect((await stock([data.cart[0].size])).data).toEqual({ stock: 'XL' });
    expect((await stock([1])).error.code).toBe('bad-variables');
  });

  it.each([
    ['{ cart { ... on Shirt { price } } }', [{ price: 9 }, {}, {}]],
    ['{ cart { ... on Priced { price } } }', [{ price: 9 }, { price: null }, { price: 4 }]],
    ['{ priced { price } }', [{ price: 9 }, { price: 4 }]],
  ])('may answer %s with new members', async (query, items) => {
    const { client } = createOldApp();
    const { data, error } = await client.fetch(query);
    expect([Object.values(data)[0], error]).toEqual([items, undefined]);
    expect(client.query(query).status).toBe('complete');
  });
});

describe('what the client cannot read as graphql-js does is refused by name', () => {
  const name = (value) => ({ kind: 'Name', value });
  const options = { allowLegacyFragmentVariables: true, experimentalFragmentArguments: true };
  const withFragment = (declared) =>
    parse(
      `query ($size: JSON) { ...Icon } fragment Icon(${declared}) on Query { echo(value: $size) }`,
      options,
    );
  // graphql 16 cannot parse `...Icon(size: 16)`, so the spread gets the node that 17 gives it.
  const passing = withFragment('$size: JSON');
  passing.definitions[0].selectionSet.selections[0].arguments = [
    { kind: 'FragmentArgument', name: name('size'), value: { kind: 'IntValue', value: '16' } },
  ];

  it.each([
    ['in fragment Icon: fragment arguments are not supported', passing],
    ['in fragment Icon: fragment arguments are not supported', withFragment('$size: JSON = 16')],
    ['ObjectTypeDefinition', parse('{ grid } type Icon { size: Int }')],
    ['at $__proto__: JavaScript reserves', 'query ($__proto__: JSON) { echo(value: $__proto__) }'],
    ['syntax error near "cho(value', '{ echo(value: "\\u{110000}") }'],
    ['expected Int', '{ list(first: 1e999) { id } }'],
  ])('%s', async (message, document) => {
    const { client, server } = createApp();
    const { error } = await client.fetch(document, { variables: { size: 900 } });
    expect(error).toMatchObject({
      code: 'bad-document',
      message: expect.stringContaining(message),
    });
    expect(server.requests).toEqual([]);
  });

  it("but a variable that a fragment only lists is the operation's", async () => {
    const reply = await createApp().client.fetch(withFragment('$size: JSON'), {
      variables: { size: 900 },
    });
    expect(reply.data).toEqual({ echo: 900 });
  });
});

it('keeps apart two ids that differ only past the digits that JavaScript holds', async () => {
  const { client, db } = createApp();
  const ids = ['9007199254740992', '9007199254740993'];
  db.posts = ids.map((id) => ({ id }));
  for (const id of ids) {
    const queries = [
      `{ post(id: ${id}) { id } }`,
      `query ($id: ID = ${id}) { post(id: $id) { id } }`,
    ];
    for (const query of queries)
      expect((await client.fetch(query, { forceFetch: query.includes('$') })).data).toEqual({
        post: { id },
      });
  }
});
