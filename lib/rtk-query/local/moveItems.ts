/**
 * Makes in `items` the change that leads from one list of keys to another. An item that comes or moves
 * goes after the one that it follows in `to`. Items that neither list names stay where they are.
 */
export function moveItems(
  items: readonly unknown[],
  keyOf: (item: unknown) => string | undefined,
  [from, to]: [readonly string[], readonly string[]],
  create: (key: string, index: number) => unknown,
): unknown[] {
  const places = new Map(from.map((key, index) => [key, index]));
  const staying = inSameOrder(places, to);
  const named = new Set([...from, ...to]);
  const keys = items.map(keyOf);
  const own = new Map(keys.map((key, index) => [key, items[index]]));

  const first: unknown[] = [];
  const followers = new Map<string | undefined, unknown[]>();
  let group = first;
  to.forEach((key, index) => {
    if (staying.has(key)) {
      if (own.has(key)) followers.set(key, (group = []));
      return;
    }
    const item = own.has(key) || places.has(key) ? own.get(key) : create(key, index);
    if (item != null) group.push(item);
  });

  for (const [index, key] of keys.entries()) {
    if (!named.has(key!) || staying.has(key!)) first.push(items[index]);
    for (const item of followers.get(key) ?? []) first.push(item);
    followers.delete(key);
  }
  return first;
}

/** The most keys of `to` that have kept their order: a longest increasing subsequence. */
function inSameOrder(places: Map<string, number>, to: readonly string[]): Set<string> {
  type Run = { key: string; place: number; rest?: Run };
  const runs: Run[] = [];
  for (const key of to) {
    const place = places.get(key);
    if (place === undefined) continue;
    let [low, high] = [0, runs.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (runs[middle]!.place < place) low = middle + 1;
      else high = middle;
    }
    runs[low] = { key, place, rest: runs[low - 1] };
  }
  const keys = new Set<string>();
  for (let run = runs.at(-1); run; run = run.rest) keys.add(run.key);
  return keys;
}
