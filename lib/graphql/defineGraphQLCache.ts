import { StrataError } from '../common/errors';
import { checkOptions } from '../common/options';
import {
  DEFINITION,
  expiryActions,
  feature,
  keyDriver,
  listEdits,
  paging,
  plugIn,
  renames,
  requests,
  restoring,
  transactions,
  type Cache,
  type CacheAction,
  type CacheActions,
  type Driver,
  type KeyDriver,
  type RestoringPorts,
} from '../plugin';
import type { GraphQLCacheConfig } from './cache/config';
import { createModel } from './cache/createModel';
import { placeOf } from './document/fieldKey';
import { textOf, type Document, type Variables } from './document/parseDocument';
import { MODEL, ROOT_ID } from './model';
import { keepPages } from './paging/keepPages';
import { toJson } from './values';
import { writeAction } from './write/actions';
import { createWriters } from './write/writers';

export interface GraphQLCache<Entities = Record<string, unknown>, D = unknown> extends Cache<
  Entities,
  D
> {
  readonly actions: CacheActions<Entities> & {
    /** Stores `data` as an answer to a document. Fields that it lacks are left as they are. */
    write<Vars = Variables>(options: {
      document: Document<unknown, Vars>;
      data: object;
      variables?: NoInfer<Vars>;
      operationName?: string;
    }): CacheAction;
  };
  /** The entity that holds the fields of the query root, as the `parent` of a list action. */
  readonly root: { type: string; id: string };
  /** The name under which a field with arguments is stored, as the `path` of a list action. */
  fieldKey(type: string, field: string, args?: Variables): string;
}

const OPTIONS =
  'schema idFieldName types lookups ttl ttlFieldName paginationWords coerceTypes driver name';

/** Describes a cache whose types and links come from a GraphQL schema. It holds no data. */
export function defineGraphQLCache<
  Entities = Record<string, unknown>,
  D extends Driver = KeyDriver<'cache'>,
>(config: GraphQLCacheConfig<D>): GraphQLCache<Entities, D> {
  checkOptions(config, 'defineGraphQLCache()', OPTIONS.split(' '));
  const driver = config.driver ?? (keyDriver('cache') as Driver as D);
  const model = createModel(config, driver);
  const { definition, schema } = model;
  // A schema states no inverses or cascades, and `cycles()` follows only links that a config names.
  const actions: unknown = plugIn(definition, [
    ...[expiryActions(), requests(), transactions(), listEdits(), paging(), renames(), restoring()],
    feature<'graphql', RestoringPorts>({
      name: 'graphql',
      ports: { keepPages },
      writers: (beneath) => createWriters(beneath, model),
    }),
  ]);

  const cache: GraphQLCache<Entities, D> = {
    driver,
    root: { type: schema.roots.query, id: ROOT_ID },
    actions: {
      ...(actions as CacheActions<Entities>),
      write: ({ document, data, variables = {}, operationName }) =>
        writeAction(model, {
          source: toJson({
            query: textOf(document),
            variables: variables as Variables,
            operationName,
          }),
          data,
          partial: true,
        }),
    },
    fieldKey(type, name, args = {}) {
      const field = schema.field(type, name);
      if (field) return placeOf(model, field, args).key;
      throw new StrataError(
        'bad-option',
        `fieldKey() names ${type}.${name}, which the schema lacks.`,
      );
    },
  };
  return Object.assign(cache, { [DEFINITION]: definition, [MODEL]: model });
}
