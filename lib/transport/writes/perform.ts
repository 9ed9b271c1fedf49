import { bareMessage, StrataError, toPlainError, type PlainError } from '../../common/errors';
import { toRequestError } from '../../common/requestError';
import { findCache } from '../../kernel/read/locate';
import type { TransportContext } from '../context';
import type { Gate } from '../delivery/attempt';
import { deliver, type Outgoing } from '../delivery/deliver';
import { failureOf, isPostponed, isUncertain } from '../delivery/failure';
import { accept, reject, type Ending } from './ending';
import type { QueueItem } from './item';
import type { WriteKind } from './settlement';
import { cacheOf, callOf } from './write';

/**
 * Sends a write, and then gives `end` a function that settles its transaction. After an abort it
 * does not: whoever aborts settles. `save` stores the write, if anything does.
 */
export async function perform(
  context: TransportContext,
  item: QueueItem,
  kind: WriteKind,
  gate: Gate,
  save: () => Promise<unknown> | undefined,
  end: (settle: () => Ending) => void,
): Promise<void> {
  const { signal } = (item.controller = new AbortController());
  const { id, request, attempted, timeout, retry, offline, transform: name } = item.write;
  const { send } = kind;
  const definition = context.caches.get(cacheOf(item.write)!);
  const progress = (status: QueueItem['status'], mayHaveArrived: boolean, cause?: unknown) => {
    item.status = status;
    item.recall = undefined;
    item.error = cause === undefined ? undefined : toRequestError(cause);
    item.write = { ...item.write, attempted: mayHaveArrived };
    return save();
  };
  // An attempt before a reload began before every request of this store.
  let order: number | undefined = 0.5;
  let isAnswered = false;

  function beforeAttempt() {
    // A server answers a repeat as it did the first attempt, so the answer is as old as that.
    if (!item.write.attempted) {
      const state = definition && findCache(definition, context.getState());
      // Later than every request so far, and earlier than whatever is written from now on.
      order = state && state.tick - 0.5;
    }
    const { status, error, write } = item;
    const saved = progress('sending', true);
    item.recall = () => {
      Object.assign(item, { status, error, recall: undefined });
      item.write = { ...item.write, attempted: write.attempted };
    };
    return saved;
  }

  const read: Outgoing['transform'] = async (answer, { redirected, ...info }) => {
    isAnswered = true;
    const { transform } = item;
    // After a reload, an answer that needed a `transform` with no name no longer fits its shape.
    const isUnreadable = !!name && !transform;
    if (isUnreadable) item.write = { ...item.write, shape: undefined };
    const data =
      transform && !signal.aborted
        ? await transform(answer, info, callOf(item.write).args)
        : answer;
    // A browser hides whether a redirect kept the POST, or made a GET of it.
    const doubt = (redirected || isUnreadable) && { uncertain: true };
    if (!signal.aborted) end(() => accept(context, item, kind, data, { order, ...doubt }));
  };

  try {
    const preparing = item.prepare?.(send, signal);
    if (preparing) await preparing;
    await deliver(context.network, {
      send,
      request,
      signal,
      timeout,
      retry,
      offline,
      idempotencyKey: id,
      repeated: attempted,
      gate,
      beforeAttempt,
      onWaiting: () => void (item.recall = undefined),
      afterFailure: (uncertain, cause) => void progress('retrying', uncertain, cause),
      transform: read,
    });
  } catch (thrown) {
    if (signal.aborted) return;
    const { write } = item;
    const isUnknown = !isAnswered && leavesDoubt(thrown, !!write.attempted);
    const error = isUnknown ? unknownOutcome(thrown) : toRequestError(thrown);
    const mayHaveActed = isUnknown || write.attempted || (error.status ?? 400) < 400;
    end(() => reject(context, write, error, mayHaveActed, kind));
  }
}

/** Statuses that a repeat may get because the first attempt was applied, or without a look at it. */
const SILENT_ON_FIRST = [401, 409, 412];

function leavesDoubt(thrown: unknown, mayHaveArrived: boolean): boolean {
  const failure = failureOf(thrown);
  const { status = 0 } = failure;
  const isAstray = status === 301 || status === 302 || Object(thrown).code === 'unexpected-page';
  // "Try later" says nothing about an earlier attempt whose answer was lost.
  const isSilent = isPostponed(failure) || SILENT_ON_FIRST.includes(status);
  return isUncertain(failure) || isAstray || (mayHaveArrived && isSilent);
}

function unknownOutcome(thrown: unknown): PlainError {
  const cause = toPlainError(thrown);
  const text = `the server may or may not have applied this write: ${bareMessage(cause)}`;
  const { code, message, detail } = toRequestError(new StrataError('outcome-unknown', text));
  // The words of a refusal would say that nothing was saved.
  const why =
    cause.code === 'timeout' || cause.code === 'network' ? toRequestError(thrown) : undefined;
  const whole = why ? `${message} ${why.message}` : message;
  return { ...cause, ...(cause.code && { cause: cause.code }), code, message: whole, detail };
}
