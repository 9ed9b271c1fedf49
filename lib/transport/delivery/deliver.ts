import type { AnswerInfo } from '../../common/requestSettings';
import { attempt, type Attempt } from './attempt';
import { failureOf, isPostponed, isUncertain } from './failure';
import type { Network } from './network';
import { defaultLimit, retryDelay } from './retry';
import type { ResponseReport } from './send';
import { until } from './until';

export interface Outgoing extends Omit<Attempt, 'onResponse' | 'getState'> {
  /** Gives what the delivery resolves to. */
  transform?(answer: unknown, info: AnswerInfo & { redirected?: boolean }): unknown;
}

/** A retry that is at least this many ms away is no longer a hiccup that a spinner can cover. */
const LONG_WAIT = 5000;

/** Sends a request when online, and again where that is safe. Rejects with the last failure. */
export async function deliver(network: Network, outgoing: Outgoing): Promise<unknown> {
  const { send, request, signal, transform } = outgoing;
  const isWrite = outgoing.idempotencyKey !== undefined;
  const mayWait = outgoing.offline !== 'fail';
  const retry = (outgoing.retry ?? (isWrite ? network.writeRetry : network.retry)) || { limit: 0 };
  let { repeated = false } = outgoing;
  network.hasWritten ||= isWrite;

  for (let retries = 0, waits = 0; ;) {
    let response: ResponseReport = { status: 200 };
    let answer: unknown;
    try {
      const onResponse = (given: ResponseReport) => (response = given);
      answer = await attempt(network, { ...outgoing, repeated, onResponse });
    } catch (thrown) {
      if (signal.aborted) throw thrown;
      const failure = failureOf(thrown);
      repeated ||= isUncertain(failure);
      outgoing.afterFailure?.(repeated, thrown);

      const isSafe = isPostponed(failure) || (isUncertain(failure) && send.isRepeatable?.(request));
      if (!isSafe || (failure.unsent && !mayWait)) throw thrown;
      // Neither going offline nor failing to leave is the server's failure, or uses up a retry.
      if ((failure.lost || failure.unsent) && !network.online.isOnline()) continue;
      const isCounted = !(isWrite && failure.unsent);
      if (isCounted && retries++ >= (retry.limit ?? defaultLimit(failure, isWrite))) throw thrown;
      const delay = retryDelay(retry, waits++, failure);
      outgoing.onWaiting?.(true, delay >= LONG_WAIT ? thrown : undefined);
      await until(signal, (done) => network.clock.schedule(done, delay));
      continue;
    }
    if (!transform) return answer;
    const { status, headers, redirected } = response;
    const info = { status, headers: new Headers(headers as HeadersInit) };
    return transform(answer, redirected ? { ...info, redirected } : info);
  }
}
