import { isEqual } from '../../common/equality';
import type { Definition } from '../definition/definition';
import { isResultKey, typeOfKey } from '../records/keys';
import { knownAsOf, stampOf } from '../records/stamps';
import type { Entry } from '../records/state';

/** Whether what reaches a record may go stale sooner for a change to it. Most changes only put that off. */
export function agesSooner(definition: Definition, before?: Entry, after?: Entry): boolean {
  if (!before?.row || !after?.row) return true;
  const [old, row] = [before.row, after.row];
  if (isResultKey(after.key)) return old.data !== row.data || before.stamp !== after.stamp;

  const type = definition.findType(typeOfKey(after.key));
  if (!type) return false;
  const links = [...type.linksOf(old), ...type.linksOf(row)];
  if (links.some(({ field }) => !isEqual(old[field], row[field]))) return true;

  function outlasts(field: string, oldField: string) {
    const [was, is] = [stampOf(before!, oldField), stampOf(after!, field)];
    return (
      knownAsOf(was) <= knownAsOf(is) &&
      (was.at ?? Infinity) <= (is.at ?? Infinity) &&
      type!.ttlOf(oldField, old) <= type!.ttlOf(field, row)
    );
  }
  const oldFields = Object.keys(old);
  return !Object.keys(row).every((field) => oldFields.some((it) => outlasts(field, it)));
}
