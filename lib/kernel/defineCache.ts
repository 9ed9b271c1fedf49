import { getOwn, type Fields } from '../common/json';
import { checkLifetime, checkOptions } from '../common/options';
import type { Driver } from '../drivers/driver';
import { keyDriver, type KeyDriver } from '../drivers/keyDriver';
import type { WrapDriver } from '../drivers/wrapDriver';
import { createActions, type CacheActions } from './actions';
import { checkTagOptions } from './definition/checkTypes';
import { createDefinition } from './definition/createDefinition';
import { connectTypes, declareType, type TypeOptions } from './definition/declareTypes';
import { DEFINITION, type Definition } from './definition/definition';
import { distinctLifetimes } from './definition/lifetimes';
import type { Id } from './records/keys';
import type { Shape } from './records/shape';
import { hashOf } from './records/table';
import type { Entity, TypeName } from './typing';
import { coreWriters } from './write/writers';

export interface TypeConfig<T, Name extends string> {
  /** The id field, or a function that gives the id. The default is `'id'`. */
  id?: (keyof T & string) | ((entity: T) => Id | null | undefined);
  /**
   * Turns an entity as the server sends it into `T`, before its id is read. Annotate `incoming`
   * with the server's type. Entities in its links are transformed afterwards, by their own types.
   */
  transform?(incoming: unknown): Transformed<T>;
  /** The fields that hold other entities. */
  links?: { [Field in keyof T]?: Shape<Name> };
  /** For a link, the link of its target that points back. Declare it on either side. */
  inverse?: { [Field in keyof T]?: keyof Linked<T[Field]> & string };
  /** The links whose targets are deleted with this entity. */
  cascade?: readonly (keyof T & string)[];
  /** How long the entity stays fresh, in ms. */
  ttl?: number;
  fieldTtl?: { [Field in keyof T]?: number };
}

type Transformed<T> = {
  [Field in keyof T]?: NonNullable<T[Field]> extends object ? unknown : T[Field];
};

type Linked<T> = unknown extends T
  ? Record<string, unknown>
  : T extends readonly (infer Item)[]
    ? NonNullable<Item>
    : NonNullable<T>;

type TypeOf<Name> =
  | Readonly<Record<string, Name>>
  | ((object: Record<string, unknown>, names: readonly Name[]) => Name | undefined);

export interface CacheConfig<Entities, D> {
  types: {
    [Name in keyof Entities]: NoInfer<TypeConfig<Entity<Entities, Name>, TypeName<Entities>>>;
  };
  /** The default is `keyDriver('cache')`. */
  driver?: D;
  /** The default lifetime of every type and result, in ms. The default is for ever. */
  ttl?: number;
  /** The field that tells the members of a union apart. The default is `'__typename'`. */
  typeField?: string;
  /**
   * For a server whose tags are not the types' names: a table from each value of `typeField` to its
   * type, or a function that picks one of the union's `names`.
   */
  typeOf?: NoInfer<TypeOf<TypeName<Entities>>>;
  /** Needed only to tell apart two caches in one store that have the same types and driver. */
  name?: string;
}

export interface Cache<Entities = Record<string, unknown>, D = unknown> {
  readonly actions: CacheActions<Entities>;
  readonly driver: D;
}

/** Describes a cache: its entity types and their links. It holds no data, so stores can share it. */
export function defineCache<Entities>(
  config: CacheConfig<Entities, KeyDriver<'cache'>>,
): Cache<Entities, KeyDriver<'cache'>>;
export function defineCache<Entities>(
  config: CacheConfig<Entities, WrapDriver>,
): Cache<Entities, WrapDriver>;
export function defineCache<Entities, D extends Driver = Driver>(
  config: CacheConfig<Entities, D>,
): Cache<Entities, D>;
export function defineCache<Entities>(
  config: CacheConfig<Entities, Driver>,
): Cache<Entities, Driver> {
  checkOptions(config, 'defineCache()', ['types', 'driver', 'ttl', 'typeField', 'typeOf', 'name']);
  const { driver = keyDriver('cache'), typeField = '__typename', typeOf = {} } = config;
  checkOptions(config.types, 'types');
  const ttl = checkLifetime(config.ttl, 'ttl');
  const types = Object.entries(config.types).map(([name, given]) =>
    declareType(name, given as TypeOptions, ttl),
  );
  const byName = new Map(types.map((type) => [type.name, type]));
  const names = [...byName.keys()].sort().join(', ');
  const place = String((driver as Partial<KeyDriver>).key);

  const definition = createDefinition(
    {
      name: config.name ?? hashOf(`${place} ${names}`).toString(36),
      driver,
      typeField,
      typeOf: (typeof typeOf === 'function'
        ? typeOf
        : (object: Fields) => getOwn(typeOf, String(object[typeField]))) as Definition['typeOf'],
      ttl,
      lifetimes: distinctLifetimes([ttl, ...types.flatMap((type) => type.lifetimesOf({}))]),
      writers: coreWriters(),
      findType: (name) => byName.get(name),
    },
    `Add it to the cache's types, or use one of: ${names}.`,
  );
  connectTypes(definition, types);
  checkTagOptions(definition, typeOf);

  const cache = { actions: createActions<Entities>(definition), driver, [DEFINITION]: definition };
  return cache;
}
