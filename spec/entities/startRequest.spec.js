import { legacy_createStore as createStore } from 'redux';
import { answerTo, createSelectors, defineCache, startRequest, withEntities } from 'redux-strata';
import { expect, it } from 'vitest';

const cache = defineCache({ types: { Issue: {} } });
const { invalidate, merge, receive, remove, reset } = cache.actions;
const selectors = createSelectors(cache);

const titled = (title) => merge({ Issue: { id: 1, title } });
const listed = (...data) => receive({ key: 'issues', shape: ['Issue'], data });

function setUp() {
  const on = { fetched: ({ payload }) => titled(payload) };
  const { dispatch, getState } = createStore(withEntities(cache, { on })((state = {}) => state));
  return {
    dispatch,
    start: () => dispatch(startRequest(cache, getState())),
    issue: () => selectors.makeEntitySelector('Issue')(getState(), 1),
    issues: () => selectors.makeResultSelector()(getState(), 'issues'),
  };
}

it('lets an answer replace what came before its request, and nothing that came after', () => {
  const { dispatch, start, issue } = setUp();
  dispatch(merge({ Issue: { id: 1, title: 'Before', votes: 1 } }));
  const request = start();
  dispatch(titled('After'));
  dispatch(answerTo(request, listed({ id: 1, title: 'Answer', votes: 2 })));
  expect(issue()).toEqual({ id: 1, title: 'After', votes: 2 });
});

it.each([
  ['a merge', titled],
  ["the app's own action", (payload) => ({ type: 'fetched', payload })],
])('orders %s by its request, whichever answer comes first', (_, toAction) => {
  const { dispatch, start, issue } = setUp();
  const [first, second] = [start(), start()];
  dispatch(answerTo(second, toAction('Second')));
  dispatch(answerTo(JSON.parse(JSON.stringify(first)), toAction('First')));
  expect(issue().title).toBe('Second');
});

it('does not bring back what was deleted, or freshen what was invalidated', () => {
  const { dispatch, start, issues } = setUp();
  const request = start();
  dispatch(remove({ Issue: 1 }));
  dispatch(invalidate());
  dispatch(answerTo(request, listed({ id: 1 }, { id: 2 })));
  expect(issues()).toMatchObject({ data: [{ id: 2 }], stale: true });
});

it('drops the answer to a request from before a reset, and takes one from after', () => {
  const { dispatch, start, issue, issues } = setUp();
  const before = start();
  dispatch(reset());
  const after = start();
  dispatch(answerTo(before, listed({ id: 1, title: 'Private' })));
  expect([issue(), issues().status]).toEqual([undefined, 'idle']);
  dispatch(answerTo(after, titled('Public')));
  expect(issue().title).toBe('Public');
});

it('refuses arguments in the wrong order', () => {
  expect(() => answerTo(titled('A'), setUp().start())).toThrow(/bad-action.*startRequest/);
});
