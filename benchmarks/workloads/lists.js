import assert from 'node:assert/strict';
import { times } from '../data/issues.js';
import { timed } from '../support/meters.js';

const needs = ['createLists'];

const jobsOf = (team, count) => times(count, (rank) => ({ id: `${team} ${rank}`, team, rank }));

/** A job moves between two lists of 100, beside others that it is nothing to. */
export const moveAmongLists = (others, length) => ({
  needs,
  setUp({ createLists }) {
    const app = createLists(times(2 + others, (team) => jobsOf(team, team < 2 ? 100 : length)));
    let team = 0;
    return () =>
      timed(
        () => app.push({ id: '0 0', team: (team = 1 - team), rank: -1 }),
        () => {
          const { jobs, n } = app.read(team);
          assert.deepEqual([jobs[0].id, n, app.read(1 - team).n], ['0 0', 100 + team, 100 - team]);
        },
      );
  },
});

export const drainGuesses = (count) => ({
  needs,
  spansTasks: true,
  setUp:
    ({ createLists }) =>
    () => {
      const app = createLists([[]]);
      const writes = times(count, (rank) => app.add({ team: 0, rank }));
      const ids = times(count, (rank) => `job ${rank}`);
      return timed(
        () => (app.goOnline(), Promise.all(writes)),
        () =>
          assert.deepEqual(
            app.read(0).jobs.map(({ id }) => id),
            ids,
          ),
      );
    },
});
