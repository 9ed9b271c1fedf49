import { describe, StrataError } from '../../common/errors';
import type { Fields } from '../../common/json';
import { checkFunction, checkLifetime, checkOptions } from '../../common/options';
import {
  createDefinition,
  distinctLifetimes,
  entityKey,
  memo,
  type Driver,
  type EntityType,
} from '../../plugin';
import { ROOT_ID, type Model } from '../model';
import { pagedMarks, usefulMarks } from '../paging/counts';
import { entityIn } from '../paging/run';
import { readSchema, type SchemaReader } from '../schema/readSchema';
import type { GraphQLCacheConfig } from './config';
import { allLifetimes, createEntityType, type Lifetimes } from './entityTypes';
import { createIdentity, type IdOptions } from './identity';
import { findUnread } from './unreadFields';

const WORDS = {
  first: 'first',
  last: 'last',
  after: 'after',
  before: 'before',
  limit: 'limit',
  offset: 'offset',
};

const fail = (message: string) => new StrataError('bad-definition', message);

export function createModel(config: GraphQLCacheConfig<unknown>, driver: Driver): Model {
  const { idFieldName = 'id', types = {}, paginationWords = {}, ttlFieldName } = config;
  const schema = readSchema(config.schema);
  const ttl = checkLifetime(config.ttl, 'ttl');
  checkOptions(paginationWords, 'paginationWords', Object.keys(WORDS));
  if (typeof idFieldName !== 'string') {
    throw fail(
      `idFieldName must be a field name, but got ${describe(idFieldName)}. For one type, set types.<Type>.idFieldName.`,
    );
  }

  const configured = new Map(
    Object.entries(checkOptions(types, 'types')).map(([name, given]) => [
      name,
      checkType(schema, name, given),
    ]),
  );
  const entityTypes = new Map<string, EntityType>();
  const lifetimes = [ttl, ...[...configured.values()].flatMap(allLifetimes)];

  const definition = createDefinition(
    {
      name: config.name ?? 'graphql',
      driver,
      typeField: '__typename',
      ttl,
      // The server may give any lifetime, however short.
      lifetimes: distinctLifetimes(ttlFieldName ? [0, ...lifetimes] : lifetimes),
      findType: (name) =>
        schema.type(name)?.kind === 'object' ? model.entityType(name) : undefined,
      entityIn,
      findUnread: (state, cutoff, held) => findUnread(model, state, cutoff, held),
    },
    'Use the name of an object type in the schema.',
  );

  const model: Model = {
    schema,
    definition,
    words: { ...WORDS, ...paginationWords },
    rootKey: entityKey(schema.roots.query, ROOT_ID),
    ttlFieldName,
    coercions: checkCoercions(config.coerceTypes),
    ...createIdentity(schema, idFieldName, configured, config.lookups),
    usefulMarks: () => memo(definition, 'usefulMarks', () => usefulMarks(model, config.schema)),
    pagedMarks: () => memo(definition, 'pagedMarks', () => pagedMarks(model, config.schema)),
    entityType(name) {
      let type = entityTypes.get(name);
      if (!type) entityTypes.set(name, (type = createEntityType(model, name, configured)));
      return type;
    },
  };
  return model;
}

function checkType(schema: SchemaReader, name: string, given: unknown): Lifetimes & IdOptions {
  const path = `types.${name}`;
  if (schema.type(name)?.kind !== 'object')
    throw fail(`${path} names no object type of the schema.`);
  const options = checkOptions(given, path, ['idFieldName', 'id', 'ttl', 'fieldTtl']);
  const { idFieldName, id } = options as IdOptions;
  if (id !== undefined) checkFunction(id, `${path}.id`);
  const ttl = options.ttl === undefined ? undefined : checkLifetime(options.ttl, `${path}.ttl`);
  const fieldTtl = new Map<string, number>();
  for (const [field, value] of Object.entries(
    checkOptions(options.fieldTtl ?? {}, `${path}.fieldTtl`),
  ))
    if (value !== undefined) fieldTtl.set(field, checkLifetime(value, `${path}.fieldTtl.${field}`));

  const stray = [idFieldName, ...fieldTtl.keys()]
    .flat()
    .find((it) => it != null && !schema.field(name, it));
  if (stray) throw fail(`${path} names "${stray}", which is no field of ${name}.`);
  return { idFieldName, id, ttl, fieldTtl };
}

function checkCoercions(given: Fields = {}): Model['coercions'] {
  const DateTime = (value: string | number) => new Date(value);
  const entries = Object.entries({ DateTime, ...checkOptions(given, 'coerceTypes') });
  for (const [name, coerce] of entries) {
    if (coerce === null || typeof coerce === 'function') continue;
    throw fail(`coerceTypes.${name} must be a function or null, but got ${describe(coerce)}.`);
  }
  return new Map(entries.filter(([, coerce]) => coerce));
}
