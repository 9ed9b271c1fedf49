import { isMarked } from '../../freshness/deadlines';
import { peekEntry, visit, type Draft } from '../../kernel/draft/draft';
import type { Commit } from '../../kernel/draft/ports';
import { isResultKey, typeOfKey } from '../../kernel/records/keys';
import { lastArrivalOf } from '../../kernel/records/stamps';
import { INITIAL, type Entry, type ResultRow } from '../../kernel/records/state';
import { lookup } from '../../kernel/records/table';
import { sinceOf } from '../transactions/doubt';
import { laterRows } from '../transactions/keepPlaces';
import { withChanges } from './answers';
import type { Change } from './effect';
import { follow } from './follow';
import { createJudge } from './judge';
import { endpointOf, openList } from './list';
import { rulesOf } from './rules';
import { trackLists } from './trackLists';

/** Brings the confirmed lists in step with the rows that a write has changed. */
export function followRows(draft: Draft, commit?: Commit): void {
  const keys = trackLists(draft);
  if (keys.length === 0) return;
  const { definition, base, stamp, received } = draft;
  const isRead = !commit && (received.size > 0 || stamp.order !== base.tick);
  const changes = changesIn(draft, isRead, commit);
  const doubted = typesInDoubt(draft, isRead, commit);
  if (changes.length + doubted.length === 0) return;
  const changedTypes = new Set(changes.map(({ key }) => typeOfKey(key)));
  const judge = createJudge(definition, (key) => peekEntry(draft, key));

  for (const key of keys) {
    const entry = peekEntry(draft, key)!;
    const { shape, loading = -1 } = entry.row as ResultRow;
    const rules = rulesOf(definition).get(endpointOf(key));
    const types = rules?.types ?? definition.slotOf(shape!).names;
    if (types.some((type) => doubted.includes(type))) draft.marked.add(key);
    if (received.has(key) || !types.some((type) => changedTypes.has(type))) continue;
    if (!rules) {
      // Its endpoint is in code that has not loaded yet.
      if (!isRead || changes.some(({ before }) => before)) draft.marked.add(key);
      continue;
    }

    const list = openList(judge, base, rules, entry);
    // A request that began before the list's may have been served before it, too.
    const isOlder = isRead && stamp.order < Math.max(entry.stamp.order, loading);
    const outcome = follow(list, isOlder ? changes.filter(({ before }) => before) : changes);
    if (outcome.concerning.length === 0) continue;
    const mayInclude =
      lastArrivalOf(entry) > sinceOf(stamp.sent ?? commit?.began ?? Infinity) && !list.isSnapshot;
    if (outcome.isDoubt || isOlder || mayInclude) draft.marked.add(key);
    visit(draft, key).item = withChanges(outcome.entry, outcome.concerning, base.tick);
  }
}

function changesIn(draft: Draft, isRead: boolean, commit?: Commit): Change[] {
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
    if (written.has(key)) {
      const isNew = swapped.has(key) || lookup(commit!.before.guessed, key)?.created;
      return { key, before: isNew ? null : old?.row, after, sent, later };
    }
    // A row that no answer of this store's has stated, as one from storage, is older than every list.
    if (!old?.row && after && entry.stamp.order <= INITIAL) return [];
    return { key, before: old?.row, after, isRead };
  });
}

/** A row that a write or the app has put in doubt may belong in any list of its type. */
function typesInDoubt({ base, marked }: Draft, isRead: boolean, commit?: Commit): string[] {
  const contested = commit?.keys.filter((key) => isMarked(base, [key], commit.before.tick)) ?? [];
  const keys = isRead ? [] : [...marked, ...contested];
  return keys.filter((key) => !isResultKey(key) && key.includes(':')).map(typeOfKey);
}
