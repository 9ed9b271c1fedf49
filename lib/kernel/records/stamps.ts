import { isEqual } from '../../common/equality';
import { getOwn, type Path } from '../../common/json';
import { INITIAL, type Entry, type Stamp } from './state';

export const stampOf = (entry: Entry, field: string): Stamp =>
  getOwn(entry.fieldStamps, field) ?? entry.stamp;

export const stampsOf = ({ stamp, fieldStamps }: Entry): Stamp[] =>
  fieldStamps ? [stamp, ...Object.values(fieldStamps)] : [stamp];

/** An invalidation that is later than this may tell of a change that the value does not show. */
export const knownAsOf = ({ order, sent = order }: Stamp): number => sent;

export const isSameStamp = (a: Stamp, b: Stamp): boolean => a.order === b.order && a.at === b.at;

/** When a field was last stated. One that never was loses to every answer. */
export function orderOf(entry: Entry | undefined, field: string): number {
  const isKnown = entry && (!entry.row || Object.hasOwn(entry.row, field));
  return isKnown ? stampOf(entry, field).order : INITIAL;
}

export const withStamp = (entry: Entry, field: string, stamp: Stamp): Entry => ({
  ...entry,
  fieldStamps: { ...entry.fieldStamps, [field]: stamp },
});

/** A write that left before this may be part of what the stamp is on. */
export const arrivalOf = ({ order, arrived = order }: Stamp): number => arrived;

/** The same for the latest page of a result. */
export const lastArrivalOf = (result: Entry): number => arrivalOf(stampOf(result, 'pages'));

/** Whether a number of a result seems to include a write that was not `sent` before then. */
export const isCounted = ({ counted = [] }: Entry, path: Path, sent = Infinity): boolean =>
  counted.some((it) => sent < it.until && isEqual(it.path, path));
