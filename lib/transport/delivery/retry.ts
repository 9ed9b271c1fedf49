import type { SendFailure } from './send';

export interface RetryOptions {
  /** How often to try again. The default is 3, and 10 for a write whose answer was lost. */
  limit?: number;
  /** The first wait, in ms. It doubles each time, less up to half as jitter. The default is 250. */
  baseDelay?: number;
  /** The longest wait, unless the server asks for more. The default is 30 seconds. */
  maxDelay?: number;
}

/** The server said that it did not act, and may later. Any request can be sent again. */
export const isPostponed = ({ status, retryAfter }: SendFailure): boolean =>
  status === 408 || status === 429 || (status === 503 && retryAfter !== undefined);

/** The server may or may not have acted. Only a repeatable request can be sent again. */
export const isUncertain = (failure: SendFailure): boolean =>
  !!failure.lost || ((failure.status ?? 0) >= 500 && !isPostponed(failure));

/** How long to wait before retry number `count`, from 0, or undefined to give up. */
export function retryDelay(
  { limit, baseDelay = 250, maxDelay = 30_000 }: RetryOptions,
  count: number,
  { lost, retryAfter = 0 }: SendFailure,
  isWrite: boolean,
): number | undefined {
  if (count >= (limit ?? (isWrite && lost ? 10 : 3))) return undefined;
  const backoff = Math.min(baseDelay * 2 ** count, maxDelay);
  return Math.max(retryAfter, backoff * (1 - Math.random() / 2));
}
