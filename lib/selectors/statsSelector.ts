import { hasSameFields } from '../common/equality';
import { countEntity, countResult, type CacheState } from '../kernel/records/state';
import { forEach, lookup } from '../kernel/records/table';
import { cacheSelector, type CacheSelector } from './cacheSelector';
import type { SelectorContext } from './context';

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

export function statsSelector({ requireCache }: SelectorContext): CacheSelector<[], Stats> {
  let last: Stats | undefined;
  function select(state: CacheState) {
    const stats = countAll(state);
    return last && hasSameFields(last, stats) ? last : (last = stats);
  }
  return cacheSelector(requireCache, select, () => undefined);
}
