import { valueFromASTUntyped, type OperationDefinitionNode } from '@0no-co/graphql.web';
import { isObject, MAX_DEPTH, setOwn, type Fields } from '../../common/json';
import { parseText } from '../syntax/parseText';
import { toJson } from '../values';
import { SCHEMA_FORMAT, type ClientSchema, type StoredInputs } from './clientSchema';
import { badIntrospection, checkName, namedList, openIntrospection } from './introspection';
import { keepDigits } from './keepDigits';

const IN_DOCUMENTS = /^(QUERY|MUTATION|SUBSCRIPTION|FIELD|VARIABLE_DEFINITION)$|FRAGMENT/;

/** Turns an introspection result, with or without its `data` envelope, into a client schema. */
export function transformSchema(introspection: unknown): ClientSchema {
  const { schema, unprintable } = openIntrospection(introspection);
  const types = namedList(schema.types, 'types').filter(({ name }) => !name.startsWith('__'));
  // Servers list types in any order. Sorting keeps a committed file from changing for nothing.
  types.sort((a, b) => (a.name < b.name ? -1 : 1));
  const known = new Set(types.map(({ name }) => name));

  function printType(type: unknown, place: string, depth = 0): string {
    if (!isObject(type) || depth > MAX_DEPTH) throw badIntrospection(`a type for ${place}`, type);
    if (type.kind === 'NON_NULL') return `${printType(type.ofType, place, depth + 1)}!`;
    if (type.kind === 'LIST') return `[${printType(type.ofType, place, depth + 1)}]`;
    const name = checkName(type.name, `the type of ${place}`);
    if (known.has(name) || name.startsWith('__')) return name;
    throw badIntrospection(`one of the listed types for ${place}`, name);
  }

  const storeInputs = (list: unknown, owner: string): StoredInputs =>
    byName(namedList(list, `input values of ${owner}`), (input) => {
      const type = printType(input.type, `${owner}.${input.name}`);
      const hasDefault = input.defaultValue != null || unprintable.has(input);
      return hasDefault ? { type, ...readDefault(input.defaultValue) } : type;
    });

  const storeFields = (owner: Fields) =>
    byName(namedList(owner.fields, `fields of ${owner.name}`), (field) => {
      const place = `${owner.name}.${field.name}`;
      const type = printType(field.type, place);
      const args = storeInputs(field.args, place);
      return Object.keys(args).length > 0 ? { type, args } : type;
    });

  const roots: ClientSchema['roots'] = { query: printType(schema.queryType, 'the query root') };
  for (const operation of ['mutation', 'subscription'] as const) {
    const root = schema[`${operation}Type`];
    if (root) roots[operation] = printType(root, `the ${operation} root`);
  }

  const directives = namedList(schema.directives ?? [], 'directives').filter(
    ({ locations }) => !Array.isArray(locations) || locations.some((at) => IN_DOCUMENTS.test(at)),
  );
  const stored: ClientSchema = {
    format: SCHEMA_FORMAT,
    roots,
    objects: {},
    interfaces: {},
    possibleTypes: {},
    inputs: {},
    oneOf: [],
    enums: {},
    scalars: [],
    directives: byName(directives, ({ name, args }) => storeInputs(args, `@${name}`)),
  };

  for (const type of types) {
    const { name, kind } = type;
    if (kind === 'SCALAR') stored.scalars.push(name);
    else if (kind === 'OBJECT') stored.objects[name] = storeFields(type);
    else if (kind === 'ENUM') {
      stored.enums[name] = namedList(type.enumValues, `values of ${name}`).map((one) => one.name);
    } else if (kind === 'INPUT_OBJECT') {
      stored.inputs[name] = storeInputs(type.inputFields, name);
      if (type.isOneOf) stored.oneOf.push(name);
    } else if (kind === 'INTERFACE' || kind === 'UNION') {
      if (kind === 'INTERFACE') stored.interfaces[name] = storeFields(type);
      const members = namedList(type.possibleTypes, `possible types of ${name}`);
      stored.possibleTypes[name] = members.map((member) => printType(member, name)).sort();
    } else throw badIntrospection(`a kind such as "OBJECT" for the type ${name}`, kind);
  }
  return stored;
}

function byName<Item extends { name: string }, T>(items: Item[], store: (item: Item) => T) {
  const stored: Record<string, T> = {};
  for (const item of items) setOwn(stored, item.name, store(item));
  return stored;
}

function readDefault(literal: unknown): { default?: unknown } {
  const parsed = typeof literal === 'string' && parseText(`query ($a: A = ${literal}\n) { a }`);
  // Some servers print defaults in their own language. The client can do without the value.
  if (typeof parsed !== 'object') return {};
  const [variable] = (parsed.definitions[0] as OperationDefinitionNode).variableDefinitions!;
  // The parser's objects have no prototype; the round trip makes them plain.
  return { default: toJson(valueFromASTUntyped(keepDigits(variable!.defaultValue!))) };
}
