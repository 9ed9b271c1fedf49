import { isEqual } from '../../common/equality';
import { getOwn, isObject, type Fields } from '../../common/json';
import type { InputReader } from '../../plugin';
import type { Request } from '../api/tracking';
import { newFields } from './overlaps';

/** With `edits: 'local'`, keeps out of the cache what in the answer to a request says nothing newer. */
export const readerFor = (request: Request): InputReader => ({
  take: () => undefined,
  narrow(draft, target, given) {
    const fields = newFields(request, draft, target, given);
    const row = target.item?.row;
    if (!row || row === fields) return fields;
    // Whichever came later, the cache keeps the full form of a value for the entries that need it.
    const kept = withoutSummaries(row, fields);
    if (kept !== row) target.item = { ...target.item!, row: kept };
    return withoutSummaries(fields, row);
  },
});

function withoutSummaries(fields: Fields, other: Fields): Fields {
  const isLess = (field: string) => {
    const full = getOwn(other, field);
    return isObject(full) && isSummary(fields[field], full) && !isEqual(fields[field], full);
  };
  if (!Object.keys(fields).some(isLess)) return fields;
  return Object.fromEntries(Object.entries(fields).filter(([field]) => !isLess(field)));
}

function isSummary(value: unknown, full: unknown): boolean {
  if (!isObject(full)) return isEqual(value, full);
  if (!isObject(value)) return value === full.id;
  return Object.entries(value).every(([field, it]) => isSummary(it, getOwn(full, field)));
}
