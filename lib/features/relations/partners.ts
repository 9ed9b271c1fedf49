/**
 * What one link holds, with the changes of one action kept apart. So one change to a long list
 * costs a scan and a copy, and ten thousand cost little more.
 */
export interface Partners {
  /** As stored: keys, and any embedded objects or nulls. */
  readonly list: readonly unknown[];
  /** True for a key that was added, false for one that was taken out. */
  changes: Map<string, boolean> | undefined;
  scans: number;
  index: Set<unknown> | undefined;
}

/** A set of a list's items costs about as much as this many scans. */
const MAX_SCANS = 16;

export function createPartners(list: readonly unknown[]): Partners {
  return { list, changes: undefined, scans: 0, index: undefined };
}

export function hasPartner(partners: Partners, key: string): boolean {
  const changed = partners.changes?.get(key);
  if (changed !== undefined) return changed;
  if (partners.scans++ < MAX_SCANS) return partners.list.includes(key);
  return (partners.index ??= new Set(partners.list)).has(key);
}

export function setPartner(partners: Partners, key: string, isLinked: boolean): void {
  if (hasPartner(partners, key) !== isLinked) (partners.changes ??= new Map()).set(key, isLinked);
}

/** The items as they now stand. Those that were added come last. */
export function listPartners({ list, changes }: Partners): readonly unknown[] {
  if (!changes) return list;
  const keys = [...changes.keys()];
  const isChanged =
    keys.length > MAX_SCANS
      ? (item: unknown) => changes.has(item as string)
      : (item: unknown) => keys.includes(item as string);
  return list.filter((item) => !isChanged(item)).concat(keys.filter((key) => changes.get(key)));
}
