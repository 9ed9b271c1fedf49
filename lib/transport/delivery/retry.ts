import type { RetryOptions } from '../../common/requestSettings';
import type { SendFailure } from './send';

/** Ten retries take over a minute, and so outlast a deploy. A 500 is rather a bug, and will stay. */
export const defaultLimit = ({ status }: SendFailure, isWrite: boolean): number =>
  isWrite && status !== 500 && status !== 501 ? 10 : 3;

/** How long to wait after `count` earlier waits. */
export function retryDelay(
  { baseDelay = 250, maxDelay = 30_000 }: RetryOptions,
  count: number,
  { retryAfter = 0 }: SendFailure,
): number {
  // The power would reach Infinity in a write that never gives up, and 0 times that is NaN.
  const backoff = Math.min(baseDelay * 2 ** Math.min(count, 64), maxDelay);
  return Math.max(retryAfter, backoff * (1 - Math.random() / 2));
}
