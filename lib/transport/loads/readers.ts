import type { Load } from '../../features/requests/loadAction';
import { policyOf, stateOf, type LoadContext } from './context';
import { abortFetch, endIfUnwanted } from './fetch';
import { applyTtl, ttlOf } from './lifetime';

/** Counts a hook among the readers of a result until it unmounts. Returns whether it is new. */
export function addReader(
  context: LoadContext,
  key: string,
  reader: AbortSignal,
  load: Load,
): boolean {
  if (reader.aborted) return false;
  const readers = context.readers.get(key) ?? new Map<AbortSignal, Load>();
  const isNew = !readers.has(reader);
  const isChanged = readers.get(reader)?.ttl !== load.ttl;
  context.readers.set(key, readers.set(reader, load));
  if (isChanged) applyTtl(context, key);

  function leave() {
    const wasFetching = context.newest.has(key);
    // Another hook may mount in the same commit, and under StrictMode this one does.
    void Promise.resolve().then(() => {
      const { ttl, abortOnUnmount } = readers.get(reader)!;
      readers.delete(reader);
      if (ttl !== undefined && (readers.size > 0 || ttlOf(context, key) !== undefined)) {
        applyTtl(context, key);
      }
      if (readers.size === 0) lastLeft(context, key, wasFetching, abortOnUnmount);
    });
  }
  if (isNew) reader.addEventListener('abort', leave);
  return isNew;
}

function lastLeft(context: LoadContext, key: string, wasFetching: boolean, aborts?: boolean): void {
  context.readers.delete(key);
  const source = context.sources.get(key);
  if (source && !wasFetching) policyOf(context).noteLeft(source.pace);

  const fetch = context.newest.get(key);
  // Ending it would mount the hooks again if it is what unmounts them.
  if (!fetch || fetch.awaited > 0 || (source && policyOf(context).isMountLoop(source.pace))) return;
  if (stateOf(context).usage?.retained[key]) return;
  fetch.isShown = false;
  endIfUnwanted(context, fetch);
  // A forced fetch may have overtaken others, which are still on their way.
  for (const it of aborts ? [...context.fetches] : []) {
    if (it.key === key && it.awaited === 0) abortFetch(context, it);
  }
}
