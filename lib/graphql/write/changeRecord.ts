import { isEqual } from '../../common/equality';
import type { Fields } from '../../common/json';
import { claim, readEntry, writeEntry, type Draft, type Stamp } from '../../plugin';

const NEVER: Stamp = { order: -1, at: 0 };

/** Changes a result record, which it creates if need be. */
export function changeRecord(
  draft: Draft,
  key: string,
  change: (row: Fields) => Fields,
  stamp?: Stamp,
): void {
  const entry = readEntry(draft, key);
  const row = change(entry?.row ?? {});
  claim(draft, key);
  if (stamp || !isEqual(entry?.row, row))
    writeEntry(draft, { key, row, stamp: stamp ?? entry?.stamp ?? NEVER });
}
