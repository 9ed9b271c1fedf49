/** A set that spends no memory on being one while it is small, as most of them are. */
export type SmallSet<T> = T | readonly T[] | Set<T> | undefined;

const SMALL = 32;

export function itemsIn<T>(set: SmallSet<T>): Iterable<T> {
  if (set === undefined) return [];
  return set instanceof Set || Array.isArray(set) ? set : [set as T];
}

export function withItem<T>(set: SmallSet<T>, item: T): SmallSet<T> {
  if (set === undefined || set === item) return item;
  if (set instanceof Set) return set.add(item);
  if (!Array.isArray(set)) return [set as T, item];
  if (set.includes(item)) return set;
  // Unlike a push, this leaves no spare room.
  return set.length < SMALL ? set.concat([item]) : new Set(set).add(item);
}

export function withoutItem<T>(set: SmallSet<T>, item: T): SmallSet<T> {
  if (set instanceof Set) return set.delete(item) && set.size === 0 ? undefined : set;
  if (!Array.isArray(set)) return set === item ? undefined : set;
  const rest = set.filter((other) => other !== item);
  return rest.length > 1 ? rest : rest[0];
}
