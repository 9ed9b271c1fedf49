import { isEqual } from '../../common/equality';
import { getOwn, isObject, type Fields } from '../../common/json';
import { linksIn, type Slot } from '../../kernel/definition/layout';
import type { Draft } from '../../kernel/draft/draft';
import { portsOf } from '../../kernel/draft/ports';
import type { ResultRow } from '../../kernel/records/state';

// A snapshot has the first page of a list, where the user may have loaded many.

/** For a cache whose entities hold paged lists. */
export interface RestoringPorts {
  /** The fields of `newer` that would lose pages which `older` has, with those pages. */
  keepPages?(older: Fields, newer: Fields): Fields;
}

/** Whether the older copy of a result has pages beyond those of the newer, whose list goes on. */
export const hasMorePages = (older: ResultRow, newer: ResultRow): boolean =>
  (older.pages?.length ?? 1) > (newer.pages?.length ?? 1) &&
  newer.pages?.at(-1)!.next !== null &&
  isEqual(older.shape, newer.shape);

/** Whether the pages that both copies have are the same. */
export function hasSameStart(draft: Draft, older: ResultRow, newer: ResultRow): boolean {
  const { data, shape, pages } = newer;
  const slot = shape === undefined ? undefined : draft.definition.slotOf(shape);
  const end = pages?.at(-1) ?? portsOf(draft).toPage?.(slot!, data, data);
  const { length } = older.pages![(pages?.length ?? 1) - 1]!;
  return end !== undefined && end.length >= length && startsWith(slot, older.data, data);
}

/** It compares only what the shape names. The rest, such as a cursor, describes one page. */
function startsWith(slot: Slot | undefined, whole: unknown, start: unknown): boolean {
  if (Array.isArray(whole) && Array.isArray(start))
    return isEqual(whole.slice(0, start.length), start);
  if (!slot || !isObject(whole) || !isObject(start)) return isEqual(whole, start);
  return linksIn(slot, start).every(({ field, slot }) =>
    startsWith(slot, getOwn(whole, field), getOwn(start, field)),
  );
}
