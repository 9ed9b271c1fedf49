import { itemsIn, withItem, withoutItem, type SmallSet } from '../records/smallSet';
import { isResultKey } from '../records/keys';
import type { CacheState, Entry } from '../records/state';
import { diff, type Table } from '../records/table';
import type { Definition } from './definition';
import { diffTargets } from './diffLinks';
import { forEachTarget } from './links';
import { weakMemo } from './runtime';

/**
 * For each key, the records of one table that link to it. It is only a memo: it is made when first
 * asked, and moves to any state by comparing tables.
 */
interface Holders {
  readonly definition: Definition;
  table: Table<Entry>;
  /** Those likeliest to lead back to a result come first. Nothing but speed may depend on it. */
  readonly byTarget: Map<string, SmallSet<string>>;
}

type TableName = 'records' | 'guessed';

const MEMOS = { records: 'holders', guessed: 'guessedHolders' };

/** The holders of every key. It holds until the next call. */
export function holdersAt(definition: Definition, state: CacheState, table: TableName = 'records') {
  const memos = weakMemo<object, Holders>(definition, MEMOS[table]);
  let holders = memos.get(state.origin);
  if (!holders) memos.set(state.origin, (holders = { definition, table: [], byTarget: new Map() }));
  if (holders.table !== state[table]) advance(holders, state[table]);
  return holders.byTarget;
}

/** The keys of the records that link to `key`, each once, in no order. */
export function holdersOf(
  definition: Definition,
  state: CacheState,
  key: string,
  table?: TableName,
): string[] {
  return [...itemsIn(holdersAt(definition, state, table).get(key))];
}

type Change = [key: string, before: Entry | undefined, after: Entry | undefined];

function advance(holders: Holders, table: Table<Entry>): void {
  const changes: Change[] = [];
  const added = new Map<string, Entry>();
  diff(holders.table, table, (key, before, after) => {
    if (before || isResultKey(key) || holders.byTarget.has(key)) changes.push([key, before, after]);
    else added.set(key, after!);
  });
  holders.table = table;

  // New records are entered from the top down, so that each is first held by what led to it.
  function enter(key: string) {
    const entry = added.get(key);
    if (entry && added.delete(key)) changes.push([key, undefined, entry]);
  }
  for (const change of changes) relink(holders, change, enter);
  for (const [key, entry] of added) relink(holders, [key, undefined, entry]);
}

function relink(
  { definition, byTarget }: Holders,
  [key, before, after]: Change,
  onTarget?: (key: string) => void,
): void {
  let left: Set<string> | undefined;
  const leave = (target: string) => (left ??= new Set()).add(target);
  diffTargets(definition, key, before?.row, after?.row, leave, (target) => {
    byTarget.set(target, withItem(byTarget.get(target), key));
    onTarget?.(target);
  });
  if (!left) return;

  // A record may link to one target in several places.
  forEachTarget(definition, after, (target) => left!.delete(target));
  for (const target of left) {
    const rest = withoutItem(byTarget.get(target), key);
    if (rest) byTarget.set(target, rest);
    else byTarget.delete(target);
  }
}
