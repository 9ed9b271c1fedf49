import { describe, StrataError } from '../common/errors';
import type { Fields } from '../common/json';
import type { Definition, EntityType } from '../plugin';
import type { SchemaReader } from './schema/readSchema';

export interface PaginationWords {
  first: string;
  last: string;
  after: string;
  before: string;
  limit: string;
  offset: string;
}

/** A schema together with a cache's options: all that documents are compiled against. */
export interface Model {
  schema: SchemaReader;
  definition: Definition;
  words: PaginationWords;
  /** The key of the entity that holds the fields of the query root. */
  rootKey: string;
  ttlFieldName: string | undefined;
  coercions: ReadonlyMap<string, (value: never) => unknown>;
  /** The fields that make an id. Undefined for a type whose objects stay embedded in their parents. */
  idFieldsOf(typeName: string): readonly string[] | undefined;
  /** The field that is the id by itself, if one is. */
  idFieldOf(typeName: string): string | undefined;
  /** The id that those fields give. Undefined if one has no value. */
  idOf(typeName: string, object: Fields): unknown;
  /** By root field: the argument that holds the id or ids, or a function that finds them. */
  lookups: ReadonlyMap<string, string | ((args: Fields) => unknown)>;
  /** The marks that can make a count stale. Any other would only have readers read again. */
  usefulMarks(): ReadonlySet<string>;
  /** Those that can make a page stale. */
  pagedMarks(): ReadonlySet<string>;
  /** How the kernel sees an object type, an interface or a union. */
  entityType(name: string): EntityType;
}

export const ROOT_ID = 'root';

/** Hides the model on a cache. */
export const MODEL = Symbol.for('redux-strata/model');

/** The object types that a value of the named type can have. */
export const possibleTypes = ({ schema }: Model, name: string): string[] => [
  ...(schema.type(name)?.possibleTypes ?? []),
];

export function modelOf(cache: unknown): Model {
  const model = (cache as { [MODEL]?: Model } | undefined)?.[MODEL];
  if (model) return model;
  throw new StrataError(
    'bad-cache',
    `expected a GraphQL cache, but got ${describe(cache)}. Pass what defineGraphQLCache() returned.`,
  );
}
