import { mapLinks } from '../../kernel/definition/links';
import { visit, type Draft } from '../../kernel/draft/draft';
import { isResultKey } from '../../kernel/records/keys';
import type { ResultRow } from '../../kernel/records/state';

/** Stores a record as it already reads: the `dead` leave its lists, and other links to them are null. */
export function dropDeadLinks(draft: Draft, key: string, dead: ReadonlySet<unknown>): void {
  const { definition } = draft;
  const holder = visit(draft, key);
  if (!holder.item) return;
  // A page is known by its last item.
  const pages = isResultKey(key) ? (holder.item.row as ResultRow).pages : undefined;
  const ends = new Set(pages?.map(({ last }) => last));

  holder.item = mapLinks(
    definition,
    holder.item,
    (target, list) => (!dead.has(target) || (list && ends.has(target)) ? target : null),
    (item) => dead.has(definition.entityIn?.(item)) && !ends.has(item),
  );
}
