import { isObject, isPlainObject } from '../../common/json';
import { isCacheState, type CacheState } from '../records/state';

// For a cache that its driver cannot find from the root, as when it enhances a slice.

export type Path = readonly PropertyKey[];

/** Immutable.js maps and native ones. */
type MapLike = Pick<Map<PropertyKey, unknown>, 'get' | 'keys'>;

const SEARCH_DEPTH = 6;

const isMapLike = (value: unknown): value is MapLike =>
  isObject(value) && typeof value.get === 'function' && typeof value.keys === 'function';

export const childOf = (value: unknown, key: PropertyKey): unknown =>
  isMapLike(value) ? value.get(key) : (value as Record<PropertyKey, unknown> | undefined)?.[key];

function keysOf(value: object): Iterable<PropertyKey> {
  if (isMapLike(value)) return value.keys();
  // A history holds earlier versions of the state, which may include the cache.
  return Reflect.ownKeys(value).filter((key) => key !== 'beforeState');
}

/** The caches in a state, nearest first, with their paths. It looks into what `enters` picks. */
export function* cachesIn(
  root: unknown,
  enters: (value: unknown, path: Path) => boolean = (it) => isPlainObject(it) || isMapLike(it),
): Generator<[CacheState, Path]> {
  const queue: [unknown, Path][] = [[root, []]];
  for (const [value, path] of queue) {
    if (isCacheState(value)) yield [value, path];
    else if (path.length < SEARCH_DEPTH && enters(value, path)) {
      for (const key of keysOf(value as object)) {
        const child = childOf(value, key);
        if (typeof child === 'object' && child) queue.push([child, [...path, key]]);
      }
    }
  }
}

/** The caches that may differ between two states, whatever holds them. It looks only at what changed. */
export function changedCaches(before: unknown, after: unknown): CacheState[] {
  const isChanged = (value: unknown, path: Path) =>
    typeof value === 'object' && !!value && value !== path.reduce(childOf, before);
  return Array.from(cachesIn(after, isChanged), ([state]) => state);
}
