import { describe, expect, it } from 'vitest';
import { defineCache } from 'redux-strata';
import { ifDevelopment } from '../../support/development';
import { tracker } from '../../support/tracker';
import { expectRefusal, roundTrip } from '../../support/values';

const nest = (depth, wrap, core) => Array.from({ length: depth }).reduce(wrap, core);

describe('a bad definition', () => {
  const pair = (A, B) => ({ A: { inverse: { b: 'a' }, ...A }, B });

  it.each([
    ['bad-option', 'types must be an object', undefined],
    ['bad-option', 'types.A must be an object', { A: true }],
    ...ifDevelopment(['bad-option', 'types.A has no option "link"', { A: { link: {} } }]),
    ['bad-option', 'types.A.ttl', { A: { ttl: '5s' } }],
    ['bad-option', 'types.A.fieldTtl.x', { A: { fieldTtl: { x: NaN } } }],
    ['bad-definition', 'types.A|B', { 'A|B': {} }],
    ['bad-definition', 'types.A.id', { A: { id: ['x', 'y'] } }],
    ['bad-definition', 'Add it to types.A.links', { A: { cascade: ['b'] } }],
    ['bad-definition', 'types.A.inverse.b', pair({ links: { b: 'B' } }, {})],
    ['bad-definition', 'each other', pair({ links: { b: 'B' } }, { links: { a: 'B' } })],
    ['bad-definition', 'flat list', pair({ links: { b: [['B']] } }, { links: { a: 'A' } })],
    ['unknown-type', 'types.A.links.b[0]', { A: { links: { b: ['B'] } } }],
    ['bad-shape', 'types.A.links.b lists 2', { A: { links: { b: ['A', 'A'] } } }],
    ['bad-shape', 'types.A.links.b.c must be', { A: { links: { b: { c: 1 } } } }],
  ])('is refused as %s, with "%s"', (code, part, types) => {
    expectRefusal(() => defineCache({ types }), code, part);
  });
});

describe('a bad action', () => {
  const result = (shape, data, more) => ['receive', { key: 'k', shape, data, ...more }];
  const member = (more) => ['insert', { key: 'list', type: 'Issue', id: 2, ...more }];

  it.each([
    [
      'shape-mismatch',
      'a list of Issue at data.items',
      result({ items: ['Issue'] }, { items: {} }),
    ],
    ['shape-mismatch', "Use the shape 'Issue'", result(['Issue'], { id: 1 })],
    ['shape-mismatch', "Use the shape ['Issue']", result('Issue', [])],
    ['shape-mismatch', 'the text "<html>"', result('Issue', '<html>')],
    ['shape-mismatch', 'data[1].author', result(['Issue'], [{ id: 5 }, { id: 6, author: true }])],
    ['unknown-type', 'Comment, Issue, User', result('Isue', {})],
    ['bad-shape', 'got null', result(null, {})],
    ['bad-option', 'ttl of result "k"', result('User', {}, { ttl: -1 })],
    ['bad-action', 'key must be a string', result('User', {}, { key: ['k'] })],
    ['bad-id', 'types.User.id', result('User', { id: {} })],
    ['not-json', 'data.at, but got an instance of Date', result('User', { id: 1, at: new Date() })],
    ['not-json', 'data.n[0], but got NaN', result(undefined, { n: [NaN] })],
    ['not-json', 'a function', result('User', { id: 1, save() {} })],
    [
      'too-deep',
      '512',
      result(
        undefined,
        nest(100_000, (inner) => [inner], 1),
      ),
    ],
    [
      'too-deep',
      '512',
      result(
        nest(600, (inner) => [inner], 'User'),
        [],
      ),
    ],
    ['bad-id', 'User[1]', ['merge', { User: [{ id: 1 }, { name: 'No id' }] }]],
    ['unknown-type', '"toString"', ['merge', { toString: { id: 1 } }]],
    ['bad-action', 'keyed by type', ['merge', [{ id: 1 }]]],
    ['bad-id', 'an object', ['remove', { Issue: [1, { id: 1 }] }]],
    ['bad-action', 'position', member({ position: -1 })],
    ['not-a-list', 'no list of User', member({ type: 'User' })],
    ['not-a-list', 'data.items', member({ path: 'items' })],
    ['not-a-list', 'Issue:1', member({ parent: { type: 'Issue', id: 1 }, path: 'title' })],
    ['bad-action', '{ key } or { type, id }', ['invalidate', 'list']],
    ['bad-action', 'time in ms', ['sweep']],
    ['bad-action', 'held must be a list', ['sweep', 1, { held: 'list' }]],
    ['missing-transport', 'transportMiddleware', ['load', { key: 'k', request: 1 }]],
    ['missing-transport', 'transportMiddleware', ['mutate', { request: 1 }]],
  ])('is refused as %s, with "%s", and changes nothing', (code, part, [name, ...args]) => {
    const app = tracker();
    app.receiveIssues('list', 1);
    const before = app.getState();
    expectRefusal(() => app[name](...args), code, part);
    expect(app.getState()).toBe(before);
  });

  it('is refused when a handler gives it, or reads an unknown type', () => {
    const app = tracker({ on: { a: () => ({ type: 'b' }), c: (_, read) => read('Isue', 1) } });
    expectRefusal(() => app.dispatch({ type: 'a' }), 'bad-action', 'cache actions');
    expectRefusal(() => app.dispatch({ type: 'c' }), 'unknown-type', 'read()');
  });
});

describe('nesting', () => {
  const types = { Node: { links: { next: 'Node' } } };
  const chain = (length) => nest(length, (next, _, id) => ({ id, next }), null);

  it('is fine up to the limit', () => {
    const app = tracker({ types });
    app.merge({ Node: chain(500) });
    expect(app.stats().entities).toBe(500);
  });

  it('is refused past the limit, with the way around it', () => {
    expectRefusal(
      () => tracker({ types }).merge({ Node: chain(100_000) }),
      'too-deep',
      'flat list',
    );
  });

  it('is refused when a cycle runs through plain data', () => {
    const loop = {};
    loop.self = loop;
    expectRefusal(() => tracker().merge({ User: { id: 1, loop } }), 'too-deep', 'User.loop.self');
  });
});

it('refuses a state that a later version saved', () => {
  const preloaded = roundTrip(tracker().getState());
  preloaded.cache.strata += 1;
  expectRefusal(() => tracker({ preloaded }), 'unknown-format', 'Upgrade');
});

it('names the forms of a target when it gets another', () => {
  expectRefusal(() => tracker().invalidate({ Issue: 1 }), 'bad-action', '{ key } or { type, id }');
});
