import { forEachTarget, isResultKey, typeOfKey, type Definition, type Entry } from '../../plugin';
import { changedLinks, type Snapshot } from './snapshot';

/** Drops what an older definition wrote and this one would misread, and names what lacks a part. */
export function fitDefinition(definition: Definition, snapshot: Snapshot) {
  const damaged: string[] = [];
  const known = snapshot.records.filter(
    ({ key }) => isResultKey(key) || definition.findType(typeOfKey(key)),
  );
  const keys = new Set(known.map(({ key }) => key));

  const entries = known.flatMap((entry): Entry[] => {
    const { key, row } = entry;
    if (isResultKey(key)) {
      try {
        forEachTarget(definition, entry, (target) => keys.has(target) || damaged.push(key));
        return [entry];
      } catch {
        // Its shape names a type that is gone.
        return [];
      }
    }
    const changed = changedLinks(definition, snapshot, entry);
    if (changed.length === 0) return [entry];
    damaged.push(key);
    const fields = Object.entries(row!).filter(([field]) => !changed.includes(field));
    return [{ ...entry, row: Object.fromEntries(fields) }];
  });
  return { entries, damaged };
}
