import { resultKey, type Slot, type Table } from '../../plugin';
import { attempt, type Queries } from '../api/context';
import { forEachEntity, forEachUnshared } from '../api/data';
import type { Tracked } from '../api/tracking';
import { endpointFor, type Endpoint, type LocalContext } from './endpoints';
import { hasGuesses, versionsOf, type LocalEntry, type Versions } from './entry';
import { showAnswered } from './pageParams';

/** An entry's confirmed data, and the name of its result. */
interface Read {
  endpoint: Endpoint;
  slot: Slot;
  data: unknown;
  result: string;
}

/** Which entries hold which records. It is only a memo, and moves to any other state. */
export interface Readers {
  /** What it was last brought up to date with. */
  queries?: Queries;
  entries?: Table<Tracked>;
  byEntry: Map<string, Read>;
  /** How many copies of a record each entry has. */
  byRecord: Map<string, Map<string, number>>;
  /** The entries that show guesses. */
  guessed: Set<string>;
}

export const createReaders = (): Readers => ({
  byEntry: new Map(),
  byRecord: new Map(),
  guessed: new Set(),
});

export const readersOf = ({ byRecord }: Readers, key: string): Iterable<string> =>
  byRecord.get(key)?.keys() ?? [];

/** Brings the memos up to date with an entry. `versions` stand in for those that it has itself. */
export function noteEntry(
  context: LocalContext,
  readers: Readers,
  key: string,
  entry?: LocalEntry,
  tracked?: Tracked,
  versions?: Versions,
): void {
  const endpoint = endpointFor(context, entry);
  const result = tracked?.result;
  const { confirmed: data, answered } = versions ?? (entry ? versionsOf(entry) : ({} as Versions));
  const read =
    endpoint && result ? { endpoint, slot: endpoint.slotOf(data), data, result } : undefined;
  attempt(key, () => noteRead(readers, key, read));
  if (versions) return;
  readers.guessed[hasGuesses(entry) ? 'add' : 'delete'](key);
  if (entry) showAnswered(context.api, entry.endpointName, entry.data, answered);
}

/** The work follows what differs from the data that was noted before. */
function noteRead({ byEntry, byRecord }: Readers, cacheKey: string, read?: Read): void {
  const old = byEntry.get(cacheKey);
  if (read) byEntry.set(cacheKey, read);
  else byEntry.delete(cacheKey);

  function count(own: Read | undefined, other: Read | undefined, change: number): void {
    if (!own) return;
    function note(key: string): void {
      const counts = byRecord.get(key) ?? new Map<string, number>();
      const sum = (counts.get(cacheKey) ?? 0) + change;
      if (sum > 0) byRecord.set(key, counts.set(cacheKey, sum));
      else if (counts.delete(cacheKey) && counts.size === 0) byRecord.delete(key);
    }
    if (own.result !== other?.result) note(resultKey(own.result));
    if (own.slot === other?.slot) forEachUnshared(own.slot, own.data, other.data, note);
    else forEachEntity(own.slot, own.data, note);
  }
  count(read, old, 1);
  count(old, read, -1);
}
