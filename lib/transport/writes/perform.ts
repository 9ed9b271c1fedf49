import { StrataError, toPlainError, type PlainError } from '../../common/errors';
import type { Outcome } from '../../common/outcome';
import { findCache } from '../../entities/read/locate';
import { idOfKey } from '../../entities/records/keys';
import type { CacheState } from '../../entities/records/state';
import { cacheAction, INVALIDATE } from '../../entities/write/actionTypes';
import type { Created } from '../../entities/write/meta';
import { REVERT } from '../../optimistic/protocol';
import { apply } from '../delivery/apply';
import { deliver } from '../delivery/deliver';
import { isPostponed, isUncertain } from '../delivery/retry';
import type { SendFailure } from '../delivery/send';
import type { QueueContext } from './context';
import { overwritten } from './overwritten';
import { bare, checkCreated, toCommit, toRevert, type WriteKind } from './settlement';
import { cacheOf, type QueueItem, type StoredWrite } from './write';

export interface Ending {
  outcome: Outcome;
  created?: Created | undefined;
}

/**
 * Sends a write, and then gives `end` a function that settles its transaction. After an abort it
 * does not: whoever aborts settles. `save` stores the queue, if anything does.
 */
export async function perform(
  context: QueueContext,
  item: QueueItem,
  { send, read }: WriteKind,
  save: () => Promise<unknown> | undefined,
  end: (settle: () => Ending) => void,
): Promise<void> {
  const { signal } = (item.controller = new AbortController());
  const { id, request, attempted } = item.write;
  const definition = context.caches.get(cacheOf(item.write)!);
  const current = () => definition && findCache(definition, context.getState());
  const progress = (status: QueueItem['status'], mayHaveArrived: boolean) => {
    item.status = status;
    item.write = { ...item.write, attempted: mayHaveArrived };
    return save();
  };
  // An attempt before a reload began before every request of this store.
  let order: number | undefined = 0.5;
  let isRepeat = false;

  function beforeAttempt() {
    // A server answers a repeat as it did the first attempt, so the answer is as old as that.
    isRepeat = !!item.write.attempted;
    if (!isRepeat) {
      const state = current();
      // Later than every request so far, and earlier than whatever is written from now on.
      order = state && state.tick - 0.5;
    }
    return progress('sending', true);
  }

  function accept(data: unknown): Ending {
    try {
      const answer = read(item.write, data, definition);
      const created = checkCreated(item.write, answer);
      const { replacesGuess } = answer;
      const strataMeta = {
        now: context.network.clock.now(),
        order,
        created: created ? [created] : [],
        replacesGuess,
      };
      const before = current();
      apply(context, toCommit(item.write, answer, strataMeta));
      if (before) doubt(before, created);
      return { outcome: { data: answer.data }, created };
    } catch (thrown) {
      // An answer that we cannot use still means that the server acted.
      return reject(toPlainError(thrown), true);
    }
  }

  /**
   * A commit takes the write for the server's last word. But a repeat may have been applied long
   * ago, and an entity that is known before its create is answered may have changed since.
   */
  function doubt(before: CacheState, created: Created | undefined) {
    const keys = item.write.touches
      .filter((key) => isRepeat || idOfKey(key) === created?.tempId)
      .map((key) => (created ? key.replace(created.tempId, () => `${created.id}`) : key));
    const targets = overwritten(before, current()!, keys, attempted ? -1 : order!);
    if (targets.length > 0) apply(context, cacheAction(definition!, INVALIDATE, { targets }));
  }

  function reject(error: PlainError, mayHaveActed = item.write.attempted): Ending {
    revert(context, item.write, error, mayHaveActed || (error.status ?? 400) < 300);
    return { outcome: { error } };
  }

  let settle: () => Ending;
  try {
    if (attempted && send.isRepeatable?.(request) === false) {
      throw Object.assign(new Error('the page closed while it was on its way.'), { lost: true });
    }
    const data = await deliver(context.network, {
      send,
      request,
      signal,
      idempotencyKey: id,
      repeated: attempted,
      beforeAttempt,
      afterFailure: (uncertain) => void progress('retrying', uncertain),
    });
    settle = () => accept(data);
  } catch (thrown) {
    const failure: SendFailure = Object(thrown);
    // "Try later" says nothing about an earlier attempt whose answer was lost.
    const isUnknown = isUncertain(failure) || (item.write.attempted && isPostponed(failure));
    settle = () => reject(isUnknown ? unknownOutcome(thrown) : toPlainError(thrown));
  }
  if (!signal.aborted) end(settle);
}

function unknownOutcome(thrown: unknown): PlainError {
  const { message, ...cause } = toPlainError(thrown);
  const text = `the server may or may not have applied this write: ${message.replace(/^redux-strata \S+ /, '')}`;
  const { code, message: full } = new StrataError('outcome-unknown', text);
  return { ...cause, ...(cause.code && { cause: cause.code }), code, message: full };
}

export function revert(
  context: QueueContext,
  write: StoredWrite,
  error: PlainError,
  uncertain = false,
): void {
  try {
    apply(context, toRevert(write, error, { now: context.network.clock.now(), uncertain }));
  } catch (refusal) {
    console.error(refusal);
    apply(context, bare({ type: REVERT, id: write.id }));
  }
}
