import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  createSelectors,
  defineCache,
  enhance,
  keyDriver,
  withEntities,
  withOptimistic,
  withTtl,
  wrapDriver,
} from 'redux-strata';
import { itemsReducer } from '../support/actions';
import {
  emptyModel,
  isReviving,
  KEEP_UNUSED,
  modelTypes,
  stepModel,
  viewModel,
} from '../support/naiveCache';
import { createViewer, crowd, randomOp, toAction, voteHandler } from '../support/randomOps';
import { deepFreeze, roundTrip } from '../support/values';

const orders = [
  'entities',
  'entities ttl',
  'optimistic entities ttl',
  'entities optimistic ttl',
  'entities ttl optimistic',
  'optimistic entities ttl-apart',
  'entities ttl-apart optimistic',
];
const drivers = { keys: (name) => keyDriver(name), wrappers: () => wrapDriver() };

const rarely = fc.nat(9).map((n) => n === 9);
const script = fc.array(fc.record({ op: randomOp, saves: rarely, skipsRead: rarely }), {
  maxLength: 50,
  size: 'max',
});

function isAllowed(model, op, hasTtl) {
  if (op.kind === 'commit' || op.kind === 'revert')
    return model.pending.some(({ id }) => id === op.id);
  // Such a guess also holds the lists that the entity left, which the model does not follow.
  return op.kind !== 'sweep' || (hasTtl && !isReviving(model));
}

it.each(orders.flatMap((order) => Object.keys(drivers).map((driver) => [order, driver])))(
  'the cache equals a naive model, enhanced with %s under %s',
  (order, driver) => {
    const cache = defineCache({ types: modelTypes, driver: drivers[driver]('cache') });
    const enhancers = {
      optimistic: withOptimistic({ driver: drivers[driver]('optimistic') }),
      entities: withEntities(cache, { on: voteHandler(cache.actions) }),
      ttl: withTtl(cache, { keepUnused: KEEP_UNUSED }),
      'ttl-apart': withTtl(cache, { keepUnused: KEEP_UNUSED, driver: drivers[driver]('expiry') }),
    };
    const reducer = enhance(itemsReducer, ...order.split(' ').map((name) => enhancers[name]));
    const view = createViewer(createSelectors(cache));

    const property = fc.property(script, (steps) => {
      let model = emptyModel();
      let state;
      for (const { op, saves, skipsRead } of [{ op: crowd }, ...steps]) {
        if (!isAllowed(model, op, order.includes('ttl'))) continue;
        model = stepModel(model, op);
        state = deepFreeze(reducer(state, deepFreeze(toAction(cache.actions, op, model.now))));
        if (saves) state = deepFreeze(roundTrip(state));
        if (!skipsRead) expect(view(state)).toEqual(viewModel(model));
      }
    });
    fc.assert(property, { seed: order.length * 100 + driver.length, numRuns: 60 });
  },
);
