import { describe, StrataError, type PlainError } from '../common/errors';
import { checkFunction, checkOptions } from '../common/options';
import { checkRefetchOptions } from '../common/refetchOptions';
import type { AccountOf } from './accounts';
import type { NetworkOptions } from './delivery/network';
import { usualOptions, type PolicyOptions } from './delivery/policy';
import type { Send } from './delivery/send';
import { checkRetry, checkSettings } from './delivery/settings';

/** A write of an endpoint has its `name`, and its `args` if they are JSON and it may be stored. */
export type OnWriteError = (
  error: PlainError,
  write: { id: string; request: unknown; name?: string; args?: unknown },
) => void;

export interface TransportOptions extends NetworkOptions, PolicyOptions {
  /** Delivers `load`, `mutate` and `isOptimistic` requests. The GraphQL client needs none. */
  send?: Send;
  /**
   * Says who is signed in. A write leaves only under the account that made it, and the cached data goes
   * when another appears.
   */
  account?: AccountOf;
  /** Hears of every write that fails, including those restored after a reload. */
  onWriteError?: OnWriteError;
}

const OPTIONS =
  'send timeout retry writeRetry maxConcurrentWrites online refetchOnFocus refetchOnReconnect refetchWhenHidden onWriteError account clock';

/** Most of these are first used when a request fails, which is too late to hear of a mistake. */
export function checkTransportOptions(options: TransportOptions, maker: string): void {
  checkOptions(options, maker, OPTIONS.split(' '));
  const { send, writeRetry, maxConcurrentWrites: most = 1, online, onWriteError } = options;
  if (send !== undefined) checkFunction(send, 'send');
  if (options.account !== undefined) checkFunction(options.account, 'account');
  checkSettings(options);
  checkRefetchOptions(usualOptions(options));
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
