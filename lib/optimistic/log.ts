import type { UnknownAction } from 'redux';
import { BEGIN } from './constants';
import { transactionOf, type TransactionId } from './protocol';

/** An action, or a chunk of items of one depth. */
export type LogItem = UnknownAction | LogItem[];

/** Up to this length a log is flat, as in redux-optimistic-ui. */
const FLAT = 100;
const RUN = 32;

const depthOf = (item: LogItem): number => (Array.isArray(item) ? 1 + depthOf(item[0]!) : 0);

/** The id of the transaction that this action holds open, if any. */
export function openId(action: UnknownAction): TransactionId | undefined {
  const transaction = transactionOf(action);
  return transaction?.type === BEGIN && !transaction.isNotOptimistic ? transaction.id : undefined;
}

/** How many BEGINs each open transaction has. It is only a memo, of a chunk or a whole log. */
type Open = Map<TransactionId, number>;

// eslint-disable-next-line no-restricted-syntax -- A history belongs to no cache.
const memos = new WeakMap<readonly LogItem[], Open>();

function count(open: Open, id: TransactionId | undefined, step: number): void {
  if (id !== undefined) open.set(id, (open.get(id) ?? 0) + step);
}

function openIn(log: readonly LogItem[]): Open {
  let open = memos.get(log);
  if (!open) {
    memos.set(log, (open = new Map()));
    for (const item of log) {
      if (Array.isArray(item)) for (const [id, begins] of openIn(item)) count(open, id, begins);
      else count(open, openId(item), 1);
    }
  }
  return open;
}

/** Hands a log's memo on to the log that replaces it, for the caller to bring up to date. */
function moveMemo(from: readonly LogItem[], to: LogItem[]): Open | undefined {
  const open = memos.get(from);
  if (open && memos.delete(from)) memos.set(to, open);
  return open;
}

/** The open transactions of a log, oldest first. */
export const openIds = (log: LogItem[]): TransactionId[] => [...openIn(log).keys()];

export const countBegins = (item: LogItem, id: TransactionId): number =>
  Array.isArray(item) ? (openIn(item).get(id) ?? 0) : Number(openId(item) === id);

function endsWithRun(log: readonly LogItem[]): boolean {
  if (log.length < FLAT) return false;
  const depth = depthOf(log.at(-1)!);
  for (let i = log.length - RUN; i < log.length; i++) if (depthOf(log[i]!) !== depth) return false;
  return true;
}

/** Packs long runs into chunks: copying a flat log would make an open transaction quadratic. */
export function append(log: readonly LogItem[], action: UnknownAction): LogItem[] {
  const next = log.concat([action]);
  while (endsWithRun(next)) next.push(next.splice(-RUN));
  const open = moveMemo(log, next);
  if (open) count(open, openId(action), 1);
  return next;
}

/** Replaces each open BEGIN of a transaction, or drops it if `replace` gives nothing. */
export function replaceBegins(
  log: LogItem[],
  id: TransactionId,
  replace?: (begin: UnknownAction) => UnknownAction,
): LogItem[] {
  let left = countBegins(log, id);
  if (left === 0) return log;
  const next = log.slice();
  for (let index = 0; left > 0; index++) {
    const item = next[index]!;
    const begins = countBegins(item, id);
    if (begins === 0) continue;
    left -= begins;
    const replacement = Array.isArray(item) ? replaceBegins(item, id, replace) : replace?.(item);
    const isGone = !replacement || (Array.isArray(replacement) && replacement.length === 0);
    if (isGone) next.splice(index--, 1);
    else next[index] = replacement;
  }
  moveMemo(log, next)!.delete(id);
  return next;
}

/** Cuts a log just before its oldest open BEGIN, those of `settled` aside. */
export function cutAtOpen(log: LogItem[], settled: TransactionId): [LogItem[], LogItem[]] {
  const index = log.findIndex((item) =>
    Array.isArray(item)
      ? openIn(item).size > Number(openIn(item).has(settled))
      : (openId(item) ?? settled) !== settled,
  );
  const item = log[index];
  if (!item) return [log, []];
  const [head, tail] = Array.isArray(item) ? cutAtOpen(item, settled) : [[], [item]];
  const past = log.slice(0, index).concat(head);
  const rest = tail.concat(log.slice(index + 1));

  const open = moveMemo(log, rest);
  if (open) for (const gone of past) count(open, settled, -countBegins(gone, settled));
  if (open?.get(settled) === 0) open.delete(settled);
  return [past, rest];
}

export function fold<State>(
  log: readonly LogItem[],
  reducer: (state: State, action: UnknownAction) => State,
  start: State,
): State {
  let state = start;
  for (const item of log) {
    state = Array.isArray(item) ? fold(item, reducer, state) : reducer(state, item);
  }
  return state;
}
