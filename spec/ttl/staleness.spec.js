import { describe, expect, it } from 'vitest';
import { createSelectors, defineCache, enhance, withEntities } from 'redux-strata';
import { itemsReducer } from '../support/actions';
import { tracker } from '../support/tracker';

const types = {
  User: { ttl: 500 },
  Issue: { links: { author: 'User' }, ttl: 1000, fieldTtl: { votes: 100, createdAt: Infinity } },
};

function setUp(data, more, config) {
  const app = tracker({ types, config, ttl: { keepUnused: Infinity } });
  app.receive({ key: 'k', shape: ['Issue'], data, ...more });
  app.sweep(0);
  return { ...app, isStaleAt: (now) => (app.sweep(now), app.result('k').stale) };
}

describe('a result goes stale, and stays readable,', () => {
  it.each([
    ['with its type', [{ id: 1, title: 'a' }], 1000],
    ['with its shortest field', [{ id: 1, title: 'a', votes: 1 }], 100],
    ['with an entity that it reaches', [{ id: 1, author: { id: 1, name: 'Ann' } }], 500],
    ['by its own ttl', [{ id: 1, title: 'a' }], 40, { ttl: 40 }],
    ["by the cache's ttl", [], 70, {}, { ttl: 70 }],
    ["by its own ttl in place of the cache's", [], 90, { ttl: 90 }, { ttl: 70 }],
  ])('%s', (_, data, deadline, more, config) => {
    const app = setUp(data, more, config);
    const before = app.result('k').data;
    expect([deadline - 1, deadline].map(app.isStaleAt)).toEqual([false, true]);
    expect(app.result('k').data).toBe(before);
  });
});

describe('staleness', () => {
  it('never comes to a field or a result whose ttl is Infinity', () => {
    const app = setUp([{ id: 1, createdAt: 5 }], { ttl: Infinity }, { ttl: 70 });
    expect(app.isStaleAt(1e12)).toBe(false);
  });

  it('is put off for one field by a write of that field', () => {
    const app = setUp([{ id: 1, title: 'a', votes: 1 }]);
    expect(app.isStaleAt(950)).toBe(true);
    app.merge({ Issue: { id: 1, votes: 1 } });
    expect([950, 999, 1000].map(app.isStaleAt)).toEqual([false, false, true]);
  });

  it.each([
    ['the same fields', { id: 1, title: 'a', votes: 1 }, false],
    ['the same fields in another order', { votes: 1, title: 'a', id: 1 }, false],
    ['the same fields, one of them undefined', { id: 1, title: 'a', votes: undefined }, true],
  ])('is put off only for what a write repeats: %s', (_, Issue, stale) => {
    const app = setUp([{ id: 1, title: 'a', votes: 1 }]);
    const before = app.result('k').data;
    expect(app.isStaleAt(200)).toBe(true);
    app.merge({ Issue });
    expect(app.isStaleAt(200)).toBe(stale);
    expect(app.result('k').data).toBe(before);
  });

  it('ends with a new answer, even one that lacks the stale field', () => {
    const app = setUp([{ id: 1, title: 'a', votes: 1 }]);
    expect(app.isStaleAt(200)).toBe(true);
    app.receive({ key: 'k', shape: ['Issue'], data: [{ id: 1, title: 'a' }] });
    expect(app.isStaleAt(200)).toBe(false);
  });

  it('counts from the next sweep for a write that carried no time', () => {
    const app = tracker({ types });
    app.receiveIssues('k', 1);
    const stale = [5000, 5999, 6000].map((now) => (app.sweep(now), app.result('k').stale));
    expect(stale).toEqual([false, false, true]);
  });

  it('leaves the state alone in a sweep that has nothing to do', () => {
    const app = setUp([{ id: 1, title: 'a' }]);
    const before = app.getState();
    app.sweep(50);
    expect(app.getState()).toBe(before);
  });
});

describe('invalidate', () => {
  it.each([
    [[], [true, true, true]],
    [[{ key: 'k' }], [true, false, false]],
    [[{ type: 'User', id: '1' }], [true, false, false]],
    [[{ type: 'Issue' }], [true, true, false]],
    [
      [{ type: 'User' }, { key: 'plain' }],
      [true, false, true],
    ],
  ])('of %j makes just the right results stale, until their next answer', (targets, expected) => {
    const app = tracker({ types });
    const receiveAll = () => {
      app.receive({ key: 'k', shape: ['Issue'], data: [{ id: 1, author: { id: 1 } }] });
      app.receive({ key: 'empty', shape: ['Issue'], data: [] });
      app.receive({ key: 'plain', data: 1 });
    };
    const stale = () => ['k', 'empty', 'plain'].map((key) => app.result(key).stale);
    receiveAll();
    app.invalidate(...targets);
    expect(stale()).toEqual(expected);
    receiveAll();
    expect(stale()).toEqual([false, false, false]);
  });

  it('works without withTtl, where nothing ages', () => {
    const cache = defineCache({ types, ttl: 0 });
    const reducer = enhance(itemsReducer, withEntities(cache));
    const selectResult = createSelectors(cache).makeResultSelector();
    const state = reducer(undefined, cache.actions.receive({ key: 'k', data: 1 }));
    expect(selectResult(state, 'k').stale).toBe(false);
    expect(selectResult(reducer(state, cache.actions.invalidate()), 'k').stale).toBe(true);
  });
});

it("makes an entity's list stale when the type of its items is invalidated", () => {
  const app = tracker();
  app.receive({ key: 'k', shape: 'Issue', data: { id: 1, comments: [] } });
  app.invalidate({ type: 'User' });
  expect(app.result('k').stale).toBe(false);
  app.invalidate({ type: 'Comment' });
  expect(app.result('k').stale).toBe(true);
});
