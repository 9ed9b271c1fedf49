import { cachesIn, childOf, type Path } from '../kernel/read/search';
import { isCacheState, type CacheState } from '../kernel/records/state';
import { statesOf, type TransportContext } from './context';

/** Finds in the state the resets that no middleware sees, such as one inside a batch of actions. */
export function watchResets(context: TransportContext) {
  const seen = new Map<string, CacheState>();
  let paths: Path[] | undefined;

  function states(): CacheState[] {
    const others = paths?.map((path) => path.reduce(childOf, context.getState()));
    return [...statesOf(context), ...(others?.filter(isCacheState) ?? [])];
  }

  return {
    /** The app's own writes belong to no cache, so the transport may have met none. */
    search: () => void (paths ??= Array.from(cachesIn(context.getState()), ([, path]) => path)),

    /** For a reset that has been seen coming. */
    expect: (name: string) => void seen.delete(name),

    /** The names of the caches that have been reset since the last call. */
    find: (): string[] =>
      states().flatMap((state) => {
        const { origin, resetAt = -1 } = state;
        const last = seen.get(origin.name);
        seen.set(origin.name, state);
        return last && last.origin !== origin && resetAt >= last.tick ? origin.name : [];
      }),
  };
}
