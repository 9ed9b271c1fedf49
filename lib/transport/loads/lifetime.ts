import { LOAD_CHANGED } from '../../features/requests/actionTypes';
import { nameOfResult } from '../../kernel/records/keys';
import { checkResultTtl } from '../../kernel/write/results';
import { entryOf, tell, type LoadContext } from './context';

/** The shortest lifetime among a result's hooks, or else that of its last load. */
export function ttlOf(context: LoadContext, key: string): number | undefined {
  const loaded = context.sources.get(key)?.ttl;
  const readers = [...(context.readers.get(key) ?? [])];
  const ttls = readers.flatMap(([reader, { ttl }]) => (reader.aborted ? [] : [ttl]));
  if (ttls.every((ttl) => ttl === undefined)) return loaded;
  const fallback = loaded ?? context.definition.ttl;
  return ttls.reduce<number>((least, ttl) => Math.min(least, ttl ?? fallback), Infinity);
}

/** Gives a result the lifetime that is now asked of it, without waiting for its next answer. */
export function applyTtl(context: LoadContext, key: string): void {
  const name = nameOfResult(key);
  const row = entryOf(context, key)?.row;
  const ttl = checkResultTtl({ key: name, ttl: ttlOf(context, key) });
  if (row && row.ttl !== ttl) tell(context, LOAD_CHANGED, { key: name, ttl: ttl ?? null });
}
