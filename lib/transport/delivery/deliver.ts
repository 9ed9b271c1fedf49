import type { Clock } from '../../common/clock';
import { StrataError } from '../../common/errors';
import { isPostponed, isUncertain, retryDelay, type RetryOptions } from './retry';
import type { Send, SendFailure } from './send';
import type { OnlineSignal } from './signals';

export interface Network {
  clock: Clock;
  online: OnlineSignal;
  timeout: number;
  retry: RetryOptions;
}

export interface Outgoing {
  send: Send<unknown>;
  request: unknown;
  signal: AbortSignal;
  /** Set for a write. */
  idempotencyKey?: string;
  /** An attempt before this delivery may have reached the server. */
  repeated?: boolean;
  /** Runs before each attempt, which waits for the promise if one is returned. */
  beforeAttempt?(): Promise<unknown> | undefined;
  /** Runs after each failed attempt, saying whether any so far may have reached the server. */
  afterFailure?(uncertain: boolean): void;
}

/** Sends a request when online, and again where that is safe. Rejects with the last failure. */
export async function deliver(network: Network, outgoing: Outgoing): Promise<unknown> {
  const { clock, online, retry } = network;
  const { send, request, signal } = outgoing;
  let { repeated = false } = outgoing;

  for (let retries = 0; ;) {
    if (!online.isOnline()) {
      await until(signal, (done) => online.subscribe(() => online.isOnline() && done()));
    }
    const ready = outgoing.beforeAttempt?.();
    if (ready) await ready;
    try {
      if (online.isOnline()) return await attempt(network, outgoing, repeated);
      outgoing.afterFailure?.(repeated);
    } catch (thrown) {
      if (signal.aborted) throw thrown;
      const failure: SendFailure = Object(thrown);
      repeated ||= isUncertain(failure);
      outgoing.afterFailure?.(repeated);

      const isSafe = isPostponed(failure) || (isUncertain(failure) && send.isRepeatable?.(request));
      if (!isSafe) throw thrown;
      // Going offline is not the server's failure, and uses up no retry.
      if (failure.lost && !online.isOnline()) continue;
      const delay = retryDelay(retry, retries++, failure, outgoing.idempotencyKey !== undefined);
      if (delay === undefined) throw thrown;
      await until(signal, (done) => clock.schedule(done, delay));
    }
  }
}

/** One call of `send`, which ends on time even if `send` ignores its signal. */
function attempt(
  { clock, timeout }: Network,
  outgoing: Outgoing,
  repeated: boolean,
): Promise<unknown> {
  const { send, request, idempotencyKey } = outgoing;
  const controller = new AbortController();
  const context = { signal: controller.signal, idempotencyKey, ...(repeated && { repeated }) };

  return until(outgoing.signal, (resolve, reject) => {
    let isOver = false;
    const late = `no answer came within ${timeout} ms. Raise the transport's timeout if that is too short.`;
    const expire = () => reject(Object.assign(new StrataError('timeout', late), { lost: true }));
    const cancel = timeout < Infinity ? clock.schedule(expire, timeout) : undefined;

    new Promise((answer) => answer(send(request, context))).then(
      (data) => ((isOver = true), resolve(data)),
      (error) => ((isOver = true), reject(error)),
    );
    return () => {
      cancel?.();
      if (!isOver) controller.abort();
    };
  });
}

type Start = (resolve: (value?: unknown) => void, reject: (error: unknown) => void) => () => void;

/** Waits for something that `start` begins, or for an abort. Either way it then cleans up. */
function until(signal: AbortSignal, start: Start): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const abort = () => end(reject)(new StrataError('aborted', 'the request was aborted.'));
    let stop: (() => void) | undefined = undefined;
    const end = (settle: (value: unknown) => void) => (value?: unknown) => {
      signal.removeEventListener('abort', abort);
      stop?.();
      stop = undefined;
      settle(value);
    };
    if (signal.aborted) return abort();
    signal.addEventListener('abort', abort);
    stop = start(end(resolve), end(reject));
  });
}
