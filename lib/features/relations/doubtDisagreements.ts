import { linksOfRecord } from '../../kernel/definition/definition';
import { isKey, targetsIn } from '../../kernel/definition/links';
import { peekEntry, type Draft } from '../../kernel/draft/draft';
import { createPartners, hasPartner, type Partners } from './partners';

/** Each field came from the store with the later word, so the sides of an inverse may now differ. */
export function doubtDisagreements(draft: Draft): void {
  const lists = new Map<unknown, Partners>();
  function holds(value: unknown, key: string): boolean {
    if (!lists.has(value)) lists.set(value, createPartners(targetsIn(value)));
    return hasPartner(lists.get(value)!, key);
  }

  for (const { key, before, item } of draft.visits) {
    if (!item?.row || item.row === before?.row) continue;
    for (const { field, inverse } of linksOfRecord(draft.definition, key, item.row)) {
      const [old, value] = [before?.row?.[field], item.row[field]];
      if (!inverse || value === old) continue;
      for (const other of [...targetsIn(old), ...targetsIn(value)].filter(isKey)) {
        const back = peekEntry(draft, other)?.row?.[inverse];
        if (back !== undefined && holds(back, key) !== holds(value, other))
          draft.marked.add(key).add(other);
      }
    }
  }
}
