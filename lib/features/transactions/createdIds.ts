import { mapLinks } from '../../kernel/definition/links';
import { claim, type Draft } from '../../kernel/draft/draft';
import { entityKey, idOfKey, isResultKey, typeOfKey, type Id } from '../../kernel/records/keys';
import type { Pending } from '../../kernel/records/state';
import { lookup, put, update } from '../../kernel/records/table';
import { changePending, writesThatMention } from './pendingIndex';
import { isTempId, replaceTempIds } from './tempId';

/** The id that the server gave in place of each temporary one. */
type RealIds = ReadonlyMap<string, Id>;

/** The real key of each entity that `settled` guessed under a temporary one. */
export function realKeys(settled: Pending[], ids: RealIds): Map<string, string> {
  const keys = new Map<string, string>();
  if (ids.size === 0) return keys;
  for (const key of settled.flatMap(({ reads }) => reads)) {
    const id = isResultKey(key) ? undefined : ids.get(idOfKey(key));
    if (id !== undefined) keys.set(key, entityKey(typeOfKey(key), id));
  }
  return keys;
}

export function withRealIds(write: Pending, ids: RealIds): Pending {
  if (!write.action || ids.size === 0) return write;
  return { ...write, action: replaceTempIds(write.action, (temp) => ids.get(temp)) };
}

/** Puts the real ids into the pending writes, which must then run again, and remembers the swaps. */
export function swapIds(
  draft: Draft,
  ids: RealIds,
  keys: Map<string, string>,
  changed: Set<string>,
): void {
  const { definition, base: state } = draft;
  const aliases = new Map(ids);
  for (const [temp, key] of keys) aliases.set(key, idOfKey(temp));
  const tempIds = [...ids.keys()];
  const mentions = tempIds.flatMap((tempId) => [
    ...writesThatMention(definition, state.pending, tempId),
  ]);
  const before = [...new Set(mentions)];
  for (const { reads } of before) for (const key of reads) changed.add(key);
  const after = before.map((write) => withRealIds(write, ids));
  // An alias goes with its entity. One that has none, or that a second swap displaces, stands alone.
  const owned = new Set(Array.from(keys.keys(), idOfKey));
  const named = [
    ...keys.values(),
    ...tempIds.filter((tempId) => !owned.has(tempId)),
    ...[...keys.values()].flatMap((key) => lookup(state.aliases, key)?.id ?? []).map(String),
  ];
  for (const key of named) claim(draft, key);
  draft.base = {
    ...state,
    pending: changePending(definition, state.pending, before, after),
    aliases: update(
      state.aliases,
      Array.from(aliases, ([key, id]) => put({ key, id })),
    ),
  };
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
    target.touched = false;
    draft.marked.add(typeOfKey(key));
  }
  if (ghosts.size === 0) return;
  draft.dropsInput = true;

  for (const target of draft.visits) {
    if (!target.item || target.item === target.before) continue;
    target.item = mapLinks(draft.definition, target.item, (key) => {
      if (!ghosts.has(key)) return key;
      draft.marked.add(target.key);
      return null;
    });
  }
}
