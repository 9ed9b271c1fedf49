// One sorted list of jobs for each team, which keeps itself. It starts offline; the server answers at once.
import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import {
  defineCache,
  defineEndpoints,
  enhance,
  transportMiddleware,
  withEntities,
  withTtl,
} from 'redux-strata';
import { manualClock } from '../../support/manual-clock.js';
import { switchedNetwork } from '../../support/switched-network.js';

const cache = defineCache({ types: { Job: {} } });
const shape = { jobs: ['Job'] };
const api = defineEndpoints(cache, ({ query, mutation }) => ({
  jobs: query({
    request: (team) => ({ team }),
    shape,
    list: { where: (job, team) => job.team === team, sort: (a, b) => a.rank - b.rank, total: 'n' },
  }),
  add: mutation({
    request: (body) => ({ body }),
    guess: (job, edit) => edit.create('Job', job),
    shape: 'Job',
  }),
}));

/** `teams` has the jobs of each team. */
export function createLists(teams) {
  const online = switchedNetwork();
  const send = async ({ body }) => ({ id: `job ${body.rank}`, ...body });
  const { dispatch, getState } = createStore(
    enhance((state = {}) => state, withEntities(cache), withTtl(cache)),
    applyMiddleware(transportMiddleware({ send, clock: manualClock(), online })),
  );
  teams.forEach((jobs, team) =>
    dispatch(
      cache.actions.receive({ key: api.jobs.key(team), shape, data: { jobs, n: jobs.length } }),
    ),
  );
  return {
    push: (job) => dispatch(cache.actions.merge({ Job: job })),
    add: (job) => dispatch(api.add(job)),
    read: (team) => api.jobs.select(team)(getState()).data,
    goOnline: online.goOnline,
  };
}
