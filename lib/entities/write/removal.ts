import { linksOfRecord } from '../definition/definition';
import { forEachKey, forEachTarget, resolveLinks } from '../definition/links';
import type { Entry } from '../records/state';
import { itemsOf } from '../records/table';
import { claim, readEntry, writeEntry, type Draft, type Visit } from './draft';

// A deleted entity leaves a null row behind, and readers skip links to it. That makes a deletion
// cost the same in any size of cache, and tells late answers that they came too late.

/** Deletes entities, and whatever their cascading links hold. */
export function removeEntities(draft: Draft, keys: Iterable<string>): void {
  const { stamp, began } = draft;
  const doomed = new Set(keys);
  for (const key of doomed) {
    const entry = readEntry(draft, key);
    claim(draft, key);
    if (entry?.row) {
      for (const { field, slot, cascade } of linksOfRecord(draft.definition, key, entry.row)) {
        const release = cascade ? doomed : draft.leased;
        forEachKey(slot, entry.row[field], (target) => release.add(target));
      }
    }
    const isKnown = entry?.row === null && entry.stamp.order >= stamp.order;
    if (began !== undefined) writeEntry(draft, { key, row: null, stamp, began });
    else if (!isKnown) writeEntry(draft, { key, row: null, stamp });
  }
  draft.holders = undefined;
}

/**
 * Lets a deleted entity be written again, unless it was deleted after this write began.
 * It does not return to the lists that it left.
 */
export function revive(draft: Draft, target: Visit): void {
  const { key, item } = target;
  if (item?.row !== null || wasDeletedSince(draft, item)) return;

  draft.holders ??= findHolders(draft);
  const unlink = (linked: string) => (linked === key ? null : linked);
  for (const holder of draft.holders.get(key) ?? []) {
    const entry = readEntry(draft, holder);
    if (!entry?.row) continue;
    const links = linksOfRecord(draft.definition, holder, entry.row);
    writeEntry(draft, { ...entry, row: resolveLinks({ ...entry.row }, links, unlink, entry.row) });
  }
  target.item = undefined;
}

/** Guesses reach the server in the order in which they began, whenever each is committed. */
function wasDeletedSince(draft: Draft, { stamp, began = stamp.order }: Entry): boolean {
  return draft.began === undefined ? stamp.order > draft.stamp.order : began > draft.began;
}

function findHolders(draft: Draft): Map<string, string[]> {
  const { records, guessed } = draft.base;
  const entries: (Entry | undefined)[] = itemsOf(records).concat(
    draft.tentative ? itemsOf(guessed) : [],
  );
  for (const { item } of draft.visits) entries.push(item);

  const holders = new Map<string, string[]>();
  for (const entry of entries) if (entry?.row === null) holders.set(entry.key, []);
  for (const entry of entries) {
    forEachTarget(draft.definition, entry, (target) => holders.get(target)?.push(entry!.key));
  }
  return holders;
}
