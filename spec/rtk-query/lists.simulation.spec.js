import { expect, it } from 'vitest';
import { seeded } from '../transport/simulation/random.js';
import { itHoldsForSeeds } from '../transport/simulation/seeds.js';
import { randomSteps, runHistory } from './support/lists/history.js';
import { byVotes } from './support/lists/server.js';
import { runShrinking } from './support/shrinking.js';

itHoldsForSeeds('keeps lists right without recipes or tags', (random, seed) => {
  const isCalm = seed % 3 === 0;
  return runShrinking(randomSteps(random, isCalm), (steps) => runHistory(steps, { isCalm }));
});

const unsure = { where: () => undefined, sort: byVotes };

it.each([
  ['lacks the guess', { guesses: {} }, {}],
  ['differs from the server', { lists: {} }, { write: 'vote' }],
  ['was refetched', { lists: { table: unsure }, isCalm: true }, { write: 'vote', list: 'table' }],
])('would catch a list that %s', async (complaint, options, fixed) => {
  const failures = [];
  for (let seed = 0; seed < 10; seed++) {
    const steps = randomSteps(seeded(seed), options.isCalm).map((step) => ({ ...step, ...fixed }));
    await runHistory(steps, options).catch(({ message }) => failures.push(message));
  }
  expect(failures).toContainEqual(expect.stringContaining(complaint));
});
