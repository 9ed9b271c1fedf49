import { isEqual } from '../../common/equality';
import type { Swaps } from '../../kernel/draft/ports';
import { TEMP_PREFIX } from '../../kernel/records/aliases';
import { idOfKey, isResultKey } from '../../kernel/records/keys';
import { visible, type CacheState, type Entry } from '../../kernel/records/state';
import { lookup } from '../../kernel/records/table';
import { isTempId } from '../transactions/tempId';
import type { Change } from './effect';

// A guess that begins or is committed takes nothing back, so a list can go on from what it showed.
// That keeps the cost of a long queue in proportion to its length.

/** Whether a pending guess creates an entity that is not confirmed. */
export const isCreated = ({ key, created }: Entry): boolean => !!created || isTempId(idOfKey(key));

/** How the visible entities differ after such a step. Gives undefined if one vanished or became another. */
export function stepsBetween(
  before: CacheState,
  state: CacheState,
  touched: Set<string>,
  swaps: Swaps,
) {
  const temps = new Map(Array.from(swaps, ([temp, key]) => [key, temp]));
  const steps: Change[] = [];
  for (const key of touched) {
    if (isResultKey(key) || swaps.has(key)) continue;
    const [old, entry] = [visible(before, temps.get(key) ?? key), visible(state, key)];
    if (!entry || entry.renamed || (temps.has(key) && visible(before, key))) return undefined;
    // A guess that has only run again is no news.
    const isConfirmed = lookup(before.records, key) !== lookup(state.records, key);
    if (!isConfirmed && isEqual(old?.row, entry.row)) continue;
    steps.push({
      key,
      before: !old && isCreated(entry) ? null : old?.row,
      after: entry.row,
      sent: Infinity,
    });
  }
  return steps;
}

/** A confirmed list with the data that it showed, unless something other than its rows has changed it. */
export function asShown(before: CacheState, state: CacheState, key: string): Entry | undefined {
  const [old, entry] = [lookup(before.records, key), lookup(state.records, key)!];
  const isEdited = lookup(before.guessed, key) ?? lookup(state.guessed, key);
  if (isEdited || old?.stamp !== entry.stamp || key.includes(TEMP_PREFIX)) return undefined;
  const shown = visible(before, key)!;
  return shown === entry ? entry : { ...entry, row: { ...entry.row, data: shown.row!.data } };
}
