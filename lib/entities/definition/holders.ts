import type { CacheState, Entry } from '../records/state';
import { diff, type Table } from '../records/table';
import type { Definition } from './definition';
import { diffTargets } from './diffLinks';

/**
 * For each key, the records of one table that link to it, once for each link. It is only a memo: it
 * is made when first asked, and moves to any state by comparing tables.
 */
interface Holders {
  readonly definition: Definition;
  table: Table<Entry>;
  readonly byTarget: Map<string, string[]>;
}

const memos = { records: new WeakMap<object, Holders>(), guessed: new WeakMap<object, Holders>() };

/** The keys of the records that link to `key`, in no order. It holds until the next call. */
export function holdersOf(
  definition: Definition,
  state: CacheState,
  key: string,
  table: keyof typeof memos = 'records',
): readonly string[] {
  let holders = memos[table].get(state.origin);
  if (holders?.definition !== definition) {
    memos[table].set(state.origin, (holders = { definition, table: [], byTarget: new Map() }));
  }
  if (holders.table !== state[table]) advance(holders, state[table]);
  return holders.byTarget.get(key) ?? [];
}

function advance(holders: Holders, table: Table<Entry>): void {
  const { definition, byTarget } = holders;
  // Gathered first, so that a list of holders is filtered once however many leave it.
  const leaving = new Map<string, string[]>();
  diff(holders.table, table, (key, before, after) => {
    const note = (lists: Map<string, string[]>) => (target: string) =>
      lists.get(target)?.push(key) ?? lists.set(target, [key]);
    diffTargets(definition, key, before?.row, after?.row, note(leaving), note(byTarget));
  });
  holders.table = table;

  for (const [target, keys] of leaving) {
    const counts = new Map<string, number>();
    for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
    const rest = byTarget.get(target)!.filter((key) => {
      const count = counts.get(key);
      return !(count && counts.set(key, count - 1));
    });
    if (rest.length > 0) byTarget.set(target, rest);
    else byTarget.delete(target);
  }
}
