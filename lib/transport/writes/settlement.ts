import type { UnknownAction } from 'redux';
import type { PlainError } from '../../common/errors';
import { isBlob } from '../../common/json';
import type { Definition } from '../../kernel/definition/definition';
import type { CacheAction } from '../../kernel/draft/actionTypes';
import type { Created, StrataMeta } from '../../kernel/draft/meta';
import { COMMIT, REVERT } from '../../optimistic/constants';
import type { Transaction } from '../../optimistic/protocol';
import type { Send } from '../delivery/send';
import type { Returned } from './matchIds';
import { cacheOf, type StoredWrite } from './write';

/** What an answer means for the cache. */
export interface Answer extends Pick<StrataMeta, 'replaced' | 'replacesGuess'> {
  created?: readonly Created[];
  /** What the write's promise resolves to. */
  data: unknown;
  actions: CacheAction[];
  /** The answer is worth keeping, but does not confirm the guess. `error` says why. */
  ending?: 'refused' | 'unknown';
  error?: PlainError;
}

/** Sends one kind of write and reads its answers. To refuse an answer, `read` throws. */
export interface WriteKind {
  send: Send<unknown>;
  read(
    write: StoredWrite,
    data: unknown,
    definition: Definition | undefined,
    match: (returned: Returned[]) => Created[],
  ): Answer;
  /** Applied when the write's outcome is unknown. */
  affected?(write: StoredWrite): CacheAction[];
}

function settling(write: StoredWrite, suffix: string, optimistic: Transaction, strata: StrataMeta) {
  const { isOptimistic, ...meta } = (write.action.meta ?? {}) as Record<string, unknown>;
  return { type: write.action.type + suffix, meta: { ...meta, optimistic, strata } };
}

export function toCommit(
  write: StoredWrite,
  { data, actions }: Answer,
  strataMeta: StrataMeta,
): UnknownAction {
  const cache = cacheOf(write);
  const action = settling(write, '_SUCCESS', { type: COMMIT, id: write.id }, strataMeta);
  // The reducers that match a named write want its answer, but a file has no place in an action.
  const shown = 'endpoint' in action.meta && !isBlob(data) && { data };
  return { ...action, payload: cache === undefined ? data : { cache, actions, ...shown } };
}

export function toRevert(
  write: StoredWrite,
  error: PlainError,
  strataMeta: StrataMeta,
): UnknownAction {
  const action = settling(write, '_ERROR', { type: REVERT, id: write.id }, strataMeta);
  return { ...action, payload: error, error: true };
}

/** Joins a transaction without any effect of its own, so that no reducer can refuse it. */
export function bare(optimistic: Transaction): UnknownAction {
  return { type: 'strata/transaction', meta: { optimistic } };
}
