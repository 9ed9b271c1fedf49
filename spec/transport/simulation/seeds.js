import { expect, it, vi } from 'vitest';
import { seeded } from './random';

// To replay one run: SIMULATION_SEED=208 SIMULATION_RUNS=1 npx vitest run spec/transport/simulation
const RUNS = Number(process.env.SIMULATION_RUNS ?? 300);
const FIRST = Number(process.env.SIMULATION_SEED ?? 0);
const BATCH = 50;

/**
 * Declares tests that run `simulate` once for each seed, with all randomness following from it. A
 * slow simulation takes only a `share` of the runs.
 */
export function itHoldsForSeeds(promise, simulate, { share = 1 } = {}) {
  const runs = Math.ceil(RUNS * share);
  const batches = Array.from({ length: Math.ceil(runs / BATCH) }, (_, index) => [
    FIRST + index * BATCH,
    FIRST + Math.min(runs, (index + 1) * BATCH) - 1,
  ]);

  it.each(batches)(`${promise}, on seeds %i to %i`, async (first, last) => {
    const logged = vi.spyOn(console, 'error');
    const failures = [];
    for (let seed = first; seed <= last; seed++) {
      const random = seeded(seed);
      vi.spyOn(Math, 'random').mockImplementation(random.next);
      vi.spyOn(crypto, 'getRandomValues').mockImplementation((words) =>
        words.map(() => random.below(2 ** 32)),
      );
      await simulate(random, seed).catch(({ message }) =>
        failures.push(`Seed ${seed}: ${message}`),
      );
    }
    const errors = [...logged.mock.calls];
    vi.restoreAllMocks();
    expect({ failures, errors }).toEqual({ failures: [], errors: [] });
  });
}
