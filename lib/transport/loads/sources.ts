import { isEqual } from '../../common/equality';
import { LOAD_CHANGED } from '../../features/requests/actionTypes';
import type { Load } from '../../features/requests/loadAction';
import { nameOfResult } from '../../kernel/records/keys';
import type { ResultRow } from '../../kernel/records/state';
import { checkResultTtl } from '../../kernel/write/results';
import {
  entryOf,
  rowOf,
  tell,
  type Fetch,
  type LoadContext,
  type Loads,
  type Source,
} from './context';

/** Remembers `load` as the way to fetch its result. The same request keeps its further pages. */
export function remember(context: LoadContext, key: string, load: Load): Source {
  const [first, ...rest] = knownLoads(context, key) ?? [];
  const keepsPages = !load.force && isEqual(first?.request, load.request);
  const loads: Loads = keepsPages ? [load, ...rest] : [load];
  const source = context.sources.get(key) ?? { loads, endedAt: -Infinity, echoes: 0 };
  source.loads = loads;
  // Loads that share a request are readers at the same time, so the shorter lifetime stays.
  const shared = context.newest.has(key) && !load.force ? source.ttl : undefined;
  if (!load.reader)
    source.ttl = shared === undefined ? load.ttl : Math.min(shared, load.ttl ?? shared);
  context.sources.set(key, source);
  return source;
}

/** The loads that would fetch a result again, as far as they are known to match its pages. */
export function knownLoads(context: LoadContext, key: string): Loads | undefined {
  const source = context.sources.get(key);
  if (source && !isEqual(source.pages, rowOf(context, key).pages)) source.loads = [source.loads[0]];
  return source?.loads;
}

/** Brings the remembered loads in step with the pages that an answer has left. */
export function notePages(context: LoadContext, fetch: Fetch, before: ResultRow): void {
  const source = context.sources.get(fetch.key);
  if (!source) return;
  const { pages } = rowOf(context, fetch.key);
  const [page] = fetch.loads;
  // Without the request of each page before it, as after a reload, this one could only leave a hole.
  const continues =
    fetch.isAppend &&
    isEqual(source.pages, before.pages) &&
    source.loads.length === (before.pages?.length ?? 1) &&
    !source.loads.some(({ request }) => isEqual(request, page.request));
  if (fetch.isAppend && !continues) return;
  const loads = continues ? [...source.loads, page] : source.loads;
  source.loads = loads.slice(0, pages?.length ?? 1) as Loads;
  source.pages = pages;
}

/** The shortest lifetime among a result's hooks, or else that of its last load. */
export function ttlOf(context: LoadContext, key: string): number | undefined {
  const loaded = context.sources.get(key)?.ttl;
  const readers = [...(context.readers.get(key) ?? [])];
  const ttls = readers.flatMap(([reader, ttl]) => (reader.aborted ? [] : [ttl]));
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
