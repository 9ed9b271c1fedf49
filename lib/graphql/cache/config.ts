import type { PaginationWords } from '../model';
import type { ClientSchema } from '../schema/clientSchema';

export interface GraphQLTypeConfig {
  /** Null keeps the type's objects embedded in their parents. */
  idFieldName?: string | null;
  /** How long the type's fields stay fresh, in ms. */
  ttl?: number;
  fieldTtl?: Record<string, number>;
}

export interface GraphQLCacheConfig<D> {
  /** From `transformSchema` or the `redux-strata schema` command. */
  schema: ClientSchema;
  /** The default is `'id'`. */
  idFieldName?: string;
  types?: Record<string, GraphQLTypeConfig>;
  /** The default lifetime of every field, in ms. The default is for ever. */
  ttl?: number;
  /** A field by which the server sets an entity's lifetime, in ms. */
  ttlFieldName?: string;
  /** The schema's names for the paging arguments. */
  paginationWords?: Partial<PaginationWords>;
  /** Converts scalars as they are read. `DateTime` becomes a `Date`, unless it is set to null. */
  coerceTypes?: Record<string, ((value: never) => unknown) | null>;
  /** The default is `keyDriver('cache')`. */
  driver?: D;
  /** Needed only to tell apart two GraphQL caches in one store. */
  name?: string;
}
