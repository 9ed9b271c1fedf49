import { legacy_createStore as createStore } from 'redux';
import { describe, expect, it, vi } from 'vitest';
import { defineCache, enhance, withOptimistic, wrapDriver } from 'redux-strata';
import { add, begin, commit, itemsReducer, revert } from '../support/actions';
import { inDevelopment } from '../support/development';
import { captureConsole, deepFreeze, expectRefusal, roundTrip } from '../support/values';

function setUp(options, app = itemsReducer) {
  const store = createStore(enhance(app, withOptimistic(options)));
  const run = (...actions) => {
    for (const action of actions) store.dispatch(deepFreeze(action));
    return store.getState();
  };
  return { store, run };
}

const many = (count, create) => Array.from({ length: count }, (_, index) => create(index));

describe('app state under withOptimistic', () => {
  it('keeps a plain action that lies between two transactions when the first is reverted', () => {
    const state = setUp().run(begin(1, add('A')), add('P'), begin(2, add('B')), revert(1));
    expect(state.items).toEqual(['P', 'B']);
  });

  it.each([[0], ['']])('tracks the transaction id %j like any other', (id) => {
    const state = setUp().run(begin(5, add('five')), begin(id, add('x')), commit(5), revert(id));
    expect(state).toEqual({ items: ['five'], optimistic: { history: [] } });
  });

  it('settles hundreds of open transactions in any order, across JSON round trips', () => {
    const reducer = enhance(itemsReducer, withOptimistic({ maxHistory: Infinity }));
    const ids = many(350, (id) => id);
    let state = ids.reduce((s, id) => reducer(s, begin(id, add(id))), undefined);
    const reverted = new Set();

    // 101 and 350 share no factor, so this visits every id once.
    for (const id of ids.map((n) => (n * 101) % 350)) {
      if (id % 3 === 0) reverted.add(id);
      state = reducer(
        id % 10 ? state : roundTrip(state),
        reverted.has(id) ? revert(id) : commit(id),
      );
      expect(state.items).toEqual(ids.filter((other) => !reverted.has(other)));
    }
    expect(state.optimistic.history).toEqual([]);
  });

  it('settles all the BEGINs that share an id, and lets the id be used again', () => {
    const { run } = setUp();
    run(begin('open'), begin(1, add('a')), add('b'), begin(1, add('c')), commit(1));
    expect(run(begin(1, add('d')), begin(1, add('e')), revert(1)).items).toEqual(['a', 'b', 'c']);
  });

  it('rolls back, and lets the reducer store the message that the REVERT carries', () => {
    const app = (state, action) =>
      action.type === 'failed' ? { ...state, error: action.message } : itemsReducer(state, action);
    const state = setUp({}, app).run(
      begin(1, add('a')),
      revert(1, { type: 'failed', message: 'No' }),
    );
    expect(state).toMatchObject({ items: [], error: 'No' });
  });

  it('warns once of an unknown id, and leaves the open transaction as it is', () => {
    const lines = captureConsole();
    const { run } = setUp();
    expect(run(begin(1, add('a')), revert('stray')).items).toEqual(['a']);
    expect(run(revert(1)).items).toEqual([]);
    if (inDevelopment)
      expect(lines).toEqual([expect.stringMatching(/unknown-transaction.*"stray"/)]);
  });

  it('skips an action that throws on replay, so the revert still goes through', () => {
    const lines = captureConsole();
    const app = (state, action) =>
      action.type === 'shout'
        ? { items: [state.items[0].toUpperCase()] }
        : itemsReducer(state, action);
    const state = setUp({}, app).run(begin(1, add('a')), { type: 'shout' }, revert(1));
    expect(state.items).toEqual([]);
    if (inDevelopment) expect(lines).toEqual([expect.stringContaining('replay-failed')]);
  });

  it('returns the same root for an action that changes nothing', () => {
    const { run } = setUp();
    expect(run(add('a'))).toBe(run({ type: 'unrelated' }));
  });

  it('can revert a BEGIN that was the very first action', () => {
    const reducer = enhance(itemsReducer, withOptimistic());
    expect([begin(1, add('a')), revert(1)].reduce(reducer, undefined).items).toEqual([]);
  });

  it.each([[undefined], [null], [NaN]])('refuses a BEGIN with the id %s', (id) => {
    expectRefusal(() => setUp().run(begin(id, add('a'))), 'bad-action', 'meta.optimistic.id');
  });
});

describe('a long history', () => {
  it('warns once, stays shallow to copy, and still reverts after a JSON round trip', () => {
    const lines = captureConsole();
    const sum = (state = { n: 0 }, { payload = 0 }) => ({ n: (state.n * 3 + payload) % 1_000_003 });
    const actions = [...many(12_000, add), begin(2, add(5)), ...many(250, add), commit(2)];
    const state = setUp({}, sum).run(begin(1, add(7)), ...actions);
    if (inDevelopment)
      expect(lines).toEqual([expect.stringMatching(/long-history.*transaction 1/)]);
    expect(state.optimistic.history.length).toBeLessThan(300);

    const reverted = enhance(sum, withOptimistic())(roundTrip(state), revert(1));
    expect(reverted.n).toBe([...actions, revert(1)].reduce(sum, { n: 0 }).n);
  });

  it.runIf(inDevelopment)('warns when it is a settlement that passes maxHistory', () => {
    const lines = captureConsole();
    setUp({ maxHistory: 2 }).run(begin(1), begin(2), commit(2), add('a'));
    expect(lines).toEqual([expect.stringContaining('more than 2 actions')]);
  });

  it('keeps none of the actions that the filter leaves out, but keeps their effect', () => {
    const lines = captureConsole();
    const app = (state = { items: [], ticks: 0 }, action) =>
      action.type === 'tick' ? { ...state, ticks: state.ticks + 1 } : itemsReducer(state, action);
    const { run } = setUp({ filter: ({ type }) => type === 'add' }, app);
    const state = run(begin(1, add('a')), ...many(5000, () => ({ type: 'tick' })));
    expect(state.optimistic.history).toHaveLength(1);
    expect(run({ type: 'unrelated' })).toBe(state);
    expect(run(revert(1))).toMatchObject({ items: [], ticks: 5000 });
    expect(lines).toEqual([]);
  });

  it('keeps a BEGIN whatever the filter says', () => {
    expect(setUp({ filter: () => false }).run(begin(1, add('a')), revert(1)).items).toEqual([]);
  });
});

it.runIf(inDevelopment)("does not count the sweeper's actions towards maxHistory", () => {
  const warnings = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const cache = defineCache({ types: {} });
  const { run } = setUp({ maxHistory: 3 });
  run(begin(1, add('A')), ...many(200, (now) => cache.actions.sweep(now)), add('B'), add('C'));
  expect(warnings).not.toHaveBeenCalled();
  run(add('D'));
  expect(warnings).toHaveBeenCalledOnce();
  warnings.mockRestore();
});

it.each([
  ['a key', undefined],
  ['a wrapper', wrapDriver()],
])('keeps plain JSON under %s while nothing is pending', (_, driver) => {
  const reducer = withOptimistic({ driver })(itemsReducer);
  const idle = reducer(undefined, add('a'));
  for (const state of [idle, [begin(1, add('b')), commit(1)].reduce(reducer, idle)])
    expect(roundTrip(state)).toStrictEqual(state);
});
