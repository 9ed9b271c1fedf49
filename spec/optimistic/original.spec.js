import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import * as original from 'redux-optimistic-ui';
import { expect, it } from 'vitest';
import { transportMiddleware } from 'redux-strata';
import { manualSender } from 'redux-strata/testing/manual';
import { add, listReducer } from '../support/actions';

it("drives a reducer that redux-optimistic-ui's own optimistic() wraps", async () => {
  const send = manualSender();
  const store = createStore(
    original.optimistic(listReducer),
    applyMiddleware(transportMiddleware({ send })),
  );
  const shown = () => original.ensureState(store.getState());
  const outcomes = ['kept', 'refused'].map((item) =>
    store.dispatch({ ...add(item), meta: { isOptimistic: true } }),
  );
  store.dispatch(add('plain'));
  expect(shown()).toEqual(['kept', 'refused', 'plain']);

  await send.sent[1].reject({ status: 400 });
  expect(shown()).toEqual(['kept', 'plain']);
  await send.sent[0].resolve('saved');
  expect([shown(), store.getState().history]).toEqual([['kept', 'plain'], []]);
  expect(await Promise.all(outcomes)).toMatchObject([
    { data: 'saved' },
    { error: { status: 400 } },
  ]);
});
