import { getOwn, type Fields } from '../common/json';
import { checkLifetime, checkOptions } from '../common/options';
import type { Driver } from '../drivers/driver';
import { keyDriver, type KeyDriver } from '../drivers/keyDriver';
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
import { expiryActions } from '../ttl/actions';
import type { CacheConfig } from './config';
import { FEATURE_ACTIONS, FEATURE_OPTIONS } from './providers';

/** `maker` is the function that the app called. */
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
  definition.providers = FEATURE_OPTIONS;
  const actions = plugIn(definition, [expiryActions(), ...checkFeatureList(features, 'cache')]);
  for (const type of types) checkFeatures(definition, type.config);
  connectTypes(definition, types);
  portsOf({ definition }).readTypes?.(definition, types);
  checkTagOptions(definition, typeOf);

  const refusals = Object.entries(FEATURE_ACTIONS).map(([action, name]) => [
    action,
    () => requireFeature(definition, name, `${action}()`),
  ]);
  return {
    actions: { ...Object.fromEntries(refusals), ...actions },
    driver,
    [DEFINITION]: definition,
  };
}
