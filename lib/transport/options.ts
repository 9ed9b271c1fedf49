import { describe, StrataError, type PlainError } from '../common/errors';
import { checkFunction, checkOptions } from '../common/options';
import type { NetworkOptions } from './delivery/network';
import type { Send } from './delivery/send';
import { checkRetry, checkSettings } from './delivery/settings';
import type { Subscribe } from './delivery/signals';

export type OnWriteError = (error: PlainError, write: { id: string; request: unknown }) => void;

export interface TransportOptions extends NetworkOptions {
  /** Delivers `load`, `mutate` and `isOptimistic` requests. The GraphQL client needs none. */
  send?: Send;
  /** Makes all data stale when the page is shown again, or on each event of your own source. */
  refetchOnFocus?: boolean | Subscribe;
  /** Makes all data stale when the network returns. */
  refetchOnReconnect?: boolean;
  /** Hears of every write that fails, including those restored after a reload. */
  onWriteError?: OnWriteError;
}

const OPTIONS =
  'send timeout retry writeRetry maxConcurrentWrites online refetchOnFocus refetchOnReconnect onWriteError clock';

/** Most of these are first used when a request fails, which is too late to hear of a mistake. */
export function checkTransportOptions(options: TransportOptions, maker: string): void {
  checkOptions(options, maker, OPTIONS.split(' '));
  const { send, writeRetry, maxConcurrentWrites: most = 1, online, onWriteError } = options;
  if (send !== undefined) checkFunction(send, 'send');
  checkSettings(options);
  checkRetry(writeRetry, 'writeRetry');
  if (typeof most !== 'number' || !(most >= 1)) {
    throw new StrataError(
      'bad-option',
      `maxConcurrentWrites must be a number from 1 to Infinity, but got ${describe(most)}.`,
    );
  }
  if (online !== undefined) {
    checkFunction(online?.isOnline, 'online.isOnline');
    checkFunction(online.subscribe, 'online.subscribe');
  }
  if (onWriteError !== undefined) checkFunction(onWriteError, 'onWriteError');
}
