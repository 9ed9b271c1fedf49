import type { Lease } from '../../kernel/records/state';
import { isLeaf, type Table } from '../../kernel/records/table';

// Tables share their unchanged branches, so a change costs one path of these.
const oldest = new WeakMap<Table<Lease>, number>();

const startOf = ({ since }: Lease) => since ?? -Infinity;

/** When the oldest lease began: -Infinity if one has no time yet, Infinity if there is none. */
export function oldestLease(leases: Table<Lease> | null): number {
  if (!leases) return Infinity;
  if (isLeaf(leases)) return Math.min(...leases.map(startOf));
  if (!oldest.has(leases)) oldest.set(leases, Math.min(...leases.slots.map(oldestLease)));
  return oldest.get(leases)!;
}

/** The leases that began by `time`. */
export function leasesUntil(leases: Table<Lease> | null, time: number): Lease[] {
  if (!leases || oldestLease(leases) > time) return [];
  if (isLeaf(leases)) return leases.filter((lease) => startOf(lease) <= time);
  return leases.slots.flatMap((slot) => leasesUntil(slot, time));
}
