import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import { describe, expect, it } from 'vitest';
import { defineCache, enhance, tempId, transportMiddleware, withEntities } from 'redux-strata';
import { manualSender } from 'redux-strata/testing/manual';
import { itemsReducer } from '../support/actions';
import { roundTrip } from '../support/values';

const spread = (action) => ({ ...action, meta: { ...action.meta } });
const copying = (copy) => () => (next) => (action) => next(copy(action));

function setUp(middleware) {
  const cache = defineCache({ types: { Room: {} } });
  const { merge } = cache.actions;
  const on = { paint: ({ payload }) => merge({ Room: payload }) };
  const send = manualSender();
  const { dispatch } = createStore(
    enhance(itemsReducer, withEntities(cache, { on })),
    applyMiddleware(...middleware(transportMiddleware({ send }))),
  );
  return { ...cache.actions, dispatch, send, open: () => send.open.map(({ request }) => request) };
}

describe.each([
  ['spread before the transport', (transport) => [copying(spread), transport]],
  ['spread after it', (transport) => [transport, copying(spread)]],
  ['sent through JSON after it', (transport) => [transport, copying(roundTrip)]],
  ['cloned after it', (transport) => [transport, copying(structuredClone)]],
])('when every action is %s', (_, middleware) => {
  it('writes wait for those that touch the same entity, and for no others', () => {
    const { dispatch, mutate, merge, detach, open } = setUp(middleware);
    const write = (request, guess) => dispatch(mutate({ request, optimistic: [guess] }));
    write('first', merge({ Room: { id: 1 } }));
    write('second', merge({ Room: { id: 1 } }));
    write('third', detach({ key: 'unloaded', type: 'Room', id: 1 }));
    write('other', merge({ Room: { id: 2 } }));
    expect(open()).toEqual(['first', 'other']);
  });

  it("so do the app's own actions, though the transport has never met the cache", () => {
    const { dispatch, open } = setUp(middleware);
    for (const [request, id] of [
      ['first', 1],
      ['second', 1],
      ['other', 2],
    ])
      dispatch({ type: 'paint', payload: { id }, meta: { isOptimistic: true, request } });
    expect(open()).toEqual(['first', 'other']);
  });

  it('a temporary id that only the guess brings is swapped', async () => {
    const { dispatch, mutate, merge, send, open } = setUp(middleware);
    const id = tempId();
    dispatch(mutate({ request: 'create', optimistic: [merge({ Room: { id } })], shape: 'Room' }));
    dispatch(mutate({ request: { id } }));
    await send.open[0].resolve({ id: 5 });
    expect(open()).toEqual([{ id: 5 }]);
  });
});

it('refuses a request that lost its cache on the way to the transport, and sends nothing', async () => {
  const { dispatch, load, open } = setUp((transport) => [transport]);
  const { error } = await dispatch(roundTrip(load({ key: 'k', request: 'get' })));
  expect([error.code, open()]).toEqual(['bad-action', []]);
});

it("looks into neither the data nor the getters that an app's own action brings", () => {
  let reads = 0;
  const counted = {
    get: (list, key) => (reads++, list[key]),
    ownKeys: (list) => ((reads += list.length), Reflect.ownKeys(list)),
  };
  const kept = {
    rows: new Proxy(Array(10_000).fill({}), counted),
    get secret() {
      throw new Error('It was read.');
    },
  };
  kept.self = kept;
  const send = manualSender();
  const app = (state = {}, action) => (action.type === 'keep' ? { kept } : state);
  const { dispatch } = createStore(app, applyMiddleware(transportMiddleware({ send })));
  dispatch({ type: 'keep', meta: { isOptimistic: true } });
  expect([send.open.length, reads < 10]).toEqual([1, true]);
});
