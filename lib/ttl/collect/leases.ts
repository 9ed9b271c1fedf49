import type { Definition } from '../../kernel/definition/definition';
import { weakMemo } from '../../kernel/definition/runtime';
import type { Lease } from '../../kernel/records/state';
import { isLeaf, type Table } from '../../kernel/records/table';

type Leases = Table<Lease> | null;

const startOf = ({ since }: Lease) => since ?? -Infinity;

/** When the oldest lease began: -Infinity if one has no time yet, Infinity if there is none. */
export function oldestLease(definition: Definition, leases: Leases): number {
  if (!leases) return Infinity;
  if (isLeaf(leases)) return Math.min(...leases.map(startOf));
  // Tables share their unchanged branches, so a change costs one path of these.
  const oldest = weakMemo<Table<Lease>, number>(definition, 'oldestLeases');
  if (!oldest.has(leases))
    oldest.set(leases, Math.min(...leases.slots.map((slot) => oldestLease(definition, slot))));
  return oldest.get(leases)!;
}

/** The leases that began by `time`. */
export function leasesUntil(definition: Definition, leases: Leases, time: number): Lease[] {
  if (!leases || oldestLease(definition, leases) > time) return [];
  if (isLeaf(leases)) return leases.filter((lease) => startOf(lease) <= time);
  return leases.slots.flatMap((slot) => leasesUntil(definition, slot, time));
}
