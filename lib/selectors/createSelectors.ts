import { checkFunction, checkOptions } from '../common/options';
import { ensureState } from '../drivers/ensureState';
import type { CacheWith } from '../kernel/cache';
import { definitionOf, type Definition } from '../kernel/definition/definition';
import { cacheOrEmpty, requireCache } from '../kernel/read/locate';
import type { TypeName } from '../kernel/typing';
import type { EntityInclude, EntityView, Include, View } from '../kernel/viewTyping';
import type { ViewOption } from './context';
import {
  makeEntitySelector,
  makePendingSelector,
  makeRenderKeySelector,
  type MaybeId,
} from './entitySelectors';
import { makeListSelector, type ListOptions } from './listSelector';
import { makeResultSelector, type Result } from './resultSelector';
import { makeStatsSelector, type Stats } from './statsSelector';

interface Signatures<Entities> {
  /** Selects one denormalized entity: undefined if it was never fetched, or is deleted. */
  makeEntitySelector<
    Name extends TypeName<Entities>,
    const I extends EntityInclude<Entities, Name> = undefined,
  >(
    type: Name,
    options?: ViewOption<I>,
  ): (state: unknown, id: MaybeId) => EntityView<Entities, Name, I> | undefined;
  /** `include` applies to the entities that the result's shape names. */
  makeResultSelector<Data = unknown, I extends Include<Entities, Data> | undefined = undefined>(
    options?: ViewOption<I | Include<Entities, Data>>,
  ): (state: unknown, key: string | null | undefined) => Result<View<Entities, Data, I>>;
  /** Selects from all the cached entities of a type. Arguments after the state go to the options. */
  makeListSelector<
    Name extends TypeName<Entities>,
    Args extends unknown[] = [],
    const I extends EntityInclude<Entities, Name> = undefined,
  >(
    type: Name,
    options?: ViewOption<I> & ListOptions<EntityView<Entities, Name, NoInfer<I>>, Args>,
  ): (state: unknown, ...args: Args) => EntityView<Entities, Name, I>[];
  /** Selects whether an unsettled write touches an entity. */
  makePendingSelector(type: TypeName<Entities>): (state: unknown, id: MaybeId) => boolean;
  /** Selects a React key that stays the same when a temporary id is replaced. */
  makeRenderKeySelector(type: TypeName<Entities>): (state: unknown, id: MaybeId) => string;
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
} & { selectStats(state: unknown): Stats };

export interface SelectorOptions {
  /** Picks the slice that the enhancers wrap. */
  getState?(state: never): unknown;
}

const NO_SLICE = {};

const sliceOf = (state: unknown, { getState }: SelectorOptions) =>
  // A slice that was injected lazily is not there at all.
  getState ? (getState(ensureState(state) as never) ?? NO_SLICE) : state;

export const makeCacheSelector =
  (definition: Definition, options: SelectorOptions) => (state: unknown) =>
    cacheOrEmpty(definition, sliceOf(state, options));

export function createSelectors<Entities>(
  cache: CacheWith<Entities>,
  options: SelectorOptions = {},
): Selectors<Entities> {
  const definition = definitionOf(cache);
  checkOptions(options, 'createSelectors()', ['getState']);
  const { getState } = options;
  if (getState !== undefined) checkFunction(getState, 'getState');
  const context = { definition, selectCache: makeCacheSelector(definition, options) };
  return {
    makeEntitySelector: (type: string, options?: object) =>
      makeEntitySelector(context, type, options),
    makeResultSelector: (options?: object) => makeResultSelector(context, options),
    makeListSelector: (type: string, options?: object) => makeListSelector(context, type, options),
    makePendingSelector: (type: string) => makePendingSelector(context, type),
    makeRenderKeySelector: (type: string) => makeRenderKeySelector(context, type),
    selectStats: makeStatsSelector((state) => requireCache(definition, sliceOf(state, options))),
  } as unknown as Selectors<Entities>;
}
