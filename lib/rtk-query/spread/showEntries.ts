import {
  diff,
  forEach,
  forEachChange,
  lookup,
  resultKey,
  visible,
  type CacheState,
} from '../../plugin';
import {
  resultName,
  withEntries,
  type ApiContext,
  type Queries,
  type QueryEntry,
} from '../api/context';
import { nestingsOf } from './nesting';
import { readEntry } from './readEntry';

/** Which entries show which records in `state`. It is only a memo, and moves to any other state. */
interface Readers {
  state: CacheState | undefined;
  byRecord: Map<string, Set<string>>;
  byEntry: Map<string, Set<string>>;
}

interface Change {
  before: CacheState | undefined;
  after: CacheState;
  /** The entries as they were shown before the action, and as RTK Query's reducer left them. */
  shown: Queries;
  queries: Queries;
  /** The entries whose data RTK Query replaced. */
  rewritten: string[];
}

/** Gives a function that puts the cache's data into the entries that a step has affected. */
export function createShowEntries(context: ApiContext): (change: Change) => Queries {
  const memos = new WeakMap<object, Readers>();

  return ({ before, after, shown, queries, rewritten }) => {
    let readers = memos.get(after.origin);
    if (!readers) {
      readers = { state: undefined, byRecord: new Map(), byEntry: new Map() };
      memos.set(after.origin, readers);
    }
    const due = new Set(rewritten);
    for (const from of new Set([readers.state, before]))
      addAffected(context, readers, from, after, due);

    const { entries, habits } = nestingsOf(context, after);
    const changes: [string, QueryEntry][] = [];
    for (const cacheKey of due) {
      const entry = queries[cacheKey];
      const nesting = lookup(entries, cacheKey)?.nesting;
      if (!entry || nesting === undefined) {
        setReads(readers, cacheKey, new Set());
        continue;
      }
      const key = resultKey(resultName(context, cacheKey));
      const previous = shown[cacheKey]?.data ?? entry.data;
      const { data, reads } = readEntry(context.definition, after, {
        key,
        nesting,
        habits,
        previous,
      });
      setReads(readers, cacheKey, reads);
      if (data !== entry.data && data !== undefined) changes.push([cacheKey, { ...entry, data }]);
    }
    readers.state = after;
    return withEntries(queries, changes);
  };
}

function addAffected(
  context: ApiContext,
  { byRecord }: Readers,
  from: CacheState | undefined,
  to: CacheState,
  due: Set<string>,
): void {
  const [was, is] = [nestingsOf(context, from), nestingsOf(context, to)];
  diff(was.entries, is.entries, (cacheKey) => due.add(cacheKey));
  if (was.habits !== is.habits) forEach(is.entries, ({ key }) => due.add(key));
  if (!from) return;
  forEachChange(from, to, (key, entry) => {
    const readers = byRecord.get(key);
    if (readers && entry?.row !== visible(from, key)?.row) readers.forEach((it) => due.add(it));
  });
}

function setReads({ byRecord, byEntry }: Readers, cacheKey: string, reads: Set<string>): void {
  const before = byEntry.get(cacheKey);
  for (const key of before ?? []) {
    if (reads.has(key)) continue;
    const readers = byRecord.get(key)!;
    readers.delete(cacheKey);
    if (readers.size === 0) byRecord.delete(key);
  }
  for (const key of reads) {
    if (!before?.has(key))
      byRecord.set(key, (byRecord.get(key) ?? new Set<string>()).add(cacheKey));
  }
  if (reads.size > 0) byEntry.set(cacheKey, reads);
  else byEntry.delete(cacheKey);
}
