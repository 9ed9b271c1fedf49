import { isObject, type Fields } from '../common/json';
import type { Driver } from './driver';

export interface WrapDriver extends Driver<unknown> {
  readonly wraps: true;
}

/** A history is spread into its wrapper, which is the shape of redux-optimistic-ui. */
export type Wrapper<State, Own> = Own extends { history: unknown }
  ? Own & { current: State }
  : { strata: Own; current: State };

const isHistory = (part: unknown): part is Fields => isObject(part) && Array.isArray(part.history);

export function isWrapper(state: unknown): state is Fields & { current: unknown } {
  if (!isObject(state) || !('current' in state)) return false;
  const size = Object.keys(state).length;
  if (!Array.isArray(state.history)) return size === 2 && 'strata' in state;
  // An idle history has no `beforeState`, or an undefined one, which JSON drops.
  return 'beforeState' in state ? size === 3 : size === 2 && state.history.length === 0;
}

/** An idle history may have no `beforeState`, and gains none. */
const historyIn = (part: Fields) =>
  'beforeState' in part
    ? { beforeState: part.beforeState, history: part.history }
    : { history: part.history };

export function wrap(current: unknown, own: unknown): unknown {
  // A spread that adds a key gives V8 a new hidden class each time, which slows every action.
  return isHistory(own) ? Object.assign(historyIn(own), { current }) : { strata: own, current };
}

const driver: WrapDriver = {
  wraps: true,
  get(state) {
    if (!isWrapper(state)) return undefined;
    return state.strata ?? historyIn(state);
  },
  set(state, own) {
    if (own === undefined) return isWrapper(state) ? state.current : state;
    const replaces = isWrapper(state) && isHistory(state) === isHistory(own);
    return wrap(replaces ? state.current : state, own);
  },
};

/**
 * Keeps an enhancer's part in an object around the app's state, which may be any value. That object
 * is `{ strata, current }` for a cache, and `{ history, beforeState, current }` for a history.
 */
export function wrapDriver(): WrapDriver {
  return driver;
}
