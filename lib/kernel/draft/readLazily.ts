import { getOwn, type Fields } from '../../common/json';
import { linksOfRecord } from '../definition/definition';
import { resolve } from '../definition/links';
import { isId } from '../records/keys';
import { keyOf, readEntry, type Draft } from './draft';
import { copyJson } from './input';

/**
 * The `read` of a handler. Links resolve only when they are used, so a pending write depends on
 * just the records that it looked at. `keys` gets the key of each entity that it gives.
 */
export function readLazily(
  draft: Draft,
  keys?: Map<object, string>,
): (type: string, id: unknown) => Fields | undefined {
  const views = new Map<Fields, Fields>();

  function follow(key: string): Fields | null | undefined {
    const row = readEntry(draft, key)?.row;
    if (!row) return row;
    let view = views.get(row);
    if (view) return view;

    views.set(row, (view = { ...row }));
    keys?.set(view, key);
    for (const { field, slot } of linksOfRecord(draft.definition, key, row)) {
      if (getOwn(row, field) == null) continue;
      // Even a list with nothing to resolve is the handler's own.
      const copy = () => copyJson(row[field], { subject: key, path: [field] });
      Object.defineProperty(view, field, { get: () => resolve(slot, copy(), follow) });
    }
    return view;
  }

  return (type, id) => {
    draft.definition.requireType(type, 'read()');
    return (isId(id) && follow(keyOf(draft, type, id))) || undefined;
  };
}
