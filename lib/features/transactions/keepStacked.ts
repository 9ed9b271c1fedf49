import { isEqual } from '../../common/equality';
import { mapLinks } from '../../kernel/definition/links';
import type { ReducerContext } from '../../kernel/draft/context';
import type { CacheState, Entry, Pending } from '../../kernel/records/state';
import { lookup, put, update, type Change } from '../../kernel/records/table';
import { guess } from './pending';
import { writesThatRead } from './pendingIndex';

type SomeReader = (key: string, test: (write: Pending) => boolean) => boolean;

/** Whether the write ran on confirmed data alone, and all that depend on it ran after it. */
function isLowest(someReader: SomeReader, { order, reads, writes }: Pending): boolean {
  const clashes = (key: string) => (other: Pending) =>
    other.order < order && (writes.includes(key) || other.writes.includes(key));
  return !reads.some((key) => someReader(key, clashes(key)));
}

/**
 * Where a commit has confirmed just what was guessed, the guesses above it still hold. Takes such
 * keys out of `changed`, so that a queue of edits to one list is not replayed for each of them.
 */
export function keepStacked(
  context: ReducerContext,
  before: CacheState,
  after: CacheState,
  settled: Pending,
  realKeys: Map<string, string>,
  changed: Set<string>,
): CacheState {
  const someReader: SomeReader = (key, test) => {
    for (const it of writesThatRead(context.definition, after.pending, key))
      if (test(it)) return true;
    return false;
  };
  const isRewritten = (key: string) => someReader(key, (it) => it.writes.includes(key));
  const shared = settled.writes.filter(isRewritten);
  if (shared.length === 0 || !isLowest(someReader, settled)) return after;

  const swap = (entry: Entry) =>
    realKeys.size > 0 ? mapLinks(context.definition, entry, (it) => realKeys.get(it) ?? it) : entry;
  const expected = guess(context, { ...before, guessed: [] }, settled, () => {}).guessed;
  const kept: Change<Entry>[] = [];
  for (const key of shared) {
    const [guessed, confirmed, top] = [expected, after.records, after.guessed].map((table) =>
      lookup(table, key),
    );
    if (!guessed || !confirmed?.row || !top?.row) continue;
    if (!isEqual(swap(guessed).row, confirmed.row)) continue;
    changed.delete(key);
    kept.push(put({ ...confirmed, row: swap(top).row }));
  }
  return { ...after, guessed: update(after.guessed, kept) };
}
