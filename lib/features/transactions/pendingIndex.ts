import type { Definition } from '../../kernel/definition/definition';
import { weakMemo } from '../../kernel/definition/runtime';
import type { Pending } from '../../kernel/records/state';
import type { TransactionId } from '../../optimistic/protocol';
import { tempIdsIn } from './tempId';

// Finds pending writes without a look at all the others. It is only a memo: an index moves from
// each list of writes to the next, and is built anew for any other, as after time travel.

type KeysOf = (write: Pending) => Iterable<TransactionId>;
type Index = Map<TransactionId, Set<Pending>>;

const indexesOf = (definition: Definition) =>
  weakMemo<Pending[], Map<KeysOf, Index>>(definition, 'pendingIndexes');

function add(index: Index, keysOf: KeysOf, write: Pending): void {
  for (const key of keysOf(write))
    index.set(key, (index.get(key) ?? new Set<Pending>()).add(write));
}

function remove(index: Index, keysOf: KeysOf, write: Pending): void {
  for (const key of keysOf(write)) {
    const writes = index.get(key);
    if (writes?.delete(write) && writes.size === 0) index.delete(key);
  }
}

const finder =
  (keysOf: KeysOf) =>
  (definition: Definition, pending: Pending[], key: TransactionId): Iterable<Pending> => {
    const indexes = indexesOf(definition);
    let known = indexes.get(pending);
    if (!known) indexes.set(pending, (known = new Map()));
    let index = known.get(keysOf);
    if (!index) {
      known.set(keysOf, (index = new Map()));
      for (const write of pending) add(index, keysOf, write);
    }
    return index.get(key) ?? [];
  };

export const writesOfTransaction = /* @__PURE__ */ finder(({ id }) => [id]);

export const writesThatRead = /* @__PURE__ */ finder(({ reads }) => reads);

export const writesThatMention = /* @__PURE__ */ finder(({ action }) => tempIdsIn(action));

/** Replaces each of `before` with its match in `after`. One without a match leaves, or is added. */
export function changePending(
  definition: Definition,
  pending: Pending[],
  before: Pending[],
  after: Pending[],
): Pending[] {
  if (before.length + after.length === 0) return pending;
  const next = pending.concat(after.slice(before.length));
  before.forEach((write, index) => {
    next.splice(positionOf(next, write), 1, ...after.slice(index, index + 1));
  });

  const indexes = indexesOf(definition);
  const known = indexes.get(pending);
  indexes.delete(pending);
  if (known) indexes.set(next, known);
  known?.forEach((index, keysOf) => {
    for (const write of before) remove(index, keysOf, write);
    for (const write of after) add(index, keysOf, write);
  });
  return next;
}

/** The writes lie in the order in which they began. */
function positionOf(pending: Pending[], { order }: Pending): number {
  let [low, high] = [0, pending.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (pending[middle]!.order < order) low = middle + 1;
    else high = middle;
  }
  return low;
}
