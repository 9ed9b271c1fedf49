import { roundTrip } from './values';

/** Copies a state. `count(run)` then gives the number of its records whose rows `run` looked at. */
export function countingReads(original) {
  const state = roundTrip(original);
  const seen = new Set();
  JSON.stringify(state, (_, entry) => {
    if (!entry?.row) return entry;
    const { key, row } = entry;
    Object.defineProperty(entry, 'row', { enumerable: true, get: () => (seen.add(key), row) });
  });
  return {
    state,
    count(run) {
      seen.clear();
      run();
      return seen.size;
    },
  };
}
