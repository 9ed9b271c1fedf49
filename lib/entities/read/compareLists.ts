/** Up to this many items are searched for one by one. */
const FEW = 32;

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

  const kept = end - start > FEW ? new Set(after) : undefined;
  for (const item of before.slice(start, end)) {
    if (!(kept?.has(item) ?? after.includes(item))) leave(item);
  }
}
