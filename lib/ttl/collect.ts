import { forEachTarget } from '../entities/definition/links';
import { isResultKey } from '../entities/records/keys';
import type { CacheState, Lease, ResultRow } from '../entities/records/state';
import { drop, isEmpty, lookup, update } from '../entities/records/table';
import type { ReducerContext } from '../entities/transactions/context';
import { writeConfirmed } from '../entities/transactions/pending';
import { visit, type Draft } from '../entities/write/draft';
import { count, ledgerAt } from './ledger';

/**
 * Ends leases, and deletes what only they kept. The work is in proportion to what they reach, not
 * to the size of the cache.
 */
export function collect(
  context: ReducerContext,
  before: CacheState,
  ended: readonly Lease[],
  held: ReadonlySet<string>,
): CacheState {
  const keys = ended.map(({ key }) => key);
  let state = { ...before, leases: update(before.leases, keys.map(drop)) };
  let garbage: string[] = [];

  state = writeConfirmed(context, state, { stamp: { order: state.tick, at: null } }, (draft) => {
    garbage = findGarbage(draft, keys, held);
    for (const key of garbage) visit(draft, key).item = undefined;
  });
  if (isEmpty(state.marks) && isEmpty(state.aliases)) return state;

  const swaps = garbage.flatMap((key) => {
    const alias = lookup(state.aliases, key);
    return alias ? [key, String(alias.id)] : [];
  });
  return {
    ...state,
    marks: update(state.marks, garbage.map(drop)),
    aliases: update(state.aliases, swaps.map(drop)),
  };
}

/** Drops the fields that the definition finds unread, then what only they reached. */
export function collectUnread(
  context: ReducerContext,
  before: CacheState,
  cutoff: number,
  held: ReadonlySet<string>,
): CacheState {
  const unread = context.definition.findUnread?.(before, cutoff, held);
  if (!unread?.trimmed.length) return before;

  const stamp = { order: before.tick, at: null };
  const state = writeConfirmed(context, before, { stamp }, (draft) => {
    for (const entry of unread.trimmed) visit(draft, entry.key).item = entry;
  });
  const ended = unread.orphans
    .filter((key) => !lookup(state.leases, key))
    .map((key) => ({ key, since: null }));
  return collect(context, state, ended, held);
}

/**
 * Trial deletion: take all that the suspects reach, and spare whatever has more links to it than
 * come from inside that set. Unlike plain counting of references, this collects cycles.
 */
function findGarbage(draft: Draft, keys: string[], held: ReadonlySet<string>): string[] {
  const { definition, base } = draft;
  const { inbound } = ledgerAt(definition, base);
  const entryOf = (key: string) => visit(draft, key).item;
  const isRoot = (key: string) =>
    held.has(key) || !!lookup(base.leases, key, visit(draft, key).hash);
  // A result gets a new lease when its answer arrives.
  const isLoading = (key: string) =>
    isResultKey(key) && (entryOf(key)?.row as ResultRow | undefined)?.loading !== undefined;

  const suspects = new Set(keys.filter((key) => !isRoot(key) && !isLoading(key)));
  const internal = new Map<string, number>();
  const suspect = (target: string) => {
    count(internal, target, 1);
    if (!suspects.has(target) && !isRoot(target)) suspects.add(target);
  };
  for (const key of suspects) forEachTarget(definition, entryOf(key), suspect);

  const spared = [...suspects].filter((key) => inbound.get(key) !== internal.get(key));
  for (const key of spared) suspects.delete(key);
  const spare = (target: string) => suspects.delete(target) && spared.push(target);
  for (const key of spared) forEachTarget(definition, entryOf(key), spare);
  return [...suspects];
}
