import { extendSchema, GraphQLScalarType, GraphQLSchema } from 'graphql';
import { parse, parseValue, valueFromASTUntyped } from 'graphql';

// Schemas and documents in the odder spellings that GraphQL allows. Each pool is small, so that
// values meet their own defaults and each other in the cache.

const NAMES = [
  'nullsLast',
  'trueColor',
  'false_',
  'online',
  'on',
  'query',
  'constructor',
  '_0mask0_x',
  'e1',
];
const VARIABLES = [...NAMES, 'null', 'toString'];
const IGNORED = [
  '',
  '',
  '',
  ' ',
  ' ',
  ',',
  '\t',
  '\r',
  '\r\n',
  '\ufeff',
  '# "{\n',
  '#\u2028"""\r',
  '#\0 nulls\n',
];
const STRING_PARTS = [
  'a',
  ' ',
  '\t',
  '#',
  '{',
  'é😀',
  '\u2028',
  '\0',
  'nullable',
  '_0mask0_',
  '\\"',
  '\\\\',
  '\\/',
  '\\n',
  '\\u00e9',
  '\\u{1F600}',
  '\\u{22}',
  '\\uD83D\\uDE00',
  '\\\\u{41}',
];
const BLOCK_PARTS = [
  'a',
  ' ',
  '\t',
  '\n',
  '\r\n',
  '\n  ',
  '" ',
  '\\"""',
  '\\n',
  '\\u{41}',
  '#',
  '\u2028',
];
const LONG = ['9007199254740992', '9007199254740993', '-12345678901234567890123'];
const SMALL = ['0', '-0', '7', '-7'];
const TYPES = ['Int', 'Float', 'String', 'Boolean', 'ID', 'Long', 'JSON', 'nullish', 'trueFilter'];

/** For numbers that JavaScript cannot hold. It takes them as digits or as text. */
const Long = new GraphQLScalarType({
  name: 'Long',
  parseValue: String,
  parseLiteral: ({ value }) => value,
});

const isWord = (text) => /\w/.test(text);
const sorted = (_, value) =>
  value?.constructor === Array || Object(value) !== value
    ? value
    : Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));

