import { reach } from '../../freshness/deadlines';
import type { Definition } from '../../kernel/definition/definition';
import { TEMP_PREFIX } from '../../kernel/records/aliases';
import { isResultKey } from '../../kernel/records/keys';
import { stampsOf } from '../../kernel/records/stamps';
import type { CacheState, Entry, Lease } from '../../kernel/records/state';
import { itemsOf, lookup } from '../../kernel/records/table';
import { addLeases } from './leases';

/** For a state that was made without expiry. What no result reaches counts as used when it was written. */
export function leaseAll(definition: Definition, state: CacheState): CacheState {
  const entries = itemsOf(state.records);
  const results = entries.map(({ key }) => key).filter(isResultKey);
  const reached = new Set(reach(definition, { ...state, guessed: [] }, results));
  const leases = entries
    .filter((entry) => isResultKey(entry.key) || !reached.has(entry))
    .map(toLease);

  // Marks and aliases go with their records, and some have none.
  const aliases = itemsOf(state.aliases);
  const owned = new Set(aliases.map(({ id }) => id));
  for (const { key } of [...itemsOf(state.marks), ...aliases]) {
    if (isRecordKey(key) && !lookup(state.records, key) && !owned.has(key))
      leases.push({ key, since: null });
  }
  return addLeases({ ...state, leases: [] }, leases);
}

function toLease(entry: Entry): Lease {
  // A result that has had no answer is dated 0.
  const latest = Math.max(...stampsOf(entry).map(({ at }) => at || Infinity));
  return { key: entry.key, since: latest < Infinity ? latest : null };
}

/** The marks of a type, an endpoint or everything are few, and stay. */
const isRecordKey = (key: string) =>
  isResultKey(key) ? !key.endsWith('(') : key.includes(':') || key.startsWith(TEMP_PREFIX);
