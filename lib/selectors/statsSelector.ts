import { hasSameFields } from '../common/equality';
import { countEntity, countResult, type CacheState } from '../kernel/records/state';
import { forEach, lookup } from '../kernel/records/table';

export interface Stats {
  entities: number;
  results: number;
  /** Open transactions. */
  pending: number;
}

function countAll(state: CacheState): Stats {
  let { entities, results } = state;
  forEach(state.guessed, (guess) => {
    const confirmed = lookup(state.records, guess.key);
    entities += countEntity(guess) - countEntity(confirmed);
    results += countResult(guess) - countResult(confirmed);
  });
  return { entities, results, pending: new Set(state.pending.map(({ id }) => id)).size };
}

export function makeStatsSelector(
  selectCache: (state: unknown) => CacheState,
): (state: unknown) => Stats {
  let counted: CacheState | undefined;
  let last: Stats | undefined;
  return (root) => {
    const state = selectCache(root);
    if (state !== counted) {
      const stats = countAll(state);
      if (!last || !hasSameFields(last, stats)) last = stats;
      counted = state;
    }
    return last!;
  };
}
