import { StrataError } from '../common/errors';
import { getOwn, type Fields } from '../common/json';
import { checkLifetime, checkOptions } from '../common/options';
import type { Driver } from '../drivers/driver';
import { keyDriver, type KeyDriver } from '../drivers/keyDriver';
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
import { expiryActions } from '../ttl/actions';
import type { CacheConfig } from './config';
import { FEATURE_ACTIONS, FEATURE_OPTIONS } from './providers';

/** `maker` is the function that the app called. */
export function buildCache<Entities>(
  maker: string,
  config: CacheConfig<Entities, Driver>,
  features: readonly Feature[],
): CacheWith<Entities> {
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
  checkOwnNames(features);
  for (const type of types) checkFeatures(definition, type.config);
  connectTypes(definition, types);
  portsOf({ definition }).readTypes?.(definition, types);
  checkTagOptions(definition, typeOf);

  const cache = {
    actions: { ...refusals(definition), ...actions },
    driver,
    [DEFINITION]: definition,
  };
  return cache;
}

/** Refuses each action whose feature is missing, whether it is made here or comes from elsewhere. */
function refusals(definition: Definition): object {
  const missing = Object.entries(FEATURE_ACTIONS).filter(
    ([, name]) => !definition.features.has(name),
  );
  return Object.fromEntries(
    missing.map(([action, name]) => {
      const refuse = () => requireFeature(definition, name, `${action}()`);
      definition.writers[`strata/${action}`] ??= refuse;
      return [action, refuse];
    }),
  );
}

/** A feature is plugged in once by its name, which would pass over a second of an app's own. */
function checkOwnNames(features: readonly Feature[]): void {
  const own = [...new Set(features)]
    .map(({ name }) => name)
    .filter((name) => name.startsWith('app/'));
  const twice = own.find((name, index) => own.indexOf(name) < index);
  if (twice === undefined) return;
  throw new StrataError('bad-option', `two features are named "${twice.slice(4)}". Rename one.`);
}
