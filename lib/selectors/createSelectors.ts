import { checkFunction, checkOptions } from '../common/options';
import { ensureState } from '../drivers/ensureState';
import type { Cache } from '../entities/defineCache';
import { definitionOf } from '../entities/definition/definition';
import { requireCache } from '../entities/read/locate';
import type { Entity, TypeName } from '../entities/typing';
import type { SelectorContext } from './context';
import {
  makeEntitySelector,
  makePendingSelector,
  makeRenderKeySelector,
  type MaybeId,
} from './entitySelectors';
import { makeListSelector, type ListOptions } from './listSelector';
import { makeResultSelector, type Result } from './resultSelector';
import { makeStatsSelector, type Stats } from './statsSelector';

export interface Selectors<Entities> {
  /** Selects one denormalized entity: undefined if it was never fetched, or is deleted. */
  makeEntitySelector<Name extends TypeName<Entities>>(
    type: Name,
  ): (state: unknown, id: MaybeId) => Entity<Entities, Name> | undefined;
  makeResultSelector<Data = unknown>(): (
    state: unknown,
    key: string | null | undefined,
  ) => Result<Data>;
  /** Selects from all the cached entities of a type. Arguments after the state go to the options. */
  makeListSelector<Name extends TypeName<Entities>, Args extends unknown[] = []>(
    type: Name,
    options?: ListOptions<Entity<Entities, Name>, Args>,
  ): (state: unknown, ...args: Args) => Entity<Entities, Name>[];
  /** Selects whether an unsettled write touches an entity. */
  makePendingSelector(type: TypeName<Entities>): (state: unknown, id: MaybeId) => boolean;
  /** Selects a React key that stays the same when a temporary id is replaced. */
  makeRenderKeySelector(type: TypeName<Entities>): (state: unknown, id: MaybeId) => string;
  selectStats(state: unknown): Stats;
}

export interface SelectorOptions {
  /** Picks the slice that the enhancers wrap. */
  getState?(state: never): unknown;
}

export function createSelectors<Entities>(
  cache: Cache<Entities>,
  options: SelectorOptions = {},
): Selectors<Entities> {
  const definition = definitionOf(cache);
  checkOptions(options, 'createSelectors()', ['getState']);
  const { getState } = options;
  if (getState !== undefined) checkFunction(getState, 'getState');
  const context: SelectorContext = {
    definition,
    selectCache: (state) =>
      requireCache(definition, getState ? getState(ensureState(state) as never) : state),
  };
  return {
    makeEntitySelector: (type: string) => makeEntitySelector(context, type),
    makeResultSelector: () => makeResultSelector(context),
    makeListSelector: (type: string, options?: object) => makeListSelector(context, type, options),
    makePendingSelector: (type: string) => makePendingSelector(context, type),
    makeRenderKeySelector: (type: string) => makeRenderKeySelector(context, type),
    selectStats: makeStatsSelector(context),
  } as unknown as Selectors<Entities>;
}
