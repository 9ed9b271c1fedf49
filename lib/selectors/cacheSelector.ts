import { createSelector } from 'reselect';
import type { CacheState } from '../kernel/records/state';

/** A reselect selector of the whole state. */
export interface CacheSelector<Args extends unknown[], T> {
  (state: unknown, ...args: Args): T;
  /** How often it has worked out its result. An action on other state adds nothing. */
  recomputations(): number;
  resetRecomputations(): void;
}

type Compute = (first: unknown, second: unknown) => unknown;

const NEVER = {};

/**
 * Identities come from the store's shared graph, so a selector needs no memo per argument and its
 * memory does not grow. Every mounted one runs on every action, so unlike `lruMemoize` this
 * allocates nothing.
 */
function rememberLast(compute: Compute): Compute {
  let lastFirst: unknown = NEVER;
  let lastSecond: unknown;
  let result: unknown;
  return (first, second) => {
    if (first === lastFirst && second === lastSecond) return result;
    result = compute(first, second);
    lastFirst = first;
    lastSecond = second;
    return result;
  };
}

const second = (_: unknown, argument: unknown) => argument;

/**
 * A reselect selector of a cache's state and one argument. That is the second one that it is called
 * with, unless `toArgument` makes it of them all.
 */
export function cacheSelector<Argument, T, Args extends unknown[] = [Argument]>(
  selectCache: (root: unknown) => CacheState,
  select: (state: CacheState, argument: Argument) => T,
  toArgument?: (root: unknown, ...args: Args) => Argument,
): CacheSelector<Args, T> {
  return createSelector([selectCache, toArgument ?? second], select as Compute, {
    memoize: rememberLast as never,
    argsMemoize: (toArgument ? (run: Compute) => run : rememberLast) as never,
    // These are for an app's own selectors, and would read a second time.
    devModeChecks: { inputStabilityCheck: 'never', identityFunctionCheck: 'never' },
  }) as never;
}
