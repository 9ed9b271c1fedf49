import { checkFunction, checkOptions } from '../common/options';
import { ensureState } from '../drivers/ensureState';
import { definitionOf, type Definition } from '../kernel/definition/definition';
import { memo } from '../kernel/definition/runtime';
import { graphAt, type Graph } from '../kernel/read/graph';
import { cacheOrEmpty, requireCache } from '../kernel/read/locate';
import { checkPlan, planOf, type ViewPlan } from '../kernel/read/view';
import type { CacheState } from '../kernel/records/state';

/** What every selector factory needs. */
export interface SelectorContext {
  definition: Definition;
  /** Gives an empty cache if the state has none. */
  selectCache(state: unknown): CacheState;
  requireCache(state: unknown): CacheState;
  graphAt(state: CacheState): Graph;
}

export interface SelectorOptions {
  /** Picks the slice that the enhancers wrap. */
  getState?(state: never): unknown;
}

const NO_SLICE = {};

export function selectorContext(cache: unknown, options: SelectorOptions = {}): SelectorContext {
  const definition = definitionOf(cache);
  checkOptions(options, 'createSelectors()', ['getState']);
  const { getState } = options;
  if (getState !== undefined) checkFunction(getState, 'getState');
  // A slice that was injected lazily is not there at all.
  const sliceOf = (state: unknown) =>
    getState ? (getState(ensureState(state) as never) ?? NO_SLICE) : state;
  // Every mounted selector asks after each action, and only the first needs to look.
  let last: { root: unknown; state: CacheState } | undefined;
  let graph: Graph | undefined;
  return {
    definition,
    graphAt: (state) => (graph?.state === state ? graph : (graph = graphAt(definition, state))),
    selectCache(root) {
      if (!last || last.root !== root)
        last = { root, state: cacheOrEmpty(definition, sliceOf(root)) };
      return last.state;
    },
    requireCache: (state) => requireCache(definition, sliceOf(state)),
  };
}

export interface ViewOption<I = unknown> {
  /** The links to follow. Every other link reads as an id. Without it, all are followed. */
  include?: I;
}

/** Checks a type and its `include`. */
export function planFor(definition: Definition, type: string, { include }: ViewOption): ViewPlan {
  definition.requireType(type, 'the selector');
  const plan = planOf(definition, include);
  if (process.env.NODE_ENV !== 'production') checkPlan(definition, plan, [type]);
  return plan;
}

/** The context that the readers of a cache share, unless they name a slice. */
export const sharedContext = (cache: unknown): SelectorContext =>
  memo(definitionOf(cache), 'selectorContext', () => selectorContext(cache));