/** A schema whose fields answer with their arguments, and a maker of operations on it. */
export function randomSyntax(random) {
  const chance = (odds) => random() < odds;
  const pick = (items) => items[Math.floor(random() * items.length)];
  const some = (items, odds = 0.5) => items.filter(() => chance(odds));
  const upTo = (most, make) => Array.from({ length: Math.floor(random() * (most + 1)) }, make);

  /** Joins tokens with whatever may stand between them. */
  const spell = (tokens) =>
    tokens.flat(Infinity).reduce((text, token) => {
      const wouldFuse =
        (isWord(text.at(-1)) && isWord(token[0])) || /(^|[^"])""$/.test(text.slice(-3));
      return text + (pick(IGNORED) || (wouldFuse ? ' ' : '')) + token;
    });

  const strings = Array.from({ length: 4 }, (_, index) =>
    index % 2
      ? `"""${upTo(4, () => pick(BLOCK_PARTS)).join('')}"""`
      : `"${upTo(3, () => pick(STRING_PARTS)).join('')}"`,
  );
  const wrap = (name) => pick([name, name, name, `[${name}]`, `[[${name}!]]`]);
  // graphql-js itself finds an inherited `constructor` where an input lacks one.
  const filter = some(
    NAMES.filter((it) => !(it in {})),
    0.3,
  )
    .concat('a')
    .map((name) => ({ name, type: wrap(pick(TYPES.slice(0, -1))) }));

  function literal(type, variable, depth = 0) {
    const inner = (of) => literal(of, variable, depth + 1);
    if (variable && chance(0.3)) return variable(type);
    if (!type.endsWith('!') && chance(0.15)) return 'null';
    const bare = type.replace(/!$/, '');
    if (bare[0] === '[') {
      if (chance(0.2)) return literal(`${bare.replace(/\W/g, '')}!`, undefined, 2);
      return ['[', upTo(2, () => inner(bare.slice(1, -1))), ']'];
    }
    if (bare === 'trueFilter')
      return ['{', some(filter).map((it) => [it.name, ':', inner(it.type)]), '}'];
    if (bare === 'JSON' && depth < 2 && chance(0.4))
      return chance(0.5)
        ? ['[', upTo(2, () => inner('JSON')), ']']
        : ['{', some([...VARIABLES, '__proto__'], 0.15).map((it) => [it, ':', inner('JSON')]), '}'];
    return pick(
      {
        Int: SMALL,
        Float: [...SMALL, ...LONG, '7.0', '0.7e1', '-7E-1', '1e+2'],
        String: strings,
        Boolean: ['true', 'false'],
        ID: [...SMALL, ...LONG, '"7"', '"-0"', '"9007199254740993"'],
        Long: LONG,
        JSON: ['7', '0.5', 'true', ...strings, ...NAMES.slice(0, 3)],
        nullish: NAMES,
      }[bare],
    );
  }

  const declare = ({ name, type }) => [name, ':', type, chance(0.6) ? ['=', literal(type)] : []];
  const fields = ['nullable', 'onTime', 'fragment'].map((name) => ({
    name,
    args: some(NAMES, 0.15)
      .concat('a')
      .map((it) => ({ name: it, type: wrap(pick(TYPES)) })),
  }));
  const body = spell(
    fields
      .map(({ name, args }) => [name, '(', args.map(declare), ')', ':', 'String'])
      .concat('box: onion'),
  );
  const schema = extendSchema(
    new GraphQLSchema({ types: [Long] }),
    parse(`
    schema { query: Query, mutation: Mutation }
    scalar JSON
    enum nullish { ${NAMES.join(' ')} }
    input trueFilter { ${spell(filter.map(declare))} }
    type onion { ${body} }
    type Query { ${body} }
    type Mutation { ${body} }`),
  );
  const echo = (args) => JSON.stringify(args, sorted);
  const rootValue = Object.fromEntries(fields.map(({ name }) => [name, echo]));
  rootValue.box = rootValue;

  function operation() {
    const kind = chance(0.2) ? 'mutation' : 'query';
    const root = kind === 'query' ? 'Query' : 'Mutation';
    const [declarations, fragments, values] = [[], [], []];
    const free = (pool, count) =>
      pool[(count + offset) % pool.length] + '_'.repeat(count / pool.length);
    const offset = Math.floor(random() * 100);
    let aliases = 0;

    function variable(type) {
      const name = free(VARIABLES, declarations.length);
      const hasDefault = chance(0.5) || (type === 'JSON' && name in {});
      const description = chance(0.1) ? pick(strings) : [];
      declarations.push([
        description,
        '$',
        name,
        ':',
        type.match(/\w+|./g),
        hasDefault ? ['=', literal(type)] : [],
      ]);
      if (chance(0.5) || (!hasDefault && type.endsWith('!'))) values.push([name, type]);
      return ['$', name];
    }

    const condition = () =>
      chance(0.15)
        ? ['@', pick(['skip', 'include']), '(', 'if', ':', literal('Boolean!', variable), ')']
        : [];

    function selection(type, depth) {
      const inner = (of) => selections(of, depth + 1);
      if (depth < 2 && chance(0.15)) return ['box', condition(), inner('onion')];
      if (depth < 2 && chance(0.15))
        return ['...', chance(0.5) ? ['on', type] : [], condition(), inner(type)];
      if (depth < 2 && chance(0.15)) {
        const selected = inner(type);
        const name = free(
          NAMES.filter((it) => it !== 'on'),
          fragments.length,
        );
        fragments.push(['fragment', name, 'on', type, selected]);
        return ['...', name, condition()];
      }
      const { name, args } = pick(fields);
      const given = some(args, 0.6).map((it) => [it.name, ':', literal(it.type, variable)]);
      return [
        free(NAMES, aliases++),
        ':',
        name,
        given.length > 0 ? ['(', given, ')'] : [],
        condition(),
      ];
    }
    const selections = (type, depth) => [
      '{',
      selection(type, depth),
      upTo(2, () => selection(type, depth)),
      '}',
    ];

    const selected = selections(root, 0);
    const head = [chance(0.1) ? pick(strings) : [], kind, chance(0.5) ? pick(NAMES) : []];
    const query = spell([
      head,
      declarations.length > 0 ? ['(', declarations, ')'] : [],
      selected,
      fragments,
    ]);
    return {
      kind,
      query,
      variables: Object.fromEntries(values.map(([name, type]) => [name, valueOf(type)])),
    };
  }

  function valueOf(type) {
    const text = spell([literal(type)]);
    // JSON cannot carry these as numbers, so an app would not give them so.
    if (/\d{16}|-0/.test(text))
      return type.includes('Long') ? (type.includes('[') ? [] : LONG[1]) : valueOf(type);
    return JSON.parse(JSON.stringify(valueFromASTUntyped(parseValue(text))));
  }

  return { schema, rootValue, operation };
}
