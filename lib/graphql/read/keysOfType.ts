import { forEach, visible, type CacheState } from '../../plugin';

/** The keys of a type's entities, in the order of their ids: 2 comes before 10. */
export function keysOfType(state: CacheState, type: string): string[] {
  const prefix = `${type}:`;
  const keys = new Set<string>();
  for (const table of [state.records, state.guessed])
    forEach(
      table,
      ({ key }) => key.startsWith(prefix) && visible(state, key)!.row && keys.add(key),
    );
  return [...keys].sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
}
