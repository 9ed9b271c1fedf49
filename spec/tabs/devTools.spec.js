import { ActionCreators, instrument } from '@redux-devtools/instrument';
import { createStore } from 'redux';
import { defineCache, enhance, withEntities } from 'redux-strata';
import { expect, it } from 'vitest';
import { listen, newName, pause, sync } from './support/tabs';

it('says nothing again for a jump or a replay in DevTools', async () => {
  const name = newName();
  const cache = defineCache({ types: { Issue: {} } });
  const { merge, remove, reset } = cache.actions;
  const reducer = enhance((state = {}) => state, withEntities(cache));
  const store = createStore(reducer, instrument());
  sync(store, cache, { name });
  const wire = listen(name);
  for (const action of [remove({ Issue: 1 }), reset(), merge({ Issue: { id: 2 } })])
    store.dispatch(action);
  store.dispatch(remove({ Issue: 3 }));

  for (const index of [0, 1, 2, 4]) store.liftedStore.dispatch(ActionCreators.jumpToState(index));
  store.replaceReducer(reducer);
  await pause();
  expect(wire.heard).toHaveLength(3);
});
