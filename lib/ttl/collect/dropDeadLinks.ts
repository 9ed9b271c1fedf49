import { hasSameItems } from '../../common/equality';
import { getOwn, isObject, type Fields } from '../../common/json';
import { linksOfRecord } from '../../entities/definition/definition';
import type { Link, Slot } from '../../entities/definition/layout';
import { readEntry, writeEntry, type Draft } from '../../entities/draft/draft';
import { isResultKey } from '../../entities/records/keys';
import type { ResultRow } from '../../entities/records/state';

/** Stores a record as it already reads: the `dead` leave its lists, and other links to them are null. */
export function dropDeadLinks(draft: Draft, key: string, dead: ReadonlySet<unknown>): void {
  const { definition } = draft;
  const entry = readEntry(draft, key);
  if (!entry?.row) return;
  // A page is known by its last item.
  const pages = isResultKey(key) ? (entry.row as ResultRow).pages : undefined;
  const ends = new Set(pages?.map(({ last }) => last));

  function inObject(object: Fields, links: readonly Link[] = []): Fields {
    let result = object;
    for (const { field, slot } of links) {
      const stored = getOwn(object, field);
      const value = inValue(slot, stored);
      if (value !== stored) result = { ...result, [field]: value };
    }
    return result;
  }

  function inValue(slot: Slot, value: unknown): unknown {
    if (isObject(value)) {
      const kept = slot.each
        ? Object.fromEntries(Object.entries(value).filter(([, it]) => !dead.has(it)))
        : value;
      return inObject(kept, slot.layoutOf(kept)?.linksOf(kept));
    }
    if (!slot.item || !Array.isArray(value)) return dead.has(value) ? null : value;
    const items = value.flatMap((item) => {
      if (!dead.has(definition.entityIn?.(item) ?? item)) return [inValue(slot.item!, item)];
      return ends.has(item) ? [item] : [];
    });
    return hasSameItems(items, value) ? value : items;
  }

  const row = inObject(entry.row, linksOfRecord(definition, key, entry.row));
  if (row !== entry.row) writeEntry(draft, { ...entry, row });
}
