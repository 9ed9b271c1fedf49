import { describe, StrataError } from '../../common/errors';
import { getOwn, isObject } from '../../common/json';
import {
  SCHEMA_FORMAT,
  type ClientSchema,
  type StoredField,
  type StoredFields,
  type StoredInput,
  type StoredInputs,
} from './clientSchema';
import { parseTypeRef, type TypeRef } from './typeRef';

/** A field, an argument or an input field. */
export interface SchemaField {
  name: string;
  type: TypeRef;
  args: ReadonlyMap<string, SchemaField>;
  /** For an input: it is non-null and has no default, so it must be given. */
  required: boolean;
  /** For an input: its default as the server printed it, not coerced. */
  defaultValue: unknown;
}

export interface SchemaType {
  name: string;
  kind: 'object' | 'interface' | 'union' | 'input' | 'enum' | 'scalar';
  /** True for objects, interfaces and unions: the types that take a selection. */
  composite: boolean;
  /** Fields or input fields, in the server's order, without `__typename`. */
  fields: ReadonlyMap<string, SchemaField>;
  /** The object types that a value of this type can have. For an object type, itself. */
  possibleTypes: ReadonlySet<string>;
  enumValues: ReadonlySet<string>;
  oneOf: boolean;
}

export interface SchemaReader {
  /** A memo for `isNamespace`. */
  readable?: Set<string>;
  roots: ClientSchema['roots'];
  /** When true, an unknown name may exist on the server, and errors should say so. */
  trimmed: boolean;
  type(name: string): SchemaType | undefined;
  /** Also knows `__typename`. */
  field(typeName: string, name: string): SchemaField | undefined;
  /** The arguments of a directive. */
  directive(name: string): ReadonlyMap<string, SchemaField> | undefined;
}

const TABLES = ['roots', 'objects', 'interfaces', 'possibleTypes', 'inputs', 'enums', 'directives'];

/** Opens a client schema. A type is unpacked on first use, so a large schema costs nothing upfront. */
export function readSchema(schema: ClientSchema): SchemaReader {
  checkFormat(schema);
  const typename = readField('__typename', 'String!');
  const type = memoize((name) => readType(schema, name));
  return {
    roots: schema.roots,
    trimmed: !!schema.trimmed,
    type,
    field(typeName, name) {
      const parent = type(typeName);
      return name === typename.name && parent?.composite ? typename : parent?.fields.get(name);
    },
    directive: memoize((name) => {
      const args = getOwn(schema.directives, name);
      return args && readFields(args);
    }),
  };
}

function checkFormat(schema: unknown): void {
  const parts = isObject(schema) ? schema : {};
  if (typeof parts.format === 'number' && parts.format > SCHEMA_FORMAT) {
    throw new StrataError(
      'unknown-format',
      `this version reads client schemas up to format ${SCHEMA_FORMAT}, but got format ${parts.format}. Upgrade redux-strata, or generate the schema again.`,
    );
  }
  const isWhole =
    TABLES.every((name) => isObject(parts[name])) &&
    [parts.oneOf, parts.scalars].every(Array.isArray);
  if (parts.format !== SCHEMA_FORMAT || !isWhole) {
    throw new StrataError(
      'bad-schema',
      `expected a client schema, but got ${describe(schema)}. Make one with transformSchema(introspection) or "redux-strata schema".`,
    );
  }
}

function readType(schema: ClientSchema, name: string): SchemaType | undefined {
  const object = getOwn(schema.objects, name);
  const shared = getOwn(schema.interfaces, name);
  const members = getOwn(schema.possibleTypes, name);
  const input = getOwn(schema.inputs, name);
  const values = getOwn(schema.enums, name);
  const kind =
    (object && 'object') ||
    (shared && 'interface') ||
    (members && 'union') ||
    (input && 'input') ||
    (values && 'enum') ||
    (schema.scalars.includes(name) && 'scalar');
  if (!kind) return undefined;
  return {
    name,
    kind,
    composite: !!(object ?? members),
    fields: readFields(object ?? shared ?? input),
    possibleTypes: new Set(object ? [name] : members),
    enumValues: new Set(values),
    oneOf: schema.oneOf.includes(name),
  };
}

function readFields(stored: StoredFields | StoredInputs = {}): Map<string, SchemaField> {
  return new Map(Object.entries(stored).map(([name, field]) => [name, readField(name, field)]));
}

function readField(name: string, stored: StoredField | StoredInput): SchemaField {
  const isBare = typeof stored === 'string';
  const parts: { type: string; args?: StoredInputs; default?: unknown } = isBare
    ? { type: stored }
    : stored;
  const type = parseTypeRef(parts.type);
  const required = isBare && type.nonNull;
  return { name, type, args: readFields(parts.args), required, defaultValue: parts.default };
}

function memoize<T>(read: (name: string) => T | undefined): (name: string) => T | undefined {
  const known = new Map<string, T>();
  return (name) => {
    let value = known.get(name);
    // Misses are not kept: names also come from answers, and those have no bound.
    if (!value && (value = read(name))) known.set(name, value);
    return value;
  };
}
