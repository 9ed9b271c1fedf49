import type { CacheWith } from '../kernel/cache';
import type { TypeName } from '../kernel/typing';
import type { EntityInclude, EntityView, Include, View } from '../kernel/viewTyping';
import type { CacheSelector } from '../selectors/cacheSelector';
import { selectorContext, type SelectorOptions, type ViewOption } from '../selectors/context';
import {
  entitySelector,
  pendingSelector,
  renderKeySelector,
  type MaybeId,
} from '../selectors/entitySelectors';
import { listSelector, type ListOptions } from '../selectors/listSelector';
import { resultSelector, type Result } from '../selectors/resultSelector';
import { statsSelector, type Stats } from '../selectors/statsSelector';

interface Signatures<Entities> {
  /** Selects one denormalized entity: undefined if it was never fetched, or is deleted. */
  makeEntitySelector<
    Name extends TypeName<Entities>,
    const I extends EntityInclude<Entities, Name> = undefined,
  >(
    type: Name,
    options?: ViewOption<I>,
  ): CacheSelector<[id: MaybeId], EntityView<Entities, Name, I> | undefined>;
  /** `include` applies to the entities that the result's shape names. */
  makeResultSelector<Data = unknown, I extends Include<Entities, Data> | undefined = undefined>(
    options?: ViewOption<I | Include<Entities, Data>>,
  ): CacheSelector<[key: string | null | undefined], Result<View<Entities, Data, I>>>;
  /** Selects from all the cached entities of a type. Arguments after the state go to the options. */
  makeListSelector<
    Name extends TypeName<Entities>,
    Args extends unknown[] = [],
    const I extends EntityInclude<Entities, Name> = undefined,
  >(
    type: Name,
    options?: ViewOption<I> & ListOptions<EntityView<Entities, Name, NoInfer<I>>, Args>,
  ): CacheSelector<Args, EntityView<Entities, Name, I>[]>;
  /** Selects whether an unsettled write touches an entity. */
  makePendingSelector(type: TypeName<Entities>): CacheSelector<[id: MaybeId], boolean>;
  /** Selects a React key that stays the same when a temporary id is replaced. */
  makeRenderKeySelector(type: TypeName<Entities>): CacheSelector<[id: MaybeId], string>;
}

/**
 * The type of one factory. The intersection makes the compiler keep this name, which an app needs
 * in order to export the factory and emit declarations.
 */
export type SelectorFactory<
  Entities,
  Name extends keyof Signatures<Entities>,
> = Signatures<Entities>[Name] & object;

export type Selectors<Entities> = {
  [Name in keyof Signatures<Entities>]: SelectorFactory<Entities, Name>;
} & { selectStats: CacheSelector<[], Stats> };

/** Gives all the selector factories of a cache. */
export function createSelectors<Entities>(
  cache: CacheWith<Entities>,
  options?: SelectorOptions,
): Selectors<Entities> {
  const context = selectorContext(cache, options);
  return {
    makeEntitySelector: entitySelector.bind(null, context),
    makeResultSelector: (options?: object) => resultSelector(context, options),
    makeListSelector: listSelector.bind(null, context),
    makePendingSelector: pendingSelector.bind(null, context),
    makeRenderKeySelector: renderKeySelector.bind(null, context),
    selectStats: statsSelector(context),
  } as unknown as Selectors<Entities>;
}
