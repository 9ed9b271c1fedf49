import type { Footprint } from '../../kernel/records/state';

/**
 * Keeps pending writes on top of data that changed beneath them, replaying as few as it can.
 * Returns those writes as they were, and with their new footprints.
 *
 * `replay` must forget what was guessed about the `dirty` keys, run `group` in order, and return
 * it with new footprints. It is called again, with a larger group, if those reach other writes.
 */
export function rebase<Write extends Footprint & { order: number }>(
  readersOf: (key: string) => Iterable<Write>,
  changed: Iterable<string>,
  replay: (group: Write[], dirty: ReadonlySet<string>) => Write[],
): [before: Write[], after: Write[]] {
  const affected = new Set<Write>();
  const dirty = new Set<string>();
  const needed = new Set<string>();

  function include({ reads, writes }: Footprint): void {
    for (const key of writes) {
      if (dirty.has(key)) continue;
      dirty.add(key);
      for (const reader of readersOf(key)) affected.add(reader);
    }
    // A replayed write must see each key as it was in its turn, so that key's writers run too.
    for (const key of reads) {
      if (dirty.has(key) || needed.has(key)) continue;
      needed.add(key);
      for (const reader of readersOf(key)) if (reader.writes.includes(key)) affected.add(reader);
    }
  }

  include({ reads: [], writes: [...changed] });
  for (;;) {
    for (const write of affected) include(write);
    const group = [...affected].sort((a, b) => a.order - b.order);
    const known = dirty.size + affected.size;
    const replayed = replay(group, dirty);
    replayed.forEach(include);
    if (dirty.size + affected.size === known) return [group, replayed];
  }
}
