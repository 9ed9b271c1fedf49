import { entityKey } from '../records/keys';
import type { CacheState, Entry } from '../records/state';
import { forEach } from '../records/table';

/** The entities of one type, and which of them changed lately. Each live list keeps its own place. */
export interface TypeLog {
  readonly keys: Set<string>;
  readonly changes: string[];
  /** How many changes came before those. */
  forgotten: number;
}

const LEAST_KEPT = 100;

export function createLog(state: CacheState, type: string): TypeLog {
  const keys = new Set<string>();
  const prefix = entityKey(type, '');
  const note = ({ key, row }: Entry) =>
    key.startsWith(prefix) && (row ? keys.add(key) : keys.delete(key));
  forEach(state.records, note);
  forEach(state.guessed, note);
  return { keys, changes: [], forgotten: 0 };
}

export function noteChange(log: TypeLog | undefined, key: string, exists: boolean): void {
  if (!log) return;
  if (exists) log.keys.add(key);
  else log.keys.delete(key);
  // For a list that is further behind than this, starting afresh is no dearer than catching up.
  const kept = log.keys.size + LEAST_KEPT;
  if (log.changes.push(key) > 2 * kept) log.forgotten += log.changes.splice(0, kept).length;
}
