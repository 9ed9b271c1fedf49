// Every reader has a view. When linked, the project's list of tasks is the inverse of their link.
import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import {
  createSelectors,
  defineCache,
  enhance,
  sweeperMiddleware,
  withEntities,
  withOptimistic,
  withTtl,
} from 'redux-strata';
import { byVotes, isOpen, project } from '../../data/tasks.js';
import { manualClock } from '../../support/manual-clock.js';
import { subscribeTo } from '../../support/redux-readers.js';

const [key, shape] = ['tasks', ['Task']];
const include = { project: true };

export function createBoard({ isLinked, keepUnused }) {
  const cache = defineCache({
    types: {
      Task: { links: { project: 'Project' }, ttl: 86_400_000 },
      Project: isLinked ? { links: { tasks: ['Task'] }, inverse: { tasks: 'project' } } : {},
    },
  });
  const { insert, merge, receive, remove, sweep } = cache.actions;
  const clock = manualClock();
  const store = createStore(
    enhance(
      (state = {}) => state,
      withOptimistic(),
      withEntities(cache),
      withTtl(cache, { keepUnused }),
    ),
    applyMiddleware(sweeperMiddleware(cache, { clock })),
  );
  const { dispatch, getState } = store;
  const selectors = createSelectors(cache);

  return {
    load: (data) => void dispatch(receive({ key, shape, data })),
    append: (data) => void dispatch(receive({ key, shape, data, append: true })),
    update: (id, fields) => void dispatch(merge({ Task: { id, ...fields } })),
    add: (task) => void dispatch(merge({ Task: task })),
    remove: (id) => void dispatch(remove({ Task: id })),

    insert([task]) {
      dispatch(merge({ Task: task }));
      dispatch(insert({ key, type: 'Task', id: task.id }));
    },

    watchTask(id, listener) {
      const selectTask = selectors.makeEntitySelector('Task', { include });
      return subscribeTo(store, (state) => selectTask(state, id), listener);
    },

    watchTasks(listener) {
      const selectResult = selectors.makeResultSelector({ include });
      return subscribeTo(store, (state) => selectResult(state, key).data, listener);
    },

    watchPopular(listener) {
      const options = { filter: isOpen, sort: byVotes, include: {} };
      return subscribeTo(store, selectors.makeListSelector('Task', options), listener);
    },

    sweepAfter(ms) {
      const before = getState();
      clock.advance(ms);
      dispatch(sweep(clock.now(), { held: [key] }));
      return getState() !== before;
    },

    readProject: () =>
      selectors.makeEntitySelector('Project', { include: {} })(getState(), project.id),
    countTasks: () => selectors.selectStats(getState()).entities - 1,
  };
}
