import {
  diff,
  drop,
  hashOf,
  isLeaf,
  itemsOf,
  lookup,
  put,
  update,
  type CacheState,
  type Definition,
  type Keyed,
  type Lease,
  type Table,
} from '../../plugin';
import { contentsOf, type Contents, type Snapshot } from '../snapshot/snapshot';
import { range } from '../storage/cells';

// The cache is stored in parts, by the hash of each key, so that one change rewrites one small
// part. They match the branches of a table, which spares a walk over the rest.

export type Part = Contents & { leases: Lease[] };

/** What a save is made from. */
export interface Source {
  state: CacheState;
  /** What is in use may stay so until the page closes. Its grace period starts at the restore. */
  held: Table<Lease>;
}

export function toSource(state: CacheState, last?: Source): Source {
  const { usage, pending } = state;
  const held = last?.held ?? [];
  if (!state.leases) return { state, held: [] };
  // While writes only settle, nothing new is held, and a long queue need not be read each time.
  const isNoNewer = !pending.length || pending.at(-1)!.id === last?.state.pending.at(-1)?.id;
  if (last && isNoNewer && usage?.held === last.state.usage?.held) return { state, held };

  const keys = new Set([...(usage?.held ?? []), ...pending.flatMap(({ reads }) => reads)]);
  const changes = [
    ...[...keys].flatMap((key) => (lookup(held, key) ? [] : put<Lease>({ key, since: null }))),
    ...itemsOf(held).flatMap(({ key }) => (keys.has(key) ? [] : drop(key))),
  ];
  return { state, held: update(held, changes) };
}

const TABLES = ['records', 'leases', 'marks', 'aliases'] as const;

export const isSameData = (a: CacheState | undefined, b: CacheState): boolean =>
  TABLES.every((name) => a?.[name] === b[name]);

const [FEWEST, MOST, RECORDS_PER_PART] = [32, 8192, 64];

/** A power of two. A new count rewrites every part, so it falls only when it is far too high. */
export function countParts({ entities, results }: CacheState, current: number): number {
  let count = FEWEST;
  while (count < MOST && count * RECORDS_PER_PART < entities + results) count *= 2;
  return current === count * 2 ? current : count;
}

export function changedParts(from: Source | undefined, to: Source, count: number): number[] {
  if (!from) return range(count);
  const changed = new Set<number>();
  const note = (key: string) => changed.add(hashOf(key) % count);
  for (const name of TABLES) diff<Keyed>(from.state[name] ?? [], to.state[name] ?? [], note);
  diff(from.held, to.held, note);
  return [...changed];
}

/** The items of one part. Each level of a table takes the next five bits of the hash. */
function itemsIn<T extends Keyed>(node: Table<T>, index: number, count: number, shift = 0): T[] {
  if (isLeaf(node)) return node.filter(({ key }) => hashOf(key) % count === index);
  const mask = ((count - 1) >> shift) & 31;
  return node.slots.flatMap((child, slot) =>
    child && (slot & mask) === ((index >> shift) & mask)
      ? itemsIn(child, index, count, shift + 5)
      : [],
  );
}

/** Returns a function that gives the text of a part, or undefined for an empty one. */
export function partWriter(definition: Definition, { state, held }: Source, count: number) {
  const copy = contentsOf(definition, state);
  return (index: number): string | undefined => {
    const select = <T extends Keyed>(table: Table<T>) =>
      itemsIn(table, index, count).sort((a, b) => (a.key < b.key ? -1 : 1));
    // Restoring gives a lease of 0 to whatever has none.
    const leases = select(state.leases ?? []).filter(
      ({ key, since }) => since !== 0 && !lookup(held, key),
    );
    const part: Part = { ...copy(select), leases: [...leases, ...select(held)] };
    const size = part.records.length + part.marks.length + part.aliases.length;
    return size > 0 ? JSON.stringify(part) : undefined;
  };
}

export function joinParts(parts: Part[], at: number, held: string[] = []): Snapshot {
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
