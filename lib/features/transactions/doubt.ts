import { isEqual } from '../../common/equality';
import { getOwn } from '../../common/json';
import { isMarked } from '../../freshness/deadlines';
import { holdersOf } from '../../kernel/definition/holders';
import type { Draft, Visit } from '../../kernel/draft/draft';
import { isResultKey, typeOfKey } from '../../kernel/records/keys';
import { lastArrivalOf, stampOf } from '../../kernel/records/stamps';
import { INITIAL, type CacheState, type Entry, type ResultRow } from '../../kernel/records/state';
import { lookup } from '../../kernel/records/table';

/** For a write whose outcome is unknown. An entity that only its guess knew may be in any list. */
export function markDoubtful(draft: Draft, key: string): void {
  const isKnown = isResultKey(key) || lookup(draft.base.records, key);
  draft.marked.add(isKnown ? key : typeOfKey(key));
}

/** A write that left before this store began may be older than what came from storage, too. */
export const sinceOf = (sent: number): number => (sent < INITIAL ? -1 : sent);

/** Whether the server may have applied a write between two pages of a result, and so shifted the later. */
const mayStraddle = (result: Entry | undefined, sent: number): boolean =>
  ((result?.row as ResultRow)?.pages?.length ?? 0) > 1 && lastArrivalOf(result!) > sinceOf(sent);

/**
 * Marks what a committed guess changes, if that replaces something learnt after the write was
 * `sent`. Only the server knows which of the two came last.
 */
export function markContested(draft: Draft, sent: number): void {
  const since = sinceOf(sent);

  function isContested({ key, before, item }: Visit): boolean {
    if (!before || !item?.row) return false;
    if (!before.row) return before.stamp.order > since;
    // Local edits of a list do not count: those of concurrent writes keep each other's items.
    const learnt = (field: string) => (isResultKey(key) ? before.stamp : stampOf(before, field));
    return Object.entries(before.row).some(
      ([field, old]) => learnt(field).order > since && !isEqual(old, getOwn(item.row!, field)),
    );
  }

  // The other side of an inverse link changes with it, and is as doubtful.
  const changed = draft.visits.filter(({ before, item }) => before?.row !== item?.row);
  if (changed.some(isContested)) for (const { key } of changed) draft.marked.add(key);

  const { definition, base } = draft;
  const holders = changed.flatMap(({ key, item }) =>
    item?.row === null ? holdersOf(definition, base, key) : key,
  );
  for (const key of holders.filter(isResultKey))
    if (mayStraddle(lookup(base.records, key), sent)) draft.marked.add(key);
}

/**
 * Marks again what was invalidated while its create was on its way, under either of its ids. Nothing
 * could fetch it then.
 */
export function markCreated(
  draft: Draft,
  before: CacheState,
  swaps: Iterable<[string, string]>,
  guessed: Iterable<string>,
  sent = Infinity,
): void {
  for (const [temp, key] of swaps) if (isMarked(before, [temp], -1)) draft.marked.add(key);
  if (before.lastMark < sent) return;
  for (const key of [...guessed, ...draft.visits.map(({ key }) => key)])
    if (!lookup(before.records, key) && isMarked(before, [key], sent)) draft.marked.add(key);
}
