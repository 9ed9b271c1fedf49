import type { CacheWith } from '../kernel/cache';
import type { TypeName } from '../kernel/typing';
import type { EntityInclude, EntityView, Include, View } from '../kernel/viewTyping';
import type { CacheSelector } from './cacheSelector';
import { sharedContext, type ViewOption } from './context';
import {
  entitySelector,
  pendingSelector,
  renderKeySelector,
  type MaybeId,
} from './entitySelectors';
import { listSelector, type ListOptions } from './listSelector';
import { resultSelector, type Result } from './resultSelector';
import { statsSelector, type Stats } from './statsSelector';

/** Selects one denormalized entity: undefined if it was never fetched, or is deleted. */
export function makeEntitySelector<
  Entities,
  Name extends TypeName<Entities>,
  const I extends EntityInclude<Entities, Name> = undefined,
>(
  cache: CacheWith<Entities>,
  type: Name,
  options?: ViewOption<I>,
): CacheSelector<[id: MaybeId], EntityView<Entities, Name, I> | undefined> {
  return entitySelector(sharedContext(cache), type, options) as never;
}

/** `include` applies to the entities that the result's shape names. To type it, give all three types. */
export function makeResultSelector<
  Data = unknown,
  I = undefined,
  Entities = Record<string, unknown>,
>(
  cache: CacheWith<Entities>,
  options?: ViewOption<I | Include<Entities, Data>>,
): CacheSelector<[key: string | null | undefined], Result<View<Entities, Data, I>>> {
  return resultSelector(sharedContext(cache), options) as never;
}

/** Selects from all the cached entities of a type. Arguments after the state go to the options. */
export function makeListSelector<
  Entities,
  Name extends TypeName<Entities>,
  Args extends unknown[] = [],
  const I extends EntityInclude<Entities, Name> = undefined,
>(
  cache: CacheWith<Entities>,
  type: Name,
  options?: ViewOption<I> & ListOptions<EntityView<NoInfer<Entities>, Name, NoInfer<I>>, Args>,
): CacheSelector<Args, EntityView<Entities, Name, I>[]> {
  return listSelector(sharedContext(cache), type, options as never) as never;
}

/** Selects whether an unsettled write touches an entity. */
export function makePendingSelector<Entities>(
  cache: CacheWith<Entities>,
  type: TypeName<NoInfer<Entities>>,
): CacheSelector<[id: MaybeId], boolean> {
  return pendingSelector(sharedContext(cache), type);
}

/** Selects a React key that stays the same when a temporary id is replaced. */
export function makeRenderKeySelector<Entities>(
  cache: CacheWith<Entities>,
  type: TypeName<NoInfer<Entities>>,
): CacheSelector<[id: MaybeId], string> {
  return renderKeySelector(sharedContext(cache), type);
}

/** Counts a cache's entities, results and open transactions. */
export function makeStatsSelector<Entities>(cache: CacheWith<Entities>): CacheSelector<[], Stats> {
  return statsSelector(sharedContext(cache));
}
