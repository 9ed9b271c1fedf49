import { isEqual } from '../../common/equality';
import { getOwn } from '../../common/json';
import { isResultKey, typeOfKey } from '../records/keys';
import { stampOf } from '../records/stamps';
import { INITIAL } from '../records/state';
import { lookup } from '../records/table';
import type { Draft } from '../write/draft';

/** For a write whose outcome is unknown. An entity that only its guess knew may be in any list. */
export function markDoubtful(draft: Draft, key: string): void {
  const isKnown = isResultKey(key) || lookup(draft.base.records, key);
  draft.marked.add(isKnown ? key : typeOfKey(key));
}

/**
 * Marks the records in which a committed guess replaces something that was learnt after the write
 * was `sent`. Only the server knows which of the two came last.
 */
export function markContested(draft: Draft, sent: number): void {
  // A write that left before this store began may be older than what came from storage, too.
  const since = sent < INITIAL ? -1 : sent;
  for (const { key, before, item } of draft.visits) {
    if (!before?.row || !item?.row || before.row === item.row) continue;
    const isContested = ([field, old]: [string, unknown]) =>
      stampOf(before, field).order > since &&
      // An edit of a list has a stamp of its own, and keeps what others put there.
      stampOf(item, field) === draft.stamp &&
      !isEqual(old, getOwn(item.row!, field));
    if (Object.entries(before.row).some(isContested)) draft.marked.add(key);
  }
}
