import type { Action } from 'redux';
import { isPlainObject } from '../common/json';
import type { CacheWith } from '../kernel/cache';
import { definitionOf } from '../kernel/definition/definition';
import { isFor } from '../kernel/draft/actionTypes';
import { findCache } from '../kernel/read/locate';
import type { CacheState } from '../kernel/records/state';
import { PROBE, SWEEP } from '../ttl/actions';
import { hasSwept } from '../ttl/swept';
import { inspect } from './inspect';

export interface DevToolsOptions {
  stateSanitizer?<State>(state: State): State;
  actionsDenylist?: string[];
  predicate?(state: unknown, action: Action): boolean;
}

/**
 * Options for Redux DevTools, which then shows the cache as `inspect` does, and hides the probes
 * and sweeps that changed nothing. In production there are none.
 */
export function devToolsOptions<Entities>(cache: CacheWith<Entities>): DevToolsOptions {
  return process.env.NODE_ENV !== 'production' ? createOptions(cache) : {};
}

function createOptions<Entities>(cache: CacheWith<Entities>): DevToolsOptions {
  const definition = definitionOf(cache);
  // DevTools asks about actions in order, and passes only the state that follows each.
  let last: CacheState | undefined;

  return {
    stateSanitizer<State>(state: State) {
      const own = findCache(definition, state);
      return own ? (replace(state, own, inspect(cache, state)) as State) : state;
    },
    // What only `predicate` hides still pushes other actions out of the history.
    actionsDenylist: [`^${PROBE}$`, `^${SWEEP}$`],
    // For an app that sweeps by hand, and so empties that list.
    predicate(state, action) {
      const before = last;
      last = findCache(definition, state);
      const isRoutine = isFor(definition, action) && [PROBE, SWEEP].includes(action.type);
      return !isRoutine || !before || !last || hasSwept(before, last);
    },
  };
}

/** Copies the plain objects on the way to `part`, looking only as deep as a cache can lie. */
function replace(value: unknown, part: object, view: object, depth = 6): unknown {
  if (value === part) return view;
  if (depth === 0 || !isPlainObject(value)) return value;
  let copy = value;
  for (const key of Reflect.ownKeys(value) as string[]) {
    const next = replace(value[key], part, view, depth - 1);
    if (!Object.is(next, value[key])) copy = { ...copy, [key]: next };
  }
  return copy;
}
