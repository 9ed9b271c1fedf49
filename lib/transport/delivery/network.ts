import { systemClock, type Clock } from '../../common/clock';
import type { RetryOptions } from '../../common/requestSettings';
import { createPolicy, type Policy, type PolicyOptions } from './policy';
import { browserOnline, share, type OnlineSignal } from './signals';
import { createSemaphore, type Semaphore } from './semaphore';

export interface NetworkOptions {
  /** How long one attempt may take, in ms. The default is 30 seconds. */
  timeout?: number;
  retry?: RetryOptions | false;
  /** Takes the place of `retry` for writes. `{ limit: Infinity }` never gives up. */
  writeRetry?: RetryOptions | false;
  /** How many writes may be on their way at once. The default is 6. */
  maxConcurrentWrites?: number;
  online?: OnlineSignal;
  clock?: Clock;
}

/** What all the requests of one store share. */
export interface Network extends Required<Omit<NetworkOptions, 'maxConcurrentWrites'>> {
  writeLimit: Semaphore;
  policy: Policy;
  /** Since a write or a reset, an answer that the browser has kept from an earlier visit may be wrong. */
  hasWritten?: boolean;
  /** How often somebody has signed in. */
  signIns: number;
  getState(): unknown;
}

export function createNetwork(
  options: NetworkOptions & PolicyOptions,
  getState: () => unknown,
): Network {
  const { clock = systemClock, online = browserOnline, timeout = 30_000 } = options;
  // A browser opens six connections to a host. More writes would spend their timeout in its queue.
  const { retry = {}, writeRetry = retry, maxConcurrentWrites = 6 } = options;
  return {
    clock,
    online: {
      isOnline: () => online.isOnline(),
      subscribe: share((listener) => online.subscribe(listener)),
    },
    timeout,
    retry,
    writeRetry,
    writeLimit: createSemaphore(maxConcurrentWrites),
    policy: createPolicy(clock, options),
    signIns: 0,
    getState,
  };
}
