import { guard } from './apply';

/** The cache that a request is for, and its endpoint if it has one. */
export interface Owner {
  cache?: string;
  endpoint?: unknown;
}

/** The requests of one kind that are under way. */
export interface Activity {
  /** Counts them all, or those of one endpoint. */
  count(owner?: Owner): number;
  listeners: Set<() => void>;
}

export const countOwned = (owners: Iterable<Owner>, { cache, endpoint }: Owner): number =>
  [...owners].filter((it) => it.cache === cache && it.endpoint === endpoint).length;

export type Fetching = ReturnType<typeof createFetching>;

/** The fetches of all a store's caches. The state knows only of results, and has no list of these. */
export function createFetching() {
  const fetches = new Map<object, Owner>();
  const listeners = new Set<() => void>();
  const tell = () => listeners.forEach((listener) => guard(listener));
  return {
    listeners,
    count: (owner?: Owner) => (owner ? countOwned(fetches.values(), owner) : fetches.size),
    add(fetch: object, owner: Owner = {}): void {
      fetches.set(fetch, owner);
      tell();
    },
    delete(fetch: object): void {
      if (fetches.delete(fetch)) tell();
    },
  };
}
