import { describe, expect, it, vi } from 'vitest';
import { createSelectors, defineCache, enhance, withEntities, withTtl } from 'redux-strata';
import { itemsReducer } from '../support/actions';
import { countingReads } from '../support/countingReads';

const range = (length) => Array.from({ length }, (_, index) => index);

const cache = defineCache({
  types: {
    Project: { links: { issues: ['Issue'] }, inverse: { issues: 'project' } },
    Issue: { links: { project: 'Project' }, ttl: 1000 },
  },
});
const { insert, invalidate, merge, receive, remove, sweep } = cache.actions;
const selectors = createSelectors(cache);
const reducer = enhance(itemsReducer, withEntities(cache), withTtl(cache));

function setUp(size, shown = size) {
  const issues = range(size).map((id) => ({ id, votes: id % 10 }));
  const actions = [
    merge({ Project: { id: 1, issues } }),
    receive({ key: 'k', shape: ['Issue'], data: issues.slice(0, shown) }),
    sweep(0),
    // From now on the result is not too young to be stale.
    invalidate({ key: 'other' }),
  ];
  const { state, count } = countingReads(actions.reduce(reducer, undefined));
  const app = { state, count, dispatch: (action) => (app.state = reducer(app.state, action)) };
  return app;
}

describe('a result among entities that inverse links join', () => {
  it.each([
    ['one changed field', 10, [merge({ Issue: { id: 3, votes: 99 } })]],
    ['one new field', 10, [merge({ Issue: { id: 3, title: 'New' } })]],
    [
      'an insert into a list of them all',
      undefined,
      [
        merge({ Issue: { id: -1 } }),
        insert({ key: 'k', type: 'Issue', id: -1, position: 'start' }),
      ],
    ],
  ])('reads as few rows for %s in a large cache as in a small one', (_, shown, actions) => {
    const [small, large] = [50, 2000].map((size) => {
      const app = setUp(size, shown);
      const select = selectors.makeResultSelector({ include: { project: true } });
      const before = select(app.state, 'k');
      actions.forEach(app.dispatch);
      const count = app.count(() => expect(select(app.state, 'k').stale).toBe(false));
      expect(select(app.state, 'k').data).not.toBe(before.data);
      return count;
    });
    expect(large).toBe(small);
  });
});

describe('a live list', () => {
  it.each([
    ['a change', merge({ Issue: { id: 3, votes: 99 } }), 1, 1800],
    ['an addition', merge({ Issue: { id: 'new', votes: 5 } }), 1, 1801],
    ['a removal', remove({ Issue: 3 }), 0, 1799],
    ['a change that hides a row', merge({ Issue: { id: 3, votes: 0 } }), 1, 1799],
    ['a change to another type', merge({ Project: { id: 1, name: 'New' } }), 0, 1800],
  ])('filters just the row that %s concerns', (_, action, filtered, length) => {
    const app = setUp(2000);
    const filter = vi.fn(({ votes }) => votes > 0);
    const sort = vi.fn((a, b) => b.votes - a.votes);
    const select = selectors.makeListSelector('Issue', { include: {}, filter, sort });
    const before = select(app.state);
    vi.clearAllMocks();
    app.dispatch(action);
    expect([select(app.state).length, before.length]).toEqual([length, 1800]);
    expect(filter).toHaveBeenCalledTimes(filtered);
    expect(sort.mock.calls.length).toBeLessThan(12);
  });

  it('catches up after more changes than are remembered', () => {
    const app = setUp(5);
    const sort = (a, b) => b.votes - a.votes;
    const [busy, idle] = range(2).map(() =>
      selectors.makeListSelector('Issue', { include: {}, sort }),
    );
    idle(app.state);
    app.dispatch(remove({ Issue: 4 }));
    for (const votes of range(500)) busy(app.dispatch(merge({ Issue: { id: 0, votes } })));
    expect(idle(app.state).map(({ id }) => id)).toEqual([0, 3, 2, 1]);
  });

  it('takes many changes at once, and recovers from a filter that threw', () => {
    const app = setUp(200);
    const filter = ({ votes }) => votes.toFixed() !== '0';
    const select = selectors.makeListSelector('Issue', { include: {}, filter });
    select(app.state);
    app.dispatch(merge({ Issue: range(100).map((id) => ({ id, votes: id === 99 ? null : 0 })) }));
    expect(() => select(app.state)).toThrow(TypeError);
    expect(select(app.dispatch(remove({ Issue: 99 })))).toHaveLength(90);
    app.dispatch(merge({ Issue: range(99).map((id) => ({ id, votes: 1 })) }));
    const ids = range(200).filter((id) => id < 99 || (id > 99 && id % 10 > 0));
    expect(select(app.state).map(({ id }) => id)).toEqual(ids);
  });
});
