import type { PlainError } from '../common/errors';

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
  error: PlainError | undefined,
  fetch: () => Promise<unknown>,
  retry: () => void,
): never {
  if (error) throw Object.assign(new Error(), error, { retry }) satisfies SuspenseError;
  // A request changes the store, which must not happen during a render. React 18 has no `use`.
  throw Promise.resolve().then(fetch);
}
