import { isEqual } from '../../../common/equality';
import { getOwn } from '../../../common/json';
import { INITIAL, lookup, stampOf, visible, type CacheState, type Entry } from '../../../plugin';
import { isShortened } from '../../isShortened';
import { isCommitted, isNewer, type Patched } from '../../requests/patchLog';
import type { News } from './follow';

type Judged = Pick<News, 'rowOf' | 'isNewer' | 'isGuess'>;

/** An entry does not follow a change of id. */
const rowIn = (entry?: Entry) => (entry?.renamed ? undefined : entry?.row);

/** What is confirmed, and later than an entry's own answer and patches. */
export function confirmedNews(before: CacheState, state: CacheState, tracked: Patched): Judged {
  return {
    // A row that a guess showed must not vanish as that is committed.
    isGuess: before.pending.some(
      ({ id, writes }) => writes.length > 0 && !state.pending.some((it) => it.id === id),
    ),
    rowOf: (key) => rowIn(lookup(state.records, key)),

    isNewer(key, field, partial) {
      const entry = lookup(state.records, key)!;
      const { edits, ...stamp } = stampOf(entry, field);
      // A list that has gained or lost an item keeps its order, and notes that of the edit.
      const order = Math.max(stamp.order, edits?.at(-1)?.order ?? 0);
      if (order <= INITIAL || !isNewer(tracked, key, field, { ...stamp, order })) return false;
      if (!partial || isCommitted(stamp) || !isShortened(partial.value, entry.row![field]))
        return true;
      // It was no excerpt if a full copy has said just the same.
      const old = lookup(before.records, key);
      const wasStated = !!old?.row && stampOf(old, field).order > INITIAL;
      return wasStated && isEqual(old.row![field], partial.value);
    },
  };
}

/** What the pending guesses change. */
export function guessedNews(state: CacheState): Judged {
  const rowOf = (key: string) => rowIn(visible(state, key));
  return {
    isGuess: true,
    rowOf,
    isNewer(key, field) {
      const confirmed = lookup(state.records, key)?.row;
      return !field || !isEqual(getOwn(confirmed ?? {}, field), rowOf(key)![field]);
    },
  };
}
