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

/** A history holds earlier versions of the state, which may include the cache. */
const keysOf = (value: object): Iterable<PropertyKey> =>
  isMapLike(value) ? value.keys() : Reflect.ownKeys(value).filter((key) => key !== 'beforeState');

/** The caches in the plain objects and maps of a state, nearest first, with their paths. */
export function* cachesIn(root: unknown): Generator<[CacheState, Path]> {
  const queue: [unknown, Path][] = [[root, []]];
  for (const [value, path] of queue) {
    if (path.length === SEARCH_DEPTH || !(isPlainObject(value) || isMapLike(value))) continue;
    for (const key of keysOf(value)) {
      const child = childOf(value, key);
      if (isCacheState(child)) yield [child, [...path, key]];
      else if (isObject(child)) queue.push([child, [...path, key]]);
    }
  }
}

/** What holds more than this many things is the app's data, and not its slices. */
const MOST_SLICES = 500;

/** The caches that differ between two states, whatever holds them. It follows only what changed. */
export function changedCaches(before: unknown, after: unknown): CacheState[] {
  const found: CacheState[] = [];
  const seen = new Set<unknown>();
  // An app's own getter is not ours to run.
  const fieldOf = (value: object, key: PropertyKey): unknown =>
    isMapLike(value) ? value.get(key) : Object.getOwnPropertyDescriptor(value, key)?.value;

  function compare(old: unknown, value: unknown, depth: number): void {
    if (value === old || typeof value !== 'object' || !value || seen.has(value)) return;
    seen.add(value);
    if (isCacheState(value)) return void found.push(value);
    const size = Number(isMapLike(value) ? Object(value).size : fieldOf(value, 'length'));
    if (depth === SEARCH_DEPTH || size > MOST_SLICES || ArrayBuffer.isView(value)) return;
    const keys = [...keysOf(value)];
    if (keys.length > MOST_SLICES) return;
    for (const key of keys) compare(fieldOf(Object(old), key), fieldOf(value, key), depth + 1);
  }

  compare(before, after, 0);
  return found;
}
