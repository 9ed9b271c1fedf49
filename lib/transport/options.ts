import type { Clock } from '../common/clock';
import { checkFunction, checkLifetime, checkOptions } from '../common/options';
import type { RetryOptions } from './delivery/retry';
import type { Send } from './delivery/send';
import type { OnlineSignal, Subscribe } from './delivery/signals';
import type { OnWriteError } from './writes/writeQueue';

export interface TransportOptions {
  /** Delivers `load`, `mutate` and `isOptimistic` requests. The GraphQL client needs none. */
  send?: Send;
  /** How long one attempt may take, in ms. The default is 30 seconds. */
  timeout?: number;
  retry?: RetryOptions | false;
  online?: OnlineSignal;
  /** Makes all data stale when the page is shown again, or on each event of your own source. */
  refetchOnFocus?: boolean | Subscribe;
  /** Makes all data stale when the network returns. */
  refetchOnReconnect?: boolean;
  /** Hears of every write that fails, including those restored after a reload. */
  onWriteError?: OnWriteError;
  clock?: Clock;
}

const OPTIONS = 'send timeout retry online refetchOnFocus refetchOnReconnect onWriteError clock';

/** Most of these are first used when a request fails, which is too late to hear of a mistake. */
export function checkTransportOptions(options: TransportOptions): void {
  checkOptions(options, 'transportMiddleware()', OPTIONS.split(' '));
  const { timeout, retry = false, online, onWriteError } = options;
  checkLifetime(timeout, 'timeout');
  if (retry !== false) {
    checkOptions(retry, 'retry', ['limit', 'baseDelay', 'maxDelay']);
    for (const [name, value] of Object.entries(retry)) checkLifetime(value, `retry.${name}`);
  }
  if (online !== undefined) {
    checkFunction(online?.isOnline, 'online.isOnline');
    checkFunction(online.subscribe, 'online.subscribe');
  }
  if (onWriteError !== undefined) checkFunction(onWriteError, 'onWriteError');
}
