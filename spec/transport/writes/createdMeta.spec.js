import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import { enhance, tempId, transportMiddleware, withOptimistic } from 'redux-strata';
import { expect, it } from 'vitest';

it("tells the app's reducers which id took the place of a temporary one", async () => {
  const app = (state = {}, { type, meta }) =>
    type === 'add_SUCCESS' ? { created: meta.strata.created } : state;
  const store = createStore(
    enhance(app, withOptimistic()),
    applyMiddleware(transportMiddleware({ send: async () => ({ id: 7 }) })),
  );
  const id = tempId();
  await store.dispatch({ type: 'add', meta: { isOptimistic: true, creates: id } });
  expect(store.getState().created).toEqual({ tempId: id, id: 7 });
});
