import { linksOfRecord, type Definition } from '../definition/definition';
import { resolveLinks } from '../definition/links';
import type { Draft } from '../draft/draft';
import type { Created } from '../draft/meta';
import { entityKey, idOfKey, isResultKey, typeOfKey } from '../records/keys';
import type { CacheState, Entry, Lease, Pending } from '../records/state';
import { lookup, put, update } from '../records/table';
import { isTempId, replaceTempIds } from '../records/tempId';
import { changePending, writesThatMention } from './pendingIndex';

/** The real key of each entity that `settled` guessed under a temporary one. */
export function realKeys(settled: Pending[], created: readonly Created[]): Map<string, string> {
  const keys = new Map<string, string>();
  if (created.length === 0) return keys;
  const ids = new Map(created.map(({ tempId, id }) => [tempId, id]));
  for (const key of settled.flatMap(({ reads }) => reads)) {
    const id = isResultKey(key) ? undefined : ids.get(idOfKey(key));
    if (id !== undefined) keys.set(key, entityKey(typeOfKey(key), id));
  }
  return keys;
}

export function withRealIds(write: Pending, created: readonly Created[]): Pending {
  if (!write.action || created.length === 0) return write;
  const ids = new Map(created.map(({ tempId, id }) => [tempId, id]));
  return { ...write, action: replaceTempIds(write.action, (temp) => ids.get(temp)) };
}

/** Puts the real ids into the pending writes, which must then run again, and remembers the swaps. */
export function swapIds(
  state: CacheState,
  created: readonly Created[],
  keys: Map<string, string>,
  changed: Set<string>,
): CacheState {
  if (created.length === 0) return state;
  const aliases = [
    ...created.map(({ tempId, id }) => put({ key: tempId, id })),
    ...Array.from(keys, ([temp, key]) => put({ key, id: idOfKey(temp) })),
  ];
  const mentions = created.flatMap(({ tempId }) => [...writesThatMention(state.pending, tempId)]);
  const before = [...new Set(mentions)];
  for (const { reads } of before) for (const key of reads) changed.add(key);
  const after = before.map((write) => withRealIds(write, created));
  // An alias goes with its entity. One that has none, or that a second swap displaces, needs a lease.
  const owned = new Set(Array.from(keys.keys(), idOfKey));
  const leased = new Set([
    ...keys.values(),
    ...created.map(({ tempId }) => tempId).filter((tempId) => !owned.has(tempId)),
    ...[...keys.values()].flatMap((key) => lookup(state.aliases, key)?.id ?? []).map(String),
  ]);
  return {
    ...state,
    leases: update(
      state.leases,
      Array.from(leased, (key) => put<Lease>({ key, since: null })),
    ),
    pending: changePending(state.pending, before, after),
    aliases: update(state.aliases, [...new Map(aliases.map((it) => [it.key, it])).values()]),
  };
}

/** Gives a record whose links lead where `map` says. Null takes a link away. */
export function mapLinks(
  definition: Definition,
  entry: Entry,
  map: (key: string) => string | null,
): Entry {
  const { key, row } = entry;
  if (!row) return entry;
  return { ...entry, row: resolveLinks({ ...row }, linksOfRecord(definition, key, row), map, row) };
}

/**
 * Takes out of a committed guess the temporary entities that the answer gave no id for. Whatever
 * should now hold them goes stale.
 */
export function dropUnmatched(draft: Draft): void {
  const ghosts = new Set<string>();
  for (const target of draft.visits) {
    const { key, before } = target;
    if (before || isResultKey(key) || !isTempId(idOfKey(key))) continue;
    ghosts.add(key);
    target.item = undefined;
    draft.leased.delete(key);
    draft.marked.add(typeOfKey(key));
  }
  if (ghosts.size === 0) return;

  for (const target of draft.visits) {
    if (!target.item || target.item === target.before) continue;
    target.item = mapLinks(draft.definition, target.item, (key) => {
      if (!ghosts.has(key)) return key;
      draft.marked.add(target.key);
      return null;
    });
  }
}
