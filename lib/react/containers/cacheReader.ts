import type { Fields } from '../../common/json';
import type { Cache } from '../../core/cache';
import { selectorContext } from '../../selectors/context';
import { entitySelector, type MaybeId } from '../../selectors/entitySelectors';
import { listSelector } from '../../selectors/listSelector';

/** The cache as `mapCacheToProps` sees it. What it reads counts as in use. */
export interface CacheReader {
  entity(type: string, id: MaybeId): Fields | undefined;
  /** All the cached entities of a type, by id. */
  list(type: string): Fields[];
}

/** Gives a function from a state to its reader. Lists keep their identity from one to the next. */
export function createCacheReader(cache: Cache): (state: unknown) => CacheReader {
  const context = selectorContext(cache);
  const entityOf = oncePerType((type) => entitySelector(context, type));
  const listOf = oncePerType((type) => listSelector(context, type));
  return (state) => ({
    entity: (type, id) => entityOf(type)(state, id),
    list: (type) => listOf(type)(state),
  });
}

function oncePerType<T>(make: (type: string) => T): (type: string) => T {
  const made = new Map<string, T>();
  return (type) => made.get(type) ?? made.set(type, make(type)).get(type)!;
}
