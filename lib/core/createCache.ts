import { getOwn, type Fields } from '../common/json';
import { checkLifetime, checkOptions } from '../common/options';
import type { Driver } from '../drivers/driver';
import { keyDriver, type KeyDriver } from '../drivers/keyDriver';
import type { ListActions } from '../features/listEdits/listEdits';
import type { RequestActions } from '../features/requests/requests';
import type { KernelActions } from '../kernel/actions';
import type { CacheWith } from '../kernel/cache';
import { checkTagOptions } from '../kernel/definition/checkTypes';
import { createDefinition } from '../kernel/definition/createDefinition';
import { connectTypes, declareType, type TypeOptions } from '../kernel/definition/declareTypes';
import { DEFINITION, type Definition } from '../kernel/definition/definition';
import {
  checkFeatureList,
  checkFeatures,
  requireFeature,
} from '../kernel/definition/featureChecks';
import { distinctLifetimes } from '../kernel/definition/lifetimes';
import { portsOf } from '../kernel/draft/ports';
import { plugIn, type Feature } from '../kernel/feature';
import { hashOf } from '../kernel/records/table';
import type { Needs, Together } from '../kernel/typing';
import { expiryActions, type ExpiryActions } from '../ttl/actions';
import type { CacheConfig } from './config';

type NamesOf<List extends readonly Feature[]> = NonNullable<List[number]['provides']>['names'];

type ActionsOf<Each> = Each extends Feature<string, infer Actions> ? [Actions] : never;

/** The actions of an app's own features, together. */
type OwnActions<Each> = Together<ActionsOf<Each>> extends [infer All] ? All : unknown;

type TypeNeeds<Has> = Needs<Has, 'relations', 'inverse' | 'cascade'>;

type With<Has, Name, Actions> = Name extends Has ? Actions : unknown;

/** A cache with the features that `Has` names, and the `Own` actions of an app's. */
export interface CreatedCache<
  Entities,
  Has extends string,
  D = unknown,
  Own = unknown,
> extends CacheWith<Entities, Has, D> {
  readonly actions: KernelActions<Entities, Has> &
    ExpiryActions<Entities> &
    With<Has, 'requests', RequestActions<Entities, Has>> &
    With<Has, 'listEdits', ListActions<Entities>> &
    Own;
}

/** The feature behind each action and option that the kernel lacks. */
const ACTIONS = {
  load: 'requests',
  mutate: 'requests',
  insert: 'listEdits',
  move: 'listEdits',
  detach: 'listEdits',
  patch: 'listEdits',
};
const OPTIONS = {
  inverse: 'relations',
  cascade: 'relations',
  append: 'paging',
  paging: 'paging',
  more: 'paging',
  nextPage: 'paging',
  replaces: 'renames',
  'meta.optimistic': 'transactions',
};

/** Describes a cache that has only the given features, so that the others stay out of the bundle. */
export function createCache<
  Entities,
  const List extends readonly Feature[] = [],
  D extends Driver = KeyDriver<'cache'>,
>(
  config: CacheConfig<Entities, D, TypeNeeds<NamesOf<List>>>,
  features?: List,
): CreatedCache<Entities, NamesOf<List>, D, OwnActions<List[number]>>;
export function createCache(
  config: CacheConfig<unknown, Driver>,
  features: readonly Feature[] = [],
) {
  return buildCache('createCache()', config, features);
}

export function buildCache<Entities>(
  maker: string,
  config: CacheConfig<Entities, Driver>,
  features: readonly Feature[],
) {
  checkOptions(config, maker, ['types', 'driver', 'ttl', 'typeField', 'typeOf', 'name']);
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
      findType: (name) => byName.get(name),
    },
    `Add it to the cache's types, or use one of: ${names}.`,
  );
  definition.providers = OPTIONS;
  const actions = plugIn(definition, [expiryActions(), ...checkFeatureList(features, 'plugs')]);
  for (const type of types) checkFeatures(definition, type.config);
  connectTypes(definition, types);
  portsOf({ definition }).readTypes?.(definition, types);
  checkTagOptions(definition, typeOf);

  const refusals = Object.entries(ACTIONS).map(([action, name]) => [
    action,
    () => requireFeature(definition, name, `${action}()`),
  ]);
  return {
    actions: { ...Object.fromEntries(refusals), ...actions },
    driver,
    [DEFINITION]: definition,
  };
}
