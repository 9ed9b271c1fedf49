import type { Id } from '../../plugin';
import type { PaginationWords } from '../model';
import type { ClientSchema } from '../schema/clientSchema';

export interface GraphQLTypeConfig {
  /** Several make a composite id, and none the type's only object. Null keeps its objects embedded. */
  idFieldName?: string | readonly string[] | null;
  /** Computes the id from those fields. */
  id?(fields: never): Id | null | undefined;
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
  /** By root field that finds entities by id: the argument that holds it, or a function of them all. */
  lookups?: Record<string, string | ((args: never) => Id | readonly Id[] | null | undefined)>;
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
