import { isEqual } from '../../common/equality';
import { idOfKey, typeOfKey } from '../../entities/records/keys';
import { stampOf } from '../../entities/records/stamps';
import type { CacheState } from '../../entities/records/state';
import { lookup } from '../../entities/records/table';

/** The entities, of `keys`, in which something learnt after `order` differs in the later state. */
export function overwritten(before: CacheState, after: CacheState, keys: string[], order: number) {
  function isHit(key: string) {
    const old = lookup(before.records, key);
    const row = lookup(after.records, key)?.row;
    if (!old || !row) return false;
    const isLost = ([field, value]: [string, unknown]) =>
      stampOf(old, field).order > order && !isEqual(value, row[field]);
    return !old.row || Object.entries(old.row).some(isLost);
  }
  return keys.filter(isHit).map((key) => ({ type: typeOfKey(key), id: idOfKey(key) }));
}
