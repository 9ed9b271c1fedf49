import { readFileSync } from 'node:fs';
import { buildSchema, getIntrospectionQuery, graphqlSync, introspectionFromSchema } from 'graphql';
import { transformSchema } from 'redux-strata/graphql';
import { describe, expect, it } from 'vitest';
import { readSchema } from '../../lib/graphql/schema/readSchema';
// Users have committed files like this one. Never regenerate it.
import stored from './schema-format-1.json';

const shelter = readFileSync(new URL('support/shelter.graphql', import.meta.url), 'utf8');
const introspect = (text = shelter) => introspectionFromSchema(buildSchema(text));

describe('transformSchema', () => {
  it('gives plain JSON, with or without the data envelope', () => {
    expect(transformSchema(introspect())).toStrictEqual(stored);
    expect(transformSchema({ data: introspect() })).toStrictEqual(stored);
  });

  it('drops descriptions and keeps what is deprecated', () => {
    const schema = transformSchema(introspect());
    expect(JSON.stringify(schema)).not.toMatch(/tiger|nine|__Schema|internal/);
    expect(schema.objects.Cat.lives).toBe('Int');
    expect(schema.enums.Order).toEqual(['NEWEST', 'OLDEST']);
  });

  it('gives the same text in whatever order the server lists its types', () => {
    const reversed = introspect();
    reversed.__schema.types.reverse();
    expect(JSON.stringify(transformSchema(reversed))).toBe(JSON.stringify(stored));
  });

  it('keeps an argument optional when graphql-js cannot print its default', () => {
    const schema = buildSchema('scalar JSON type Query { a(b: JSON! = { c: 1 }): Int }');
    const result = graphqlSync({ schema, source: getIntrospectionQuery() });
    const { args } = readSchema(transformSchema(result)).field('Query', 'a');
    expect(args.get('b').required).toBe(false);
  });

  it.each(['{"c"=>1}', '2020-01-31', 'two words', '$b', ''])(
    'keeps an argument optional when its default is %j, which is not GraphQL',
    (literal) => {
      const result = introspect('type Query { a(b: Int! = 1): Int }');
      result.__schema.types[0].fields[0].args[0].defaultValue = literal;
      expect(transformSchema(result).objects.Query.a.args).toEqual({ b: { type: 'Int!' } });
    },
  );

  const broken = (change) => {
    const result = introspect('type Query { a: Int }');
    change(result.__schema.types[0], result.__schema);
    return result;
  };
  it.each([
    [undefined, 'but got undefined'],
    ['type Query', 'but got the text "type Query"'],
    [{ errors: [{ message: 'Introspection is off.' }] }, 'Introspection is off.'],
    [broken((query) => delete query.fields), 'a list of fields of Query'],
    [broken((query) => delete query.fields[0].type), 'a type for Query.a'],
    [broken((query) => (query.fields[0].type.name = 'Gone')), 'listed types for Query.a'],
    [broken((query) => (query.name = 'Query ')), 'a GraphQL name'],
    [broken((query) => (query.kind = 'object')), 'a kind such as'],
    [broken((_, schema) => delete schema.queryType), 'the query root'],
  ])('says what is wrong with a bad result (%#)', (input, message) => {
    expect(() => transformSchema(input)).toThrow(/\[bad-introspection\]/);
    expect(() => transformSchema(input)).toThrow(message);
  });
});

describe('a stored schema of format 1', () => {
  const schema = readSchema(stored);

  it('names its roots and the kind of each type', () => {
    expect(schema.roots).toEqual({ query: 'Reads', mutation: 'Writes', subscription: 'Feeds' });
    const names = ['Cat', 'Animal', 'Found', 'Filter', 'Order', 'DateTime'];
    const kinds = names.map((name) => schema.type(name).kind);
    expect(kinds).toEqual(['object', 'interface', 'union', 'input', 'enum', 'scalar']);
    expect(schema.type('Order').enumValues.has('OLDEST')).toBe(true);
    expect([schema.type('Pick').oneOf, schema.type('Filter').oneOf]).toEqual([true, false]);
  });

  it('tells which object types a fragment matches', () => {
    expect([...schema.type('Animal').possibleTypes]).toEqual(['Cat', 'Dog']);
    expect([...schema.type('Found').possibleTypes]).toEqual(['Cat', 'Dog', 'Keeper']);
    expect([...schema.type('Cat').possibleTypes]).toEqual(['Cat']);
  });

  it('unpacks nested lists', () => {
    expect(schema.field('Dog', 'toys').type).toMatchObject({
      text: '[[Toy!]]!',
      name: 'Toy',
      nonNull: true,
      item: { nonNull: false, item: { text: 'Toy!', nonNull: true, item: undefined } },
    });
  });

  it('tells required inputs from defaulted ones', () => {
    const { args } = schema.field('Reads', 'animals');
    const defaults = [...args.values()].map((arg) => arg.defaultValue);
    expect(defaults).toEqual([10, null, { order: 'OLDEST', tags: ['café'] }]);
    expect(schema.field('Filter', 'order').required).toBe(false);
    expect(schema.field('DonateInput', 'cents').required).toBe(true);
    expect(schema.directive('upper').get('locale').defaultValue).toBe('EN');
  });

  it('knows __typename wherever it can be selected', () => {
    expect(schema.field('Found', '__typename').type.text).toBe('String!');
    expect(schema.field('Filter', '__typename')).toBeUndefined();
  });

  it('unpacks a type once', () => {
    expect(schema.type('Cat')).toBe(schema.type('Cat'));
  });
});

describe('opening a client schema', () => {
  it.each(['constructor', 'toString', '__proto__'])('finds no "%s" where there is none', (name) => {
    const schema = readSchema(stored);
    expect(
      schema.type(name) ?? schema.field('Cat', name) ?? schema.directive(name),
    ).toBeUndefined();
  });

  it('finds a type and a field that are named "constructor"', () => {
    const text = 'type constructor { constructor: Int } type Query { a: constructor }';
    const schema = readSchema(transformSchema(introspect(text)));
    expect(schema.field('constructor', 'constructor').type.name).toBe('Int');
  });

  it('asks for an upgrade when the format is newer', () => {
    expect(() => readSchema({ format: 2 })).toThrow(/\[unknown-format\].*format 2. Upgrade/);
  });

  it.each([undefined, introspect(), { format: 1 }])('refuses anything else (%#)', (value) => {
    expect(() => readSchema(value)).toThrow(/\[bad-schema\].*transformSchema/);
  });
});
