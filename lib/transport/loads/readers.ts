import { stateOf, type LoadContext, type Reader } from './context';
import { ECHO_LIMIT } from './echoes';
import { endIfUnwanted } from './fetches';
import { applyTtl, ttlOf } from './sources';

/** Makes the `reader` of a hook's loads. `mount` is aborted when the hook unmounts. */
export function createReader(mount: AbortSignal): Reader {
  return (context, key, ttl) => !mount.aborted && addReader(context, key, mount, ttl);
}

function addReader(context: LoadContext, key: string, reader: AbortSignal, ttl?: number): boolean {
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
  if (source && !wasFetching) source.echoes = 0;

  const fetch = context.newest.get(key);
  // Ending it would mount the hooks again if it is what unmounts them.
  if (!fetch || fetch.awaited > 0 || (source?.echoes ?? 0) >= ECHO_LIMIT) return;
  if (stateOf(context).usage?.retained[key]) return;
  fetch.isShown = false;
  endIfUnwanted(context, fetch);
}
