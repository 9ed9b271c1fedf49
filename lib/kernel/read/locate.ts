import { StrataError, warn } from '../../common/errors';
import { isObject } from '../../common/json';
import type { Driver } from '../../drivers/driver';
import { wrapsState } from '../../drivers/ensureState';
import type { Definition } from '../definition/definition';
import { memo } from '../definition/runtime';
import { emptyState, isCacheState, type CacheState } from '../records/state';
import { cachesIn, childOf, type Path } from './search';

/** Gives the cache's state with `part` in it, if that is the one that belongs there. */
type Joiner = (state: CacheState, part: unknown) => CacheState | undefined;

/** Where a cache has been found so far. */
interface Places {
  /** Inside how many wrappers its driver last found it. */
  depth?: number;
  paths: Path[];
  /** The drivers of enhancers that keep a part of the cache elsewhere. */
  joiners: Map<Driver<unknown>, Joiner>;
  /** What came of the states in which the driver found nothing. */
  searched: WeakMap<object, CacheState | undefined>;
  /** The states in which selectors have missed it since, and how many. */
  missed?: { roots: WeakSet<object>; count: number };
}

const createPlaces = (): Places => ({ paths: [], joiners: new Map(), searched: new WeakMap() });

const placesOf = (definition: Definition) => memo(definition, 'places', createPlaces);

const isPartOf = (definition: Definition, value: unknown): value is CacheState =>
  isCacheState(value) && value.origin.name === definition.name;

/** A driver knows the state that it was made for, and may throw on one around that. */
function ask(driver: Driver<unknown>, state: unknown): unknown {
  try {
    return state == null ? undefined : driver.get(state);
  } catch {
    return undefined;
  }
}

/** Finds a cache by its driver, at the root or inside wrappers, or else by a search of the slices. */
export function findCache(definition: Definition, root: unknown): CacheState | undefined {
  const places = placesOf(definition);
  const { searched } = places;
  if (searched.has(root as object)) return searched.get(root as object);

  for (let state = root, depth = 0; ; state = state.current, depth++) {
    const part = ask(definition.driver, state);
    if (isPartOf(definition, part)) {
      places.depth = depth;
      places.missed = undefined;
      return places.joiners.size > 0 ? joined(places, part, root, inWrappers(depth)) : part;
    }
    if (!wrapsState(state)) break;
  }
  if (!isObject(root)) return undefined;
  const found = search(definition, places, root);
  if (found) places.missed = undefined;
  searched.set(root, found);
  return found;
}

/** Has `findCache` give `state` for `root`, whatever that holds. */
export function pinCache(definition: Definition, root: object, state: CacheState): void {
  placesOf(definition).searched.set(root, state);
}

function search(definition: Definition, places: Places, root: unknown) {
  const { paths } = places;
  for (const path of paths) {
    const part = path.reduce(childOf, root);
    if (isPartOf(definition, part)) return joined(places, part, root, path);
  }
  for (const [part, path] of cachesIn(root)) {
    if (!isPartOf(definition, part)) continue;
    paths.push(path);
    return joined(places, part, root, path);
  }
  return undefined;
}

const inWrappers = (depth: number): Path => Array(depth).fill('current');

export function addJoiner(definition: Definition, driver: Driver<unknown>, joiner: Joiner): void {
  placesOf(definition).joiners.set(driver, joiner);
}

/** An enhancer around the cache keeps its part somewhere on the way to it. */
function joined({ joiners }: Places, state: CacheState, root: unknown, path: Path): CacheState {
  for (const [driver, join] of joiners) {
    for (
      let holder = root, step = 0;
      step <= path.length;
      holder = childOf(holder, path[step++]!)
    ) {
      // A wrapper's own driver does not know it once an outer enhancer has put a key in it.
      const whole = join(state, ask(driver, holder)) ?? join(state, childOf(holder, 'strata'));
      if (whole) return whole;
    }
  }
  return state;
}

/** The cache that has taken this one's place. A cache gets a new name when its types change. */
export function findRenamed(definition: Definition, root: unknown): CacheState | undefined {
  const { depth, paths } = placesOf(definition);
  const parts = paths.map((path) => path.reduce(childOf, root));
  if (depth !== undefined)
    parts.unshift(ask(definition.driver, inWrappers(depth).reduce(childOf, root)));
  return parts.find(isCacheState);
}

/** Stands in for a cache whose reducer was injected lazily, and has not had an action yet. */
export const NO_CACHE = /* @__PURE__ */ emptyState('');

export function cacheOrEmpty(definition: Definition, root: unknown): CacheState {
  if (!isObject(root)) return requireCache(definition, root);
  const state = findCache(definition, root);
  if (state) return state;
  if (process.env.NODE_ENV !== 'production') warnIfMissedAgain(placesOf(definition), root);
  return NO_CACHE;
}

/** One state without the cache is no mistake: the next action adds one that was injected. */
function warnIfMissedAgain(places: Places, root: object): void {
  const missed = (places.missed ??= { roots: new WeakSet(), count: 0 });
  if (missed.roots.has(root)) return;
  missed.roots.add(root);
  if (++missed.count !== 2) return;
  warn(
    'missing-cache',
    'the state holds no such cache, so it reads as empty. Enhance the reducer with withEntities(cache), and pass the whole state.',
  );
}

export function requireCache(definition: Definition, root: unknown): CacheState {
  const state = findCache(definition, root);
  if (state) return state;
  throw new StrataError(
    'missing-cache',
    'the state holds no such cache. Enhance the reducer with withEntities(cache), and pass the whole state.',
  );
}
