/** All that the advisor keeps is bounded by these. A size counts values, and 50 characters as one. */
export const LIMITS = {
  depth: [16, 'levels of an answer are read'],
  items: [1_000, 'items of a list or a map are read'],
  answer: [50_000, 'values of an answer are read'],
  text: [2_000, 'characters of a text are searched for an excerpt'],
  fields: [200, 'field names are kept for one place'],
  places: [10_000, 'places in answers are kept'],
  pairs: [5_000, 'pairs of places are compared'],
  rows: [200_000, 'values of earlier objects are kept to compare with'],
  entries: [200_000, 'values of cache entries are watched'],
  requests: [200, 'requests are followed at once'],
  mutations: [30, 'mutations are remembered'],
  disagreements: [20, 'entities are listed for two places that disagree'],
} as const;

export type Limit = keyof typeof LIMITS;

/** The limits that have been hit. */
export type Hits = Set<Limit>;

/** Whether `count` leaves no room for one more, which the report will then mention. */
export function isFull(hits: Hits, limit: Limit, count: number): boolean {
  if (count < LIMITS[limit][0]) return false;
  hits.add(limit);
  return true;
}

/** A table that forgets its oldest items once their sizes add up to a limit. */
export function createRecent<T>(hits: Hits, limit: Limit) {
  const items = new Map<string, { item: T; size: number }>();
  let total = 0;

  function take(key: string): T | undefined {
    const found = items.get(key);
    total -= found?.size ?? 0;
    items.delete(key);
    return found?.item;
  }
  function set(key: string, item: T, size = 1): void {
    take(key);
    if (isFull(hits, limit, total + size - 1)) {
      // Finding a Map's first key gets slower with each deletion, so room is made in batches.
      for (const oldest of items.keys()) {
        if (total + size <= LIMITS[limit][0] * 0.9) break;
        take(oldest);
      }
    }
    items.set(key, { item, size });
    total += size;
  }
  return {
    set,
    take,
    get: (key: string) => items.get(key)?.item,
    values: () => Array.from(items.values(), ({ item }) => item),
    clear: () => [...items.keys()].forEach(take),
  };
}

export type Recent<T> = ReturnType<typeof createRecent<T>>;
