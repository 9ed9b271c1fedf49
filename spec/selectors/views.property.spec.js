import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createSelectors, defineCache, enhance, withEntities, withTtl } from 'redux-strata';
import { itemsReducer } from '../support/actions';
import { crowd, randomOp, toAction, voteHandler } from '../support/randomOps';
import { deepFreeze, roundTrip } from '../support/values';

const cache = defineCache({
  types: {
    User: { links: { issues: ['Issue'] }, inverse: { issues: 'author' }, ttl: 250 },
    Issue: { links: { author: 'User', related: ['Issue'] }, ttl: 100, fieldTtl: { votes: 30 } },
  },
});
const reducer = enhance(
  itemsReducer,
  withEntities(cache, { on: voteHandler(cache.actions) }),
  withTtl(cache, { keepUnused: 200 }),
);

const INCLUDES = [{}, { author: true }, { related: { author: { issues: true } } }];
const TARGETS = { author: 'User', related: 'Issue', issues: 'Issue' };
const filter = ({ votes = 0, author }) => votes > 0 || author?.name === 'Ann';
const sort = (a, b) => (b.votes ?? 0) - (a.votes ?? 0);

/** One reader for each kind of selector and each include. */
function createReaders() {
  const { makeEntitySelector, makeListSelector, makeResultSelector } = createSelectors(cache);
  const views = INCLUDES.flatMap((include) => {
    const selectIssue = makeEntitySelector('Issue', { include });
    const selectResult = makeResultSelector({ include });
    return [
      (state) => selectIssue(state, 1),
      (state) => selectResult(state, 'a'),
      makeListSelector('Issue', { include, filter, sort }),
    ];
  });
  const selectWhole = makeResultSelector();
  const selectAll = makeListSelector('Issue', { filter, sort });
  return [
    ...views,
    (state) => selectWhole(state, 'b').stale,
    (state) => selectAll(state).map(({ id, author }) => [id, author?.name]),
  ];
}

/** A view worked out the obvious way, from the stored rows. */
function naiveList(state, include) {
  const rows = new Map();
  for (const table of [state.cache.records, state.cache.guessed]) {
    JSON.stringify(table, (_, item) => (item?.key ? void rows.set(item.key, item.row) : item));
  }
  function view(key, links) {
    const row = rows.get(key);
    if (!links) return row === null ? null : Number(key.split(':')[1]);
    if (!row) return row;
    const resolved = Object.entries(row).map(([field, value]) => {
      if (!(field in TARGETS) || value === null) return [field, value];
      const follow = (target) => view(target, links[field] === true ? {} : links[field]);
      return [
        field,
        Array.isArray(value) ? value.map(follow).filter((it) => it != null) : follow(value),
      ];
    });
    return Object.fromEntries(resolved);
  }
  const issues = [...rows.keys()].filter((key) => key.startsWith('Issue:') && rows.get(key));
  const shown = issues.map((key) => view(key, include)).filter(filter);
  return shown.sort((a, b) => sort(a, b) || a.id - b.id);
}

const step = fc.record({
  op: randomOp,
  travelTo: fc.oneof({ weight: 6, arbitrary: fc.constant(null) }, fc.nat()),
  // Readers that sit a step out must catch up later.
  skips: fc.uniqueArray(fc.nat(10)),
});

it('views, their staleness and live lists equal a fresh computation, under time travel too', () => {
  const property = fc.property(fc.array(step, { maxLength: 40, size: 'max' }), (steps) => {
    const readers = createReaders();
    const past = [{ state: reducer(undefined, toAction(cache.actions, crowd)), now: 0 }];

    function check(state, skips = []) {
      // A copy shares no object with the state, so nothing memoized can apply to it.
      const copy = roundTrip(state);
      createReaders().forEach((readAfresh, index) => {
        if (!skips.includes(index)) expect(readers[index](state)).toEqual(readAfresh(copy));
      });
    }

    for (const { op, travelTo, skips } of steps) {
      const from = past.at(travelTo === null ? -1 : travelTo % past.length);
      const isSettling = op.kind === 'commit' || op.kind === 'revert';
      if (isSettling && !from.state.cache.pending.some(({ id }) => id === op.id)) continue;
      const now = from.now + (op.wait ?? 0);
      const state = deepFreeze(reducer(from.state, toAction(cache.actions, op, now)));
      past.push({ state, now });
      check(state, skips);
    }
    const { state } = past.at(-1);
    INCLUDES.forEach((include, index) => {
      expect(readers[index * 3 + 2](state)).toEqual(naiveList(state, include));
    });
    for (const { state } of past.reverse()) check(state);
  });
  fc.assert(property, { seed: 12, numRuns: 50 });
});
