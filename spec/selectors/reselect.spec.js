import { expect, it } from 'vitest';
import { defineEndpoints } from 'redux-strata';
import { add } from '../support/actions';
import { tracker } from '../support/tracker';

const endpointOf = ({ cache }) =>
  defineEndpoints(cache, ({ query }) => ({ issues: query({ request: () => 'issues' }) })).issues;

it.each([
  ['an entity', ({ selectors }) => selectors.makeEntitySelector('Issue'), [1]],
  ['a result', ({ selectors }) => selectors.makeResultSelector(), ['issues()']],
  ['a list', ({ selectors }) => selectors.makeListSelector('Issue'), ['any', 'arguments']],
  ['what is pending', ({ selectors }) => selectors.makePendingSelector('Issue'), [1]],
  ['a render key', ({ selectors }) => selectors.makeRenderKeySelector('Issue'), [1]],
  ['the stats', ({ selectors }) => selectors.selectStats, []],
  ["an endpoint's result", (app) => endpointOf(app).select(), []],
])('the selector of %s recomputes for a change of the cache, and for no other', (_, make, args) => {
  const app = tracker();
  app.receiveIssues('issues()', 1, 2);
  const select = make(app);
  const first = select(app.getState(), ...args);
  app.dispatch(add('other state'));
  expect(select(app.getState(), ...args)).toBe(first);
  expect(select.recomputations()).toBe(1);

  app.merge({ Issue: { id: 1, title: 'Changed' } });
  select(app.getState(), ...args);
  expect(select.recomputations()).toBe(2);
  select.resetRecomputations();
  expect(select.recomputations()).toBe(0);
});
