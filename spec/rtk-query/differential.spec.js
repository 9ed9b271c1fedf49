import { expect, it, onTestFinished, vi } from 'vitest';
import { seeded } from '../transport/simulation/random.js';
import { itHoldsForSeeds } from '../transport/simulation/seeds.js';
import { runHistory } from './support/differential/history.js';
import { randomSteps } from './support/differential/steps.js';
import { joining } from './support/differential/store.js';
import { runShrinking } from './support/shrinking.js';

const local = (seed) => joining({ edits: 'local' }, seed % 2 === 1);

itHoldsForSeeds('shows what plain RTK Query shows, or something newer', (random, seed) =>
  runShrinking(randomSteps(random), (steps) => runHistory(steps, local(seed))),
);

/** For each of some histories, the number of cells that beat the plain store's, or the failure. */
async function outcomesWith(joinFor) {
  onTestFinished(() => vi.restoreAllMocks());
  vi.spyOn(console, 'warn').mockImplementation(() => {});
  const outcomes = [];
  for (let seed = 0; seed < 20; seed++) {
    outcomes.push(await runHistory(randomSteps(seeded(seed)), joinFor(seed)).catch(String));
  }
  return outcomes;
}

it('is newer than plain RTK Query in most histories', async () => {
  const outcomes = await outcomesWith(local);
  expect(outcomes.filter((newer) => newer > 0).length).toBeGreaterThan(outcomes.length / 2);
});

it('would catch a store that misses a newer value', async () => {
  const outcomes = await outcomesWith(() => (root) => root);
  expect(outcomes).toContainEqual(expect.stringContaining('has said'));
});

it('would catch patches that spread', async () => {
  const outcomes = await outcomesWith(() => joining({}));
  expect(outcomes).toContainEqual(expect.stringMatching(/not in this entry|counts too often/));
});
