import type { Definition } from '../../entities/definition/definition';
import type { CacheState, Lease } from '../../entities/records/state';
import {
  diff,
  hashOf,
  isLeaf,
  itemsOf,
  type Keyed,
  type Table,
} from '../../entities/records/table';
import { contentsOf, type Contents, type Snapshot } from '../snapshot/snapshot';

// The cache is stored in parts, by the hash of each key, so that one change rewrites one part.
// They match the top branches of a table, which spares a walk over the rest.

export const PARTS = Array.from({ length: 32 }, (_, index) => index);

export type Part = Contents & { leases: Lease[] };

const partOf = (key: string) => hashOf(key) % PARTS.length;

const TABLES = ['records', 'leases', 'marks', 'aliases'] as const;

export const isSameData = (a: CacheState | undefined, b: CacheState): boolean =>
  TABLES.every((name) => a?.[name] === b[name]);

export function changedParts(from: CacheState | undefined, to: CacheState): number[] {
  if (!from) return PARTS;
  const changed = new Set<number>();
  for (const name of TABLES) diff<Keyed>(from[name], to[name], (key) => changed.add(partOf(key)));
  return [...changed];
}

/** Returns a function that gives the text of a part, or undefined for an empty one. */
export function partWriter(definition: Definition, state: CacheState) {
  const copy = contentsOf(definition, state);
  return (index: number): string | undefined => {
    const select = <T extends Keyed>(table: Table<T>) =>
      (isLeaf(table)
        ? table.filter(({ key }) => partOf(key) === index)
        : itemsOf(table.slots[index] ?? [])
      ).sort((a, b) => (a.key < b.key ? -1 : 1));
    // Restoring gives a lease of 0 to whatever has none.
    const leases = select(state.leases).filter(({ since }) => since !== 0);
    const part: Part = { ...copy(select), leases };
    const size = part.records.length + part.marks.length + part.aliases.length;
    return size > 0 ? JSON.stringify(part) : undefined;
  };
}

export const checksum = (text: string): string => `${text.length}.${hashOf(text).toString(36)}`;

/** What was `held` when the page closed was in use until then, so its grace period starts anew. */
export function joinParts(parts: Part[], at: number, held: string[]): Snapshot {
  return {
    format: 1,
    at,
    records: parts.flatMap(({ records }) => records),
    marks: parts.flatMap(({ marks }) => marks),
    aliases: parts.flatMap(({ aliases }) => aliases),
    links: Object.assign({}, ...parts.map(({ links }) => links)),
    leases: [
      ...parts.flatMap(({ leases }) => leases),
      ...held.map((key) => ({ key, since: null })),
    ],
  };
}
