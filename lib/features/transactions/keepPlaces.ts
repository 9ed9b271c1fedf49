import { isObject } from '../../common/json';
import type { Draft } from '../../kernel/draft/draft';
import type { CacheState, Pending } from '../../kernel/records/state';

// A write that is answered ahead of an earlier one is confirmed beneath that one's guess. Each has
// put its row at the end of a list, so the rows would change places.

/** A write that is stuck must not have all that overtakes it remembered. */
const MOST = 100;

/** Remembers the rows of some committed writes for as long as an earlier write is pending. */
export function noteOvertaking(
  state: CacheState,
  committed: Pending[],
  swaps: Map<string, string>,
): CacheState {
  const rows = committed.flatMap(({ members = [], order }) =>
    [...members, ...swaps.values()].map((member) => ({ member, order })),
  );
  const first = state.pending[0]?.order ?? Infinity;
  const overtaking = [...(state.overtaking ?? []), ...rows]
    .filter(({ order }) => order > first)
    .slice(-MOST);
  if (overtaking.length > 0) return { ...state, overtaking };
  if (!state.overtaking) return state;
  const { overtaking: ended, ...rest } = state;
  return rest;
}

/** The rows of the writes that were made after the one that `began` then, and are confirmed. */
export const laterRows = ({ overtaking = [] }: CacheState, began: number): string[] =>
  overtaking.flatMap(({ member, order }) => (order > began ? member : []));

/** Moves what a write has put at either end of a list inwards, past the rows of later writes. */
export function keepPlaces({ definition, base, visits }: Draft, began: number): void {
  const later = new Set<unknown>(laterRows(base, began));
  if (later.size === 0) return;
  const keyOf = (item: unknown) => definition.entityIn?.(item) ?? item;

  function mendEnd(old: Set<unknown>, list: unknown[]): unknown[] {
    let own = list.length;
    while (own > 0 && !old.has(keyOf(list[own - 1]))) own--;
    let start = own;
    while (start > 0 && later.has(keyOf(list[start - 1]))) start--;
    return [...list.slice(0, start), ...list.slice(own), ...list.slice(start, own)];
  }

  function mend(before: unknown, value: unknown): unknown {
    if (before === value) return value;
    if (Array.isArray(before) && Array.isArray(value)) {
      const old = new Set(before.map(keyOf));
      const isAtEnd = !old.has(keyOf(value.at(-1)));
      return isAtEnd ? mendEnd(old, value) : mendEnd(old, [...value].reverse()).reverse();
    }
    if (!isObject(before) || !isObject(value)) return value;
    const fields = Object.entries(value).map(([name, it]) => [name, mend(before[name], it)]);
    return Object.fromEntries(fields);
  }

  for (const target of visits) {
    const { before, item } = target;
    if (before?.row && item?.row && before.row !== item.row)
      target.item = { ...item, row: mend(before.row, item.row) as typeof item.row };
  }
}
