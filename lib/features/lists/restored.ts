import { peekEntry, type Draft } from '../../kernel/draft/draft';
import { isResultKey, typeOfKey } from '../../kernel/records/keys';
import { stampsOf } from '../../kernel/records/stamps';
import { INITIAL, type Entry } from '../../kernel/records/state';
import { itemsOf } from '../../kernel/records/table';
import { follow } from './follow';
import { createJudge } from './judge';
import { openList, rulesFor, type List } from './list';

/**
 * A restore puts together lists and rows from two stores, and neither followed the other's. A list
 * goes stale if it disagrees with a row that is newer than itself.
 */
export function checkRestored(draft: Draft, keys: readonly string[]): void {
  const { definition, base, received, visits } = draft;
  const judge = createJudge(definition, (key) => peekEntry(draft, key));
  const restored = visits.flatMap(({ before, item }) => (item !== before && item) || []);
  const own = keys.some((key) => received.has(key)) ? itemsOf(base.records) : [];

  for (const key of keys) {
    const rules = rulesFor(definition, key);
    const list = rules && openList(judge, base, rules, peekEntry(draft, key)!);
    if (!list?.isLoaded) continue;
    const since = list.entry.stamp.at ?? Infinity;
    const isNewer = (entry: Entry) =>
      !isResultKey(entry.key) &&
      list.rules.types.includes(typeOfKey(entry.key)) &&
      stampsOf(entry).some(({ order, at }) => order !== INITIAL && (at ?? Infinity) > since);
    const missed = received.has(key) ? own.filter(isNewer) : [];
    const newer = [...missed, ...restored.filter(isNewer)].map((it) => peekEntry(draft, it.key)!);
    // Where pages remain, a write may have changed the total and no loaded row.
    const isWritten = (it: Entry) => !it.row || stampsOf(it).some(({ sent }) => sent !== undefined);
    if ((!list.isWhole && missed.some(isWritten)) || disagrees(list, newer)) draft.marked.add(key);
  }
}

function disagrees(list: List, entries: Entry[]): boolean {
  const changes = entries.map(({ key, row }) => ({
    key,
    before: undefined,
    after: row,
    isRead: true,
  }));
  const rows = entries.length > 0 ? list.keys.flatMap((key) => list.rowOf(key) ?? []) : [];
  return (
    follow(list, changes).isDoubt ||
    rows.some((row, index) => index > 0 && list.compare(rows[index - 1]!, row).value! > 0)
  );
}
