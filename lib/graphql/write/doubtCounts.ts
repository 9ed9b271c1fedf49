import { isEqual } from '../../common/equality';
import { getOwn, isObject, toList, type Fields } from '../../common/json';
import {
  holdersIn,
  isGuess,
  isMarked,
  keyOf,
  lookup,
  stampOf,
  typeOfKey,
  visit,
} from '../../plugin';
import type { Draft, Entry, Id, Writer } from '../../plugin';
import type { Model } from '../model';
import { countMark, countMarksOf, isCount } from '../paging/counts';
import { DOUBTED } from './embedded';
import { mayHaveShifted } from './overlaps';

/**
 * Makes stale the counts of a node's type: it may be in any list, beyond the pages that are loaded.
 * `forPages` does so even where there is no count, for the pages that go stale with them.
 */
export function markCounts(draft: Draft, model: Model, key: string, forPages = true): void {
  const mark = countMark(typeOfKey(key));
  if (model.usefulMarks().has(mark) || (forPages && model.pagedMarks().has(mark)))
    draft.marked.add(mark);
}

/** Extends the writer of `remove`. To remove what is gone already changes no count. */
export const withCounts =
  (remove: Writer, model: Model): Writer =>
  (draft, payload: { ids: Record<string, Id | Id[]> }) => {
    remove(draft, payload as never);
    for (const [type, ids] of Object.entries(payload.ids))
      for (const id of toList(ids)) {
        const { key, before } = visit(draft, keyOf(draft, type, id));
        if (before?.row === null) continue;
        markCounts(draft, model, key);
        if (draft.stamp.sent === undefined) continue;
        for (const holder of holdersIn(draft, key))
          if (mayHaveShifted(draft, lookup(draft.base.records, holder))) draft.marked.add(holder);
      }
  };

/**
 * A field's value with its stale counts noted in it. A mark counts only for older fields, so this
 * must come before any write that makes the field newer and may not renew them.
 */
export function doubtCounts(draft: Draft, model: Model, entry: Entry, field: string): unknown {
  const { order } = stampOf(entry, field);

  function doubt(value: unknown, isStale = false): unknown {
    if (Array.isArray(value)) return value.map((it) => doubt(it));
    if (!isObject(value)) return value;
    isStale ||= isMarked(draft.base, countMarksOf(model, value.__typename as string), order);
    const links = model.definition.findType(value.__typename as string)?.linksOf(value) ?? [];
    const object: Fields = { ...value };
    for (const { field } of links)
      object[field] = doubt(value[field], isStale && field === 'pageInfo');
    const counts = Object.keys(value).filter(
      (key) => isStale && /^\w/.test(key) && isCount(model, key),
    );
    if (counts.length > 0) object[DOUBTED] = [...new Set([...toList(value[DOUBTED]), ...counts])];
    return isEqual(object, value) ? value : object;
  }

  const value = getOwn(entry.row!, field);
  const mayBeStale = !isGuess(draft) && draft.base.lastMark > order;
  return mayBeStale && isMarked(draft.base, [...model.usefulMarks()], order) ? doubt(value) : value;
}
