/** A set that spends no memory on being one while it is small, as most of them are. */
export type Bag<T> = T | readonly T[] | Set<T> | undefined;

const SMALL = 32;

export function itemsIn<T>(bag: Bag<T>): Iterable<T> {
  if (bag === undefined) return [];
  return bag instanceof Set || Array.isArray(bag) ? bag : [bag as T];
}

export function withItem<T>(bag: Bag<T>, item: T): Bag<T> {
  if (bag === undefined || bag === item) return item;
  if (bag instanceof Set) return bag.add(item);
  if (!Array.isArray(bag)) return [bag as T, item];
  if (bag.includes(item)) return bag;
  // Unlike a push, this leaves no spare room.
  return bag.length < SMALL ? bag.concat([item]) : new Set(bag).add(item);
}

export function withoutItem<T>(bag: Bag<T>, item: T): Bag<T> {
  if (bag instanceof Set) return bag.delete(item) && bag.size === 0 ? undefined : bag;
  if (!Array.isArray(bag)) return bag === item ? undefined : bag;
  const rest = bag.filter((other) => other !== item);
  return rest.length > 1 ? rest : rest[0];
}
