import type { PlainError } from './errors';
import { toRequestError } from './requestError';

/** How a request ended. The promise of one never rejects. */
export type Outcome<Data = unknown> =
  { data: Data; error?: undefined } | { data?: undefined; error: PlainError };

export type WritePromise<Data = unknown> = Promise<Outcome<Data>> & {
  /** Takes the write back. Returns false if the server may have seen it already. */
  cancel(): boolean;
};

export const failure = (thrown: unknown): { error: PlainError } => ({
  error: toRequestError(thrown),
});
