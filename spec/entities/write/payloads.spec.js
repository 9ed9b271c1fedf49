import { describe, expect, it } from 'vitest';
import { inDevelopment } from '../../support/development';
import { liveTracker, tracker } from '../../support/tracker';
import { captureConsole, expectRefusal, roundTrip } from '../../support/values';

describe("a type's transform", () => {
  const types = {
    User: { transform: ({ uid, attributes }) => ({ id: uid, ...attributes }) },
    Issue: {
      links: { author: 'User' },
      transform: ({ authorId, cents, ...rest }) => ({
        author: authorId,
        due: null,
        price: cents / 100,
        ...rest,
      }),
    },
  };
  const issue = { id: 1, cents: 250, author: { uid: 'ann', attributes: { name: 'Ann' } } };
  const expected = { id: 1, price: 2.5, due: null, author: { id: 'ann', name: 'Ann' } };

  it.each([
    ['a load', (app) => app.load({ key: 'k', shape: 'Issue', request: 1 })],
    ["a write's answer", (app) => app.mutate({ shape: 'Issue', request: 1 })],
    ['a push', (app) => app.receive({ shape: 'Issue', data: issue })],
  ])('reshapes the entities of %s, at any depth', async (_, send) => {
    const app = liveTracker({ types });
    send(app);
    await app.calls[0]?.answer(issue);
    expect(app.entity('Issue', 1)).toEqual(expected);
  });

  it('leaves alone what is written back or guessed', async () => {
    const app = liveTracker({ types });
    app.receive({ shape: ['Issue'], data: [issue, { id: 2, cents: 0, authorId: 'ann' }] });
    app.merge({ Issue: app.entity('Issue', 1) });
    const guess = app.actions.receive({ key: 'k', shape: 'Issue', data: { ...expected, due: 5 } });
    app.mutate({ request: 1, optimistic: [guess] });
    await app.calls[0].answer(null);
    expect(app.entity('Issue', 1)).toEqual({ ...expected, due: 5 });
    expect(app.entity('Issue', 2).author.name).toBe('Ann');
  });

  it('must be a function that gives an object', () => {
    expectRefusal(
      () => tracker({ types: { A: { transform: {} } } }),
      'bad-option',
      'types.A.transform',
    );
    const app = tracker({ types: { A: { transform() {} } } });
    expectRefusal(
      () => app.receive({ shape: 'A', data: {} }),
      'shape-mismatch',
      'types.A.transform',
    );
  });
});

describe('a map keyed by id', () => {
  const shape = { users: { '[id]': 'User' } };

  it('holds entities, which take their key where they lack an id', () => {
    const first = tracker();
    first.receive({ key: 'k', shape, data: { users: { 1: { id: 1 }, ann: {}, bo: {} } } });
    const app = tracker({ preloaded: roundTrip(first.getState()) });
    app.merge({ User: { id: 'ann', name: 'Ann' } });
    app.remove({ User: 'bo' });
    expect(app.result('k').data.users).toEqual({ 1: { id: 1 }, ann: { id: 'ann', name: 'Ann' } });
  });

  it('has no trace of a deleted entity that is written again', () => {
    const app = tracker();
    app.receive({ key: 'k', shape, data: { users: { ann: {}, bo: {} } } });
    app.remove({ User: 'bo' });
    app.merge({ User: { id: 'bo' } });
    expect(app.result('k').data.users).toEqual({ ann: { id: 'ann' } });
  });

  it('may come as an empty list, but as no other', () => {
    const app = tracker();
    const receive = (users) => app.receive({ key: 'k', shape, data: { users } });
    receive([]);
    expect(app.result('k').data).toEqual({ users: {} });
    expectRefusal(() => receive([{ id: 1 }]), 'shape-mismatch', 'a map of User');
  });

  it('has no other fields in its shape', () => {
    const options = { key: 'k', shape: { '[id]': 'User', me: 'User' }, data: {} };
    expectRefusal(() => tracker().receive(options), 'bad-shape', 'a field of its own');
  });
});

describe('a union', () => {
  const types = { Cat: {}, Dog: {} };

  it.each([
    ['a table of tags', { typeField: 'kind', typeOf: { cats: 'Cat', dogs: 'Dog' } }],
    [
      'a function',
      { typeOf: ({ kind }, names) => names.find((it) => `${it.toLowerCase()}s` === kind) },
    ],
  ])('is told apart by %s', (_, config) => {
    const app = tracker({ types, config });
    const data = ['cats', 'dogs', 'constructor'].map((kind) => ({ kind, id: 1 }));
    app.receive({ key: 'k', shape: ['Cat|Dog'], data });
    expect([app.entity('Cat', 1), app.entity('Dog', 1), app.result('k').data[2]]).toEqual(data);
    expect(app.stats().entities).toBe(2);
  });

  it('refuses a tag for a type that does not exist', () => {
    expectRefusal(
      () => tracker({ types, config: { typeOf: { cows: 'Cow' } } }),
      'unknown-type',
      'typeOf.cows',
    );
  });
});

describe('an id', () => {
  const big = 2 ** 53;

  it.each([
    ['of an entity', (app) => app.merge({ User: { id: big } })],
    ['in a link', (app) => app.merge({ Issue: { id: 1, author: -big } })],
    ['in an action', (app) => app.remove({ User: big })],
  ])('%s is refused if JSON may have rounded it', (_, write) => {
    expectRefusal(() => write(tracker()), 'bad-id', '2^53');
  });

  it('is blamed for being absent, and not a link beside it', () => {
    expectRefusal(() => tracker().merge({ Issue: { author: 'ann' } }), 'bad-id', 'with an id');
  });
});

describe('a warning', () => {
  const member = { key: 'k', type: 'Issue', id: 1 };
  const guess = (app, ...optimistic) => app.mutate({ request: 1, optimistic });

  it.runIf(inDevelopment).each([
    [
      'no-entities',
      'an object with: issue',
      (app, key) => app.receive({ key, shape: 'Issue', data: { issue: { id: 1 } } }),
    ],
    [
      'absent-field',
      'no data.items, which its shape names. It has: rows',
      (app, key) => app.receive({ key, shape: { items: ['Issue'] }, data: { rows: [] } }),
    ],
    ['unknown-key', 'the key "k"', (app) => app.insert(member)],
    [
      'missing-target',
      'User:ann',
      (app, id) => guess(app, app.actions.merge({ Issue: { id, author: 'ann' } })),
    ],
  ])('of %s comes once, with "%s"', (code, part, mistake) => {
    const lines = captureConsole();
    const app = liveTracker();
    for (const name of ['a', 'b']) mistake(app, name);
    expect(lines).toEqual([expect.stringContaining(`[${code}]`)]);
    expect(lines[0]).toContain(part);
  });

  it('does not come for empty answers, partial entities, or a guess that merges its target last', () => {
    const lines = captureConsole();
    const app = liveTracker();
    app.receive({
      key: 'none',
      shape: { items: ['Issue'], me: 'User' },
      data: { items: [], me: null },
    });
    app.receive({ key: 'k', shape: ['Issue'], data: [{ id: 2, author: 'ann' }] });
    guess(
      app,
      app.actions.insert(member),
      app.actions.merge({ Issue: [{ id: 1 }, { id: 2, title: 'New' }] }),
    );
    expect(lines).toEqual([]);
  });
});
