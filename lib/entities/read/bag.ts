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

/**
 * Calls `leave` for each item that only `before` has, and `enter` for at least those that only
 * `after` has. An edit in one place of a long list costs one quick pass.
 */
export function compareLists<T>(
  before: readonly T[],
  after: readonly T[],
  leave: (item: T) => void,
  enter: (item: T) => void,
): void {
  let [start, end, endAfter] = [0, before.length, after.length];
  while (start < end && before[start] === after[start]) start++;
  while (start < end && start < endAfter && before[end - 1] === after[endAfter - 1]) {
    end--;
    endAfter--;
  }
  for (let index = start; index < endAfter; index++) enter(after[index]!);
  if (start === end) return;

  const kept = end - start > SMALL ? new Set(after) : undefined;
  for (const item of before.slice(start, end)) {
    if (!(kept?.has(item) ?? after.includes(item))) leave(item);
  }
}
