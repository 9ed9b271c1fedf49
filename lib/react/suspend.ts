import type { Store } from 'redux';
import type { PlainError } from '../common/errors';
import type { Definition } from '../kernel/definition/definition';
import { isPast } from '../kernel/read/present';

/**
 * What a Suspense hook throws to an error boundary when its first request fails. It goes on throwing
 * until `retry()` is called or the result is collected.
 */
export interface SuspenseError extends Error, PlainError {
  /** Sends the request again. Call it, then reset the boundary. */
  retry(): void;
}

/** Ends a render that has no data: with the failure if there is one, or else until `fetch` ends. */
export function suspend(
  definition: Definition,
  store: Store,
  error: PlainError | undefined,
  fetch: () => Promise<unknown>,
  retry: () => void,
): never {
  // An error boundary would go on showing a past failure after the return to the present.
  if (isPast(definition, store)) throw nextChange(store);
  if (error) throw Object.assign(new Error(), error, { retry }) satisfies SuspenseError;
  // A request changes the store, which must not happen during a render. React 18 has no `use`.
  throw Promise.resolve().then(fetch);
}

const nextChange = (store: Store) =>
  new Promise<void>((resolve) => {
    const stop = store.subscribe(() => resolve(stop()));
  });
