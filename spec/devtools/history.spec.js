import { createSelectors, defineCache } from 'redux-strata';
import { devToolsOptions } from 'redux-strata/devtools';
import { expect, it } from 'vitest';
import { createRecordedApp, set } from './support/recorded';

const MINUTE = 60_000;
const cache = defineCache({ ttl: 10 * MINUTE, types: { Seed: {} } });
const selectResult = createSelectors(cache).makeResultSelector();

it('keeps the actions of an idle page, and shows when data goes stale or is collected', async () => {
  const { actionsDenylist, predicate, stateSanitizer } = devToolsOptions(cache);
  // The extension keeps 50 actions, and one more for each whose type it hides.
  const isDenied = ({ type }) => type.match(actionsDenylist.join('|'));
  let room = 50;
  const maxAge = ({ action }) => (action && isDenied(action) ? ++room : room);
  const { store, clock, tools, history } = createRecordedApp(cache, { maxAge });
  const unmount = store.subscribe(() => selectResult(store.getState(), 'seeds'));
  store.dispatch(cache.actions.receive({ key: 'seeds', shape: ['Seed'], data: [{ id: 1 }] }));
  store.dispatch(set({ page: 'basket' }));
  await clock.advance(60 * MINUTE);
  unmount();
  await clock.advance(60 * MINUTE);

  const shown = history().flatMap((action, index) => {
    const { state } = tools.getState().computedStates[index];
    if (isDenied(action) || !predicate(state, action)) return [];
    return [[action.type, stateSanitizer(state).cache.results.seeds?.stale]];
  });
  expect(shown.slice(1)).toEqual([
    ['strata/receive', false],
    ['set', false],
    ['strata/swept', true],
    ['strata/swept', undefined],
  ]);
});
