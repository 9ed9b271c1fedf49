import type { Driver } from '../drivers/driver';
import type { KeyDriver } from '../drivers/keyDriver';
import type { Feature } from '../kernel/feature';
import type { Needs, Together } from '../kernel/typing';
import { buildCache } from './buildCache';
import type { Cache, CreatedCache } from './cache';
import type { CacheConfig } from './config';

/** The names of some features, and of the one that these three bring in. */
type NamesOf<Each extends Feature> =
  | Each['name']
  | ([Extract<Each['name'], 'renames' | 'lists' | 'guesses'>] extends [never]
      ? never
      : 'transactions');

type ActionsOf<Each> = Each extends Feature<`app/${string}`, infer Actions> ? Actions : never;

/** The actions of an app's own features, together. */
type OwnActions<Each> = Together<ActionsOf<Each>>;

type TypeNeeds<Has> = Needs<Has, 'relations', 'inverse' | 'cascade'>;

type Index = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;

/** A list, written in place, that has `Wanted` in it. */
type Including<Wanted> = readonly Feature[] & { [At in Index]: Record<At, Wanted> }[Index];

/**
 * Describes a cache that has only the given features, so that the others stay out of the bundle.
 * To type its entities, write `createCache<Entities, typeof features>(config, features)`.
 */
export function createCache<
  Entities,
  const List extends readonly Feature[] = [],
  D extends Driver = KeyDriver<'cache'>,
>(
  config: CacheConfig<Entities, D, TypeNeeds<NamesOf<List[number]>>>,
  features?: List,
): CreatedCache<Entities, NamesOf<List[number]>, D, OwnActions<List[number]>>;
/**
 * Given `Entities` alone, TypeScript infers nothing from the list. The config is still checked
 * against one that is written in place, but a missing feature of an action or an endpoint shows
 * only when the code runs.
 */
export function createCache<Entities>(
  ...given:
    | [
        config: CacheConfig<Entities, KeyDriver<'cache'>, TypeNeeds<never>>,
        features: readonly Feature[],
      ]
    | [config: CacheConfig<Entities, KeyDriver<'cache'>>, features: Including<Feature<'relations'>>]
): Cache<Entities, KeyDriver<'cache'>>;
export function createCache(
  config: CacheConfig<unknown, Driver>,
  features: readonly Feature[] = [],
): unknown {
  return buildCache('createCache()', config, features);
}
