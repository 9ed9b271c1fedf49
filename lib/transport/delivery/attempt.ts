import { StrataError } from '../../common/errors';
import type { RequestSettings } from '../../common/requestSettings';
import { offlineError } from './failure';
import type { Network } from './network';
import type { AttemptContext, Send, SendContext } from './send';
import { aborted, until } from './until';

export interface Gate {
  isOpen(): boolean;
  /** They are called when it may have opened. */
  listeners: Set<() => void>;
}

export interface Attempt extends RequestSettings, SendContext {
  send: Send<unknown>;
  request: unknown;
  /** Holds the request back as the network does, but it never fails for that. */
  gate?: Gate;
  /** Runs just before the request leaves, which waits for the promise if one is returned. */
  beforeAttempt?(): Promise<unknown> | undefined;
  /** Runs after each failed attempt, saying whether any so far may have reached the server. */
  afterFailure?(uncertain: boolean, cause?: unknown): void;
  /**
   * Hears when the request starts to wait for the network or for a retry, and when it leaves. A long
   * wait for a retry has a `cause`, which is what the last attempt threw.
   */
  onWaiting?(isWaiting: boolean, cause?: unknown): void;
}

/** One call of `send`, once the request may leave. It ends on time even if `send` ignores its signal. */
export function attempt(network: Network, given: Attempt): Promise<unknown> {
  const { clock, online, getState } = network;
  const { send, request, idempotencyKey, repeated = false, outdated, onResponse } = given;
  const { timeout = network.timeout } = given;
  const limit = idempotencyKey === undefined ? undefined : network.writeLimit;
  const controller = new AbortController();
  const { signal } = controller;
  const { gate } = given;
  const mayLeave = () => online.isOnline() && (gate?.isOpen() ?? true);

  return until(given.signal, (resolve, reject) => {
    let isAnswered = false;
    let cancelTimeout: (() => void) | undefined;

    function expire() {
      const late = `no answer came within ${timeout} ms. Raise the timeout if that is too short.`;
      const how = context.unsent ? { unsent: true } : { lost: true };
      reject(Object.assign(new StrataError('timeout', late), how, { timeout }));
    }

    function stop() {
      cancelTimeout?.();
      limit?.release(controller);
    }

    function whenOnline() {
      if (given.offline === 'fail') throw offlineError();
      given.onWaiting?.(true);
      return until(signal, (done) => online.subscribe(() => online.isOnline() && done()));
    }

    function whenOpen({ isOpen, listeners }: Gate) {
      return until(signal, (done) => {
        const check = () => isOpen() && done();
        listeners.add(check);
        return () => listeners.delete(check);
      });
    }

    /** Awaits only what it must, so that a request that can leave at once does. */
    async function leave(go: () => unknown): Promise<unknown> {
      while (!signal.aborted) {
        if (!online.isOnline()) await whenOnline();
        if (gate && !gate.isOpen()) await whenOpen(gate);
        const wait = limit?.take(controller);
        if (wait) await wait;
        const saved = mayLeave() && !signal.aborted && given.beforeAttempt?.();
        if (saved) await saved;
        if (mayLeave() && !given.signal.aborted) {
          given.onWaiting?.(false);
          if (timeout < Infinity) cancelTimeout = clock.schedule(expire, timeout);
          return go();
        }
        stop();
        if (given.signal.aborted) break;
        if (saved !== false) given.afterFailure?.(repeated);
      }
      throw aborted();
    }

    async function hold(wait: Promise<unknown>, cause?: unknown) {
      stop();
      if (!signal.aborted) {
        given.afterFailure?.(repeated, cause);
        given.onWaiting?.(true);
      }
      await wait;
      return leave(() => {});
    }

    const context: AttemptContext = {
      signal,
      idempotencyKey,
      ...(repeated && { repeated }),
      ...(outdated && { outdated }),
      getState,
      onResponse,
      hold,
      isHeld: () => !!gate && !gate.isOpen(),
      signIns: () => network.signIns,
    };
    leave(() => send(request, context)).then(
      (data) => ((isAnswered = true), resolve(data)),
      (error) => ((isAnswered = true), reject(error)),
    );
    return () => {
      stop();
      if (!isAnswered) controller.abort();
    };
  });
}
