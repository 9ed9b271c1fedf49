import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createSelectors, defineCache, enhance, withEntities, withTtl } from 'redux-strata';
import { itemsReducer } from '../support/actions';
import { roundTrip } from '../support/values';

const range = (length, first = 0) => Array.from({ length }, (_, index) => first + index);

const cache = defineCache({
  types: {
    Project: { links: { issues: ['Issue'] } },
    Issue: { links: { project: 'Project' }, ttl: 1000 },
  },
});
const { detach, insert, invalidate, merge, move, receive, remove, sweep } = cache.actions;
const reducer = enhance(itemsReducer, withEntities(cache), withTtl(cache));
const { makeEntitySelector, makeResultSelector } = createSelectors(cache);

const issues = (ids) => ids.map((id) => ({ id, votes: 0, project: 1 }));
const edges = (ids, options) =>
  receive({
    key: 'edges',
    shape: { edges: [{ node: 'Issue' }] },
    data: { edges: issues(ids).map((node) => ({ node })) },
    ...options,
  });

describe('a list of 5,000', () => {
  it.each([
    ['a further page', edges(range(10, 5000), { append: true })],
    ['a changed row', merge({ Issue: { id: 2500, votes: 1 } })],
    ['a deleted row', remove({ Issue: 2500 })],
  ])('follows only the links near %s', (_, action) => {
    const before = roundTrip(reducer(undefined, edges(range(5000))));
    const followed = new Set();
    JSON.stringify(before, (_, value) => {
      const { node } = value ?? {};
      const get = () => (followed.add(node), node);
      if (node?.includes?.(':')) Object.defineProperty(value, 'node', { get });
      return value;
    });
    const select = makeResultSelector({ include: {} });
    const [first] = select(before, 'edges').data.edges;
    expect(followed.size).toBe(5000);

    const after = reducer(before, action);
    followed.clear();
    const { data } = select(after, 'edges');
    expect(followed.size).toBeLessThan(300);
    expect(data.edges[0]).toBe(first);
    expect(data).toEqual(select(roundTrip(after), 'edges').data);
  });
});

const SIZE = 600;
const id = fc.nat(SIZE + 20);
const ids = fc.tuple(id, fc.oneof(fc.nat(3), id)).map(([first, count]) => range(count, first));
const place = fc.record({
  list: fc.constantFrom({ key: 'list' }, { parent: { type: 'Project', id: 1 }, path: 'issues' }),
  id,
  position: fc.oneof(fc.constantFrom('start', 'end'), id),
});
const list = (ids, options) =>
  receive({ key: 'list', shape: ['Issue'], data: issues(ids), ...options });

const action = fc.oneof(
  ...[insert, move, detach].map((edit) =>
    place.map(({ list, ...item }) => edit({ ...list, ...item, type: 'Issue' })),
  ),
  fc.tuple(id, fc.nat(3)).map(([id, votes]) => merge({ Issue: { id, votes } })),
  ids.map((some) => remove({ Issue: some })),
  ids.map((some) => list(some, { append: true })),
  ids.map((some) => edges(some, { append: true })),
  fc.tuple(ids, ids).map((parts) => list(parts.flat())),
  id.map((id) => invalidate({ type: 'Issue', id })),
  fc.nat(3).map((name) => merge({ Project: { id: 1, name } })),
);

function createReaders() {
  const [whole, view] = [undefined, { project: true }].map((include) =>
    makeResultSelector({ include }),
  );
  const project = makeEntitySelector('Project', { include: {} });
  return (state) => [
    view(state, 'list'),
    project(state, 1),
    whole(state, 'list').stale,
    whole(state, 'edges').data.edges.map(({ node }) => node && [node.votes, node.project.name]),
  ];
}

it('long lists and their staleness equal a fresh computation, under time travel too', () => {
  const all = range(SIZE);
  const start = [
    merge({ Project: { id: 1, issues: issues(all) } }),
    list(all),
    edges(all),
    sweep(0),
    invalidate({ key: 'other' }),
  ];
  const step = fc.tuple(action, fc.oneof({ weight: 5, arbitrary: fc.constant(-1) }, fc.nat()));
  const property = fc.property(fc.array(step, { minLength: 8, maxLength: 15 }), (steps) => {
    const read = createReaders();
    const past = [start.reduce(reducer, undefined)];
    for (const [action, from] of steps) {
      const state = reducer(past.at(from < 0 ? from : from % past.length), action);
      past.push(state);
      expect(JSON.stringify(read(state))).toBe(JSON.stringify(createReaders()(roundTrip(state))));
    }
  });
  fc.assert(property, { seed: 12, numRuns: 12 });
});
