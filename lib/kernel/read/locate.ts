import { StrataError, warn } from '../../common/errors';
import { isObject, isPlainObject } from '../../common/json';
import { ensureState } from '../../drivers/ensureState';
import type { Definition } from '../definition/definition';
import { emptyState, isCacheState, type CacheState } from '../records/state';

type Path = readonly PropertyKey[];

/** Immutable.js maps and native ones. */
type MapLike = Pick<Map<PropertyKey, unknown>, 'get' | 'keys'>;

const SEARCH_DEPTH = 6;

/** Where each cache has been found so far, to spare the search. */
const knownPaths = new WeakMap<Definition, Path[]>();

const isMapLike = (value: unknown): value is MapLike =>
  isObject(value) && typeof value.get === 'function' && typeof value.keys === 'function';

const childOf = (value: unknown, key: PropertyKey): unknown =>
  isMapLike(value) ? value.get(key) : (value as Record<PropertyKey, unknown> | undefined)?.[key];

function keysOf(value: unknown): Iterable<PropertyKey> {
  if (isMapLike(value)) return value.keys();
  if (!isPlainObject(value) || isCacheState(value)) return [];
  // A history holds earlier versions of the state, which may include the cache.
  return Reflect.ownKeys(value).filter((key) => key !== 'beforeState');
}

const isPartOf = (definition: Definition, value: unknown): value is CacheState =>
  isCacheState(value) && value.origin.name === definition.name;

/** Finds a cache in the state: at the root, inside wrappers, or in a slice. */
export function findCache(definition: Definition, root: unknown): CacheState | undefined {
  const known = knownPaths.get(definition) ?? [];
  for (const path of known) {
    const part = path.reduce(childOf, root);
    if (isPartOf(definition, part)) return part;
  }

  const queue: [unknown, Path][] = [[root, []]];
  for (const [value, path] of queue) {
    if (path.length === SEARCH_DEPTH) break;
    for (const key of keysOf(value)) {
      const child = childOf(value, key);
      if (isPartOf(definition, child)) {
        knownPaths.set(definition, [...known, [...path, key]]);
        return child;
      }
      if (isObject(child)) queue.push([child, [...path, key]]);
    }
  }
  return askDriver(definition, root);
}

/** For a state that only its own driver can look into. */
function askDriver(definition: Definition, root: unknown): CacheState | undefined {
  const state = ensureState(root);
  const part = state == null ? undefined : definition.driver.get(state);
  return isPartOf(definition, part) ? part : undefined;
}

/** The cache that has taken this one's place. A cache gets a new name when its types change. */
export function findRenamed(definition: Definition, root: unknown): CacheState | undefined {
  const parts = knownPaths.get(definition)?.map((path) => path.reduce(childOf, root));
  return parts?.find(isCacheState);
}

/** Stands in for a cache whose reducer was injected lazily, and has not had an action yet. */
export const NO_CACHE = /* @__PURE__ */ emptyState('');

/** The states that were searched in vain, and how many. */
const misses = new WeakMap<Definition, { roots: WeakSet<object>; count: number }>();

export function cacheOrEmpty(definition: Definition, root: unknown): CacheState {
  if (!isObject(root)) return requireCache(definition, root);
  const missed = misses.get(definition);
  if (missed?.roots.has(root)) return NO_CACHE;
  const state = findCache(definition, root);
  if (state) {
    if (missed) misses.delete(definition);
    return state;
  }
  const count = (missed?.count ?? 0) + 1;
  misses.set(definition, { roots: (missed?.roots ?? new WeakSet()).add(root), count });
  if (process.env.NODE_ENV !== 'production' && count === 2) {
    warn(
      'missing-cache',
      'the state holds no such cache, so it reads as empty. Enhance the reducer with withEntities(cache), and pass the whole state.',
    );
  }
  return NO_CACHE;
}

export function requireCache(definition: Definition, root: unknown): CacheState {
  const state = findCache(definition, root);
  if (state) return state;
  throw new StrataError(
    'missing-cache',
    'the state holds no such cache. Enhance the reducer with withEntities(cache), and pass the whole state.',
  );
}
