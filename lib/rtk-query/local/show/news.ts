import { isEqual } from '../../../common/equality';
import { getOwn } from '../../../common/json';
import {
  INITIAL,
  lookup,
  stampOf,
  visible,
  type CacheState,
  type Entry,
  type Stamp,
} from '../../../plugin';
import { isShortened } from '../../isShortened';
import { isCommitted, type Covers, type Patched } from '../../requests/patchLog';
import type { News } from './follow';

type Judged = Pick<News, 'rowOf' | 'newer' | 'isGuess'>;

/** An entry does not follow a change of id. */
const rowIn = (entry?: Entry) => (entry?.renamed ? undefined : entry?.row);

function isCovered(covers: Covers | true, key: string, field: string): boolean {
  const fields = covers === true || covers[key];
  return fields === true || !!fields?.includes(field);
}

/** A list that has gained or lost an item keeps its order, and notes that of the edit. */
function lastChangeOf(entry: Entry, field: string): Stamp {
  const stamp = stampOf(entry, field);
  return stamp.edits
    ? { ...stamp, order: Math.max(stamp.order, stamp.edits.at(-1)!.order) }
    : stamp;
}

/** What is confirmed, and later than an entry's own answer and patches. */
export function confirmedNews(
  before: CacheState,
  state: CacheState,
  tracked: Patched,
  undone: Covers = {},
): Judged {
  const patches = [...tracked.patches].reverse();

  /** A text was no excerpt if a full copy has said just the same. */
  function wasStated(key: string, field: string, value: unknown): boolean {
    const old = lookup(before.records, key);
    return !!old?.row && stampOf(old, field).order > INITIAL && isEqual(old.row[field], value);
  }

  /** Whether the app has just written a value that it can only have had from a guess. */
  function isCopiedGuess(key: string, field: string, own: unknown): boolean {
    const isNew =
      patches[0] && patches[0].at > before.tick && isCovered(patches[0].covers, key, field);
    return !!isNew && isEqual(lookup(state.guessed, key)?.row?.[field], own);
  }

  return {
    // A row that a guess showed must not vanish as that is committed.
    isGuess: before.pending.some(
      ({ id, writes }) => writes.length > 0 && !state.pending.some((it) => it.id === id),
    ),
    rowOf: (key) => rowIn(lookup(state.records, key)),

    newer(key, field, { own, isLink, isPartial } = {}) {
      const entry = lookup(state.records, key)!;
      const value = entry.row && entry.row[field];
      const stamp = lastChangeOf(entry, field);
      if (field && isCopiedGuess(key, field, own)) return value;
      const isExcerpt = isPartial && isShortened(own, value) && !isCommitted(stamp);
      if (stamp.order <= INITIAL || (isExcerpt && !wasStated(key, field, own))) return undefined;

      for (const patch of patches.filter((it) => isCovered(it.covers, key, field))) {
        const isLater = stamp.order > (isCommitted(stamp) ? patch.at : (patch.order ?? Infinity));
        const answered = getOwn(patch.answered?.[key], field);
        if (answered === undefined && !isLater) return undefined;
        if (answered === undefined) continue;
        if (isLater || stamp.sent !== undefined || isEqual(value, answered)) return value;
        // A query that began during the mutation has outranked its answer, but may have been served first.
        return !isLink && (patch.ending?.order ?? 0) > before.tick ? answered : undefined;
      }
      // The cache has this entry's answer or a later one, which is better than what an undo has left.
      const isBetter = isCovered(undone, key, field) && tracked.isAnswered && !isPartial;
      return isBetter || stamp.order > tracked.order ? value : undefined;
    },
  };
}

/** What the pending guesses change. */
export function guessedNews(state: CacheState): Judged {
  const rowOf = (key: string) => rowIn(visible(state, key));
  return {
    isGuess: true,
    rowOf,
    newer(key, field) {
      const [row, confirmed] = [rowOf(key), lookup(state.records, key)?.row];
      return row && (isEqual(getOwn(confirmed ?? {}, field), row[field]) ? undefined : row[field]);
    },
  };
}
