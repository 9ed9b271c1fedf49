import { isMarked } from '../../freshness/deadlines';
import { peekEntry, type Draft } from '../../kernel/draft/draft';
import type { Commit } from '../../kernel/draft/ports';
import { isResultKey, typeOfKey } from '../../kernel/records/keys';
import { arrivalOf, stampsOf } from '../../kernel/records/stamps';
import { INITIAL, type Entry } from '../../kernel/records/state';
import { lookup } from '../../kernel/records/table';
import { laterRows } from '../transactions/keepPlaces';
import type { Change } from './effect';

const lastStated = (entry: Entry) => Math.max(...stampsOf(entry).map(({ order }) => order));

/** What a draft, together with the guess that it follows, has made of each entity. */
export function changesIn(draft: Draft, isRead: boolean, commit?: Commit): Change[] {
  const { base } = draft;
  const olds = new Map<string, Entry | undefined>();
  for (const { key, before, item } of draft.visits)
    if (item?.row !== before?.row && !isResultKey(key)) olds.set(key, before);
  for (const key of commit ? [...commit.keys, ...olds.keys()] : [])
    if (!isResultKey(key)) olds.set(key, lookup(commit!.before.records, key));
  for (const [key, old] of olds) {
    const renamed = peekEntry(draft, key)?.renamed;
    if (renamed && old?.row) olds.set(renamed, old);
  }

  const written = new Set(commit?.keys);
  const swapped = new Set(commit?.swaps.values());
  const sent = draft.stamp.sent ?? commit?.began;
  const later = commit && laterRows(base, commit.began);
  return [...olds].flatMap(([key, old]): Change | [] => {
    const entry = peekEntry(draft, key);
    // What is collected has not changed.
    if (!entry || entry.renamed || (!entry.row && old?.row === null)) return [];
    const after = entry.row;
    // A partial copy may be masked, so it says nothing of where its row was.
    const before = old && lastStated(old) === INITIAL ? undefined : old?.row;
    if (written.has(key)) {
      // A server may answer a create with a row that it had already.
      const isOld = old?.row && arrivalOf(old.stamp) < sent!;
      const isNew = (swapped.has(key) && !isOld) || lookup(commit!.before.guessed, key)?.created;
      return { key, before: isNew ? null : before, after, sent, later };
    }
    // A row from storage, or a partial copy, is older than every list.
    if (isRead && !before && after && lastStated(entry) <= INITIAL) return [];
    const isGuessed = !!lookup(base.guessed, key);
    return {
      key,
      before,
      after,
      isRead,
      isGuessed,
      seen: old && !commit ? lastStated(old) : undefined,
    };
  });
}

/** A row that a write or the app has put in doubt may belong in any list of its type. */
export function typesInDoubt({ base, marked }: Draft, isRead: boolean, commit?: Commit): string[] {
  const contested = commit?.keys.filter((key) => isMarked(base, [key], commit.before.tick)) ?? [];
  const keys = isRead ? [] : [...marked, ...contested];
  return keys.filter((key) => !isResultKey(key) && key.includes(':')).map(typeOfKey);
}
