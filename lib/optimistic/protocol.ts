import type { UnknownAction } from 'redux';
import { describe, StrataError, warn } from '../common/errors';
import { BEGIN, COMMIT, REVERT } from './constants';

export type TransactionId = string | number;

/** The value of `meta.optimistic`, by which an action joins a transaction. */
export interface Transaction {
  type: typeof BEGIN | typeof COMMIT | typeof REVERT;
  id: TransactionId;
}

/** A history marks what has settled with this flag, named as in redux-optimistic-ui. */
type Logged = Transaction & { isNotOptimistic?: boolean };

export function transactionOf(action: UnknownAction): Logged | undefined {
  return (action.meta as { optimistic?: Logged | null } | undefined)?.optimistic ?? undefined;
}

export function settles(transaction: Logged | undefined): transaction is Logged {
  return transaction?.type === COMMIT || transaction?.type === REVERT;
}

/** A BEGIN whose id equals nothing could never be settled. */
export function checkBegin(action: UnknownAction): void {
  const transaction = transactionOf(action);
  if (transaction?.type !== BEGIN) return;
  if (transaction.id != null && !Number.isNaN(transaction.id)) return;
  throw new StrataError(
    'bad-action',
    `a BEGIN needs a string or a number as its id, but "${action.type}" has ${describe(transaction.id)}. ` +
      'Set meta.optimistic.id.',
  );
}

export function withMeta<A extends UnknownAction>(action: A, meta: object): A {
  return Object.assign({}, action, { meta: Object.assign({}, action.meta, meta) });
}

// eslint-disable-next-line no-restricted-syntax -- It only keeps a warning from repeating.
const reported = new WeakSet<object>();

/** Warns once per action, however many enhancers see it, and not when a history replays it. */
export function warnUnknown(transaction: Logged): void {
  if (process.env.NODE_ENV !== 'production') {
    if (transaction.isNotOptimistic || reported.has(transaction)) return;
    reported.add(transaction);
    warn(
      'unknown-transaction',
      `transaction ${JSON.stringify(transaction.id)} is not open. Settle each one exactly once.`,
    );
  }
}
