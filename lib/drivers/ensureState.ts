import { isObject, type Fields } from '../common/json';
import { isWrapper } from './wrapDriver';

export type Unwrapped<State> = State extends { current: infer Inner } & (
  { history: readonly unknown[] } | { strata: unknown }
)
  ? Unwrapped<Inner>
  : State;

const isPart = (value: unknown) =>
  isObject(value) &&
  (['number', 'string'].includes(typeof value.strata) || Array.isArray(value.history));

/** An enhancer with a `keyDriver` puts its part into the wrapper of an enhancer beneath it. */
export function wrapsState(state: unknown): state is Fields {
  if (isWrapper(state)) return true;
  if (!isObject(state) || !('current' in state)) return false;
  const isGuest = ([key, value]: [string, unknown]) =>
    !['current', 'beforeState', 'strata'].includes(key) && isPart(value);
  return isWrapper(Object.fromEntries(Object.entries(state).filter((entry) => !isGuest(entry))));
}

/** Returns the app's state from inside any number of `wrapDriver()` or `optimistic()` wrappers. */
export function ensureState<State>(state: State): Unwrapped<State> {
  let inner: unknown = state;
  while (wrapsState(inner)) inner = inner.current;
  return inner as Unwrapped<State>;
}
