import type { Definition } from '../kernel/definition/definition';
import { checkPlan, planOf, type ViewPlan } from '../kernel/read/view';
import type { CacheState } from '../kernel/records/state';

/** What every selector factory needs. */
export interface SelectorContext {
  definition: Definition;
  selectCache(state: unknown): CacheState;
}

export interface ViewOption<I = unknown> {
  /** The links to follow. Every other link reads as an id. Without it, all are followed. */
  include?: I;
}

/** Checks a type and its `include`. */
export function planFor(definition: Definition, type: string, { include }: ViewOption): ViewPlan {
  definition.requireType(type, 'the selector');
  const plan = planOf(definition, include);
  checkPlan(definition, plan, [type]);
  return plan;
}

const NEVER = {};

/**
 * A selector of the cache and one argument, which remembers its last call. Identities come from
 * the store's shared graph, so it needs no memo per argument and its memory does not grow.
 */
export function cacheSelector<Argument, T>(
  { selectCache }: SelectorContext,
  select: (state: CacheState, argument: Argument) => T,
): (state: unknown, argument: Argument) => T {
  // Every mounted selector runs on every action, so unlike `lruMemoize` this allocates nothing.
  let lastRoot: unknown = NEVER;
  let lastArgument: Argument;
  let value: T;
  return (root, argument) => {
    if (root === lastRoot && argument === lastArgument) return value;
    value = select(selectCache(root), argument);
    lastRoot = root;
    lastArgument = argument;
    return value;
  };
}
