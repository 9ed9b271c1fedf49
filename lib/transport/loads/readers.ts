import { nowOf, stateOf, type LoadContext, type Source } from './context';
import { endIfUnwanted } from './fetch';
import { applyTtl, ttlOf } from './lifetime';

/** A hook that mounts within this many ms of the end of a fetch may have mounted because of it. */
const REMOUNT_TIME = 1000;

const REMOUNT_LIMIT = 2;
const RETRY_LIMIT = 10;

/** Counts a hook among the readers of a result until it unmounts. Returns whether it is new. */
export function addReader(
  context: LoadContext,
  key: string,
  reader: AbortSignal,
  ttl?: number,
): boolean {
  if (reader.aborted) return false;
  const readers = context.readers.get(key) ?? new Map<AbortSignal, number | undefined>();
  const isNew = !readers.has(reader);
  const isChanged = readers.get(reader) !== ttl;
  context.readers.set(key, readers.set(reader, ttl));
  if (isChanged) applyTtl(context, key);

  function leave() {
    const wasFetching = context.newest.has(key);
    // Another hook may mount in the same commit, and under StrictMode this one does.
    void Promise.resolve().then(() => {
      const hadTtl = readers.get(reader) !== undefined;
      readers.delete(reader);
      if (hadTtl && (readers.size > 0 || ttlOf(context, key) !== undefined)) {
        applyTtl(context, key);
      }
      if (readers.size === 0) lastLeft(context, key, wasFetching);
    });
  }
  if (isNew) reader.addEventListener('abort', leave);
  return isNew;
}

function lastLeft(context: LoadContext, key: string, wasFetching: boolean): void {
  context.readers.delete(key);
  const source = context.sources.get(key);
  if (source && !wasFetching) source.remounts = 0;

  const fetch = context.newest.get(key);
  // Ending it would mount the hooks again if it is what unmounts them.
  if (!fetch || fetch.awaited > 0 || (source?.remounts ?? 0) >= REMOUNT_LIMIT) return;
  if (stateOf(context).usage?.retained[key]) return;
  fetch.isShown = false;
  endIfUnwanted(context, fetch);
}

/**
 * Counts a mount that would fetch, and says whether it is one too many. A parent that shows a
 * spinner in place of a child which loads would otherwise have them take turns for ever.
 */
export function isMountLoop(context: LoadContext, source: Source): boolean {
  const sinceEnd = Math.abs(nowOf(context) - source.endedAt);
  source.remounts = sinceEnd < REMOUNT_TIME ? source.remounts + 1 : 0;
  return source.remounts > REMOUNT_LIMIT;
}

/**
 * The same for a plain load after a failure, which may as well be the app's own retry. So it has
 * more tries, and after as many refusals it gets through again.
 */
export function isRetryLoop(context: LoadContext, source: Source): boolean {
  isMountLoop(context, source);
  if (source.remounts > 2 * RETRY_LIMIT) source.remounts = 0;
  return source.remounts > RETRY_LIMIT;
}
