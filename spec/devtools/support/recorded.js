import { ActionCreators, instrument } from '@redux-devtools/instrument';
import { applyMiddleware, compose, legacy_createStore as createStore } from 'redux';
import {
  enhance,
  sweeperMiddleware,
  transportMiddleware,
  withEntities,
  withTtl,
} from 'redux-strata';
import { manualClock, manualSender } from 'redux-strata/testing/manual';

const own = (state = { page: 'home' }, { type, payload }) =>
  type === 'set' ? { ...state, ...payload } : state;

export const set = (payload) => ({ type: 'set', payload });

/** A store under Redux DevTools, on a manual clock and a manual sender. */
export function createRecordedApp(cache, { ttl, around = (it) => it, state, maxAge } = {}) {
  const clock = manualClock(1_000_000);
  const send = manualSender({ idempotent: true });
  const store = createStore(
    around(enhance(own, withEntities(cache), withTtl(cache, ttl))),
    state,
    compose(
      applyMiddleware(
        transportMiddleware({ send, clock, timeout: Infinity }),
        sweeperMiddleware(cache, { clock }),
      ),
      instrument(undefined, { maxAge }),
    ),
  );
  const tools = store.liftedStore;
  function history() {
    const { stagedActionIds, actionsById } = tools.getState();
    return stagedActionIds.map((id) => actionsById[id].action);
  }
  const now = () => history().length - 1;
  const jump = (index = now()) => void tools.dispatch(ActionCreators.jumpToState(index));
  return { store, clock, send, tools, history, now, jump };
}
