import fc from 'fast-check';
import { dehydrate, hydrate } from 'redux-strata/persist';
import { describe, expect, it } from 'vitest';
import { liveTracker, tracker } from '../../support/tracker';

const types = { User: {}, Issue: { links: { author: 'User?', owner: 'User' } } };
const ann = { id: 1, name: 'Ann', email: 'ann@example.com' };
const masked = { id: 1, name: 'A.', email: '' };

const push = (app, shape, data) => app.receive({ shape, data });
const copyTo = (app, from) =>
  app.dispatch(
    hydrate(app.cache, JSON.parse(JSON.stringify(dehydrate(from.cache, from.getState())))),
  );
function reload(from, options = { types }) {
  const app = tracker(options);
  copyTo(app, from);
  return app;
}

describe('a partial copy', () => {
  it('fills gaps, and updates only what it filled', () => {
    const app = tracker({ types });
    push(app, 'User', ann);
    for (const badge of ['new', 'gold']) {
      push(app, 'Issue', { id: 7, author: { ...masked, badge } });
      expect(app.entity('Issue', 7).author).toEqual({ ...ann, badge });
    }
  });

  it('loses to every full copy and push, in any order of arrival', async () => {
    const word = fc.record({
      fields: fc.subarray(['name', 'email']),
      value: fc.nat(2),
      shape: fc.constantFrom('User', 'User?'),
      arrival: fc.nat(9),
      isPush: fc.boolean(),
    });
    const userOf = ({ fields, value }) => ({
      id: 1,
      ...Object.fromEntries(fields.map((it) => [it, value])),
    });
    const property = fc.asyncProperty(fc.array(word, { minLength: 1 }), async (words) => {
      const app = liveTracker({ types });
      words.forEach((it, key) =>
        it.isPush
          ? push(app, it.shape, userOf(it))
          : app.load({ key: `${key}`, shape: it.shape, request: it }),
      );
      const calls = app.calls.toSorted((a, b) => a.request.arrival - b.request.arrival);
      for (const call of calls) await call.answer(userOf(call.request));
      const arrived = [...words.filter((it) => it.isPush), ...calls.map((it) => it.request)];
      const ranked = [
        ...arrived.filter(({ shape }) => shape === 'User?'),
        ...words.filter(({ shape }) => shape === 'User'),
      ];
      expect(app.entity('User', 1)).toEqual(Object.assign({}, ...ranked.map(userOf)));
    });
    await fc.assert(property, { seed: 4, numRuns: 200 });
  });

  it.each(['author', 'owner'])('loses within one answer, where %s comes first', (first) => {
    const app = tracker({ types: { ...types, User: { links: { boss: 'User' } } } });
    push(app, 'Issue', { id: 7, [first]: null, author: masked, owner: ann });
    expect(app.entity('User', 1)).toEqual(ann);
    const shared = { ...ann, name: 'Anna' };
    push(app, 'Issue', { id: 7, [first]: null, author: shared, owner: shared });
    expect(app.entity('User', 1)).toEqual(shared);
  });

  it('is marked by member in a union, and may hold full copies', () => {
    const app = tracker({ types });
    app.merge({ User: ann, Issue: { id: 7, title: 'Old' } });
    const issue = { __typename: 'Issue', id: 7, title: 'New' };
    push(app, { items: ['User? | Issue'] }, { items: [{ __typename: 'User', ...masked }, issue] });
    expect([app.entity('User', 1), app.entity('Issue', 7)]).toMatchObject([ann, issue]);
    push(app, 'Issue?', { id: 7, title: '', owner: { id: 1, name: 'Anna' } });
    expect(app.entity('Issue', 7)).toMatchObject({ title: 'New', owner: { name: 'Anna' } });
  });

  it("leaves the app's merges and guesses to write as usual", async () => {
    const app = liveTracker({ types });
    push(app, 'User', ann);
    app.merge({ Issue: { id: 7, author: { id: 1, name: 'Anna' } } });
    const guess = app.actions.merge({ Issue: { id: 7, author: { id: 1, email: 'new' } } });
    app.mutate({ request: 'save', optimistic: [guess], shape: 'User?' });
    const expected = { id: 1, name: 'Anna', email: 'new' };
    expect(app.entity('User', 1)).toEqual(expected);
    await app.calls[0].answer(masked);
    expect(app.entity('User', 1)).toEqual(expected);
  });

  it('does not bring back what was deleted since its request', async () => {
    const app = liveTracker({ types });
    app.load({ key: 'users', shape: ['User?'], request: 'users' });
    app.remove({ User: 1 });
    await app.calls[0].answer([masked]);
    expect(app.ids('users')).toEqual([]);
  });

  it('makes no full field fresher', async () => {
    const app = liveTracker({ types: { ...types, User: { ttl: 10_000 } } });
    app.receive({ key: 'me', shape: 'User', data: ann });
    app.mount(() => app.result('me'));
    await app.clock.advance(8000);
    push(app, 'User?', ann);
    await app.clock.advance(4000);
    expect(app.result('me').stale).toBe(true);
  });

  it('is fetched once for an invalidation', async () => {
    const app = liveTracker({ types });
    push(app, 'User', ann);
    app.load({ key: 'issue', shape: 'Issue', request: 'issue' });
    app.mount(() => [app.result('issue'), app.entity('User', 1)]);
    for (const badge of ['new', 'gold']) {
      if (badge === 'gold') app.invalidate({ type: 'User', id: 1 });
      await app.clock.advance(5000);
      await app.calls.at(-1).answer({ id: 7, author: { ...masked, badge } });
      await app.clock.advance(60_000);
    }
    expect(app.calls).toHaveLength(2);
    expect(app.result('issue')).toMatchObject({
      stale: false,
      data: { author: { badge: 'gold' } },
    });
  });

  it('is not meant where a type has that name', () => {
    const app = tracker({ types: { User: {}, 'User?': {} } });
    app.merge({ 'User?': ann });
    push(app, 'User?', masked);
    push(app, 'User??', ann);
    expect([app.entity('User?', 1), app.entity('User', 1)]).toEqual([masked, undefined]);
    expect(() => push(app, 'Usr?', ann)).toThrow(/Usr/);
  });
});

describe('in storage', () => {
  it.each([false, true])(
    'partial fields stay apart from full ones (invalidated: %s)',
    (isStale) => {
      const first = tracker({ types });
      push(first, 'User', ann);
      push(first, 'User?', { ...masked, badge: 'new' });
      if (isStale) first.invalidate();
      const app = reload(reload(first));
      push(app, 'User?', { ...masked, badge: 'gold' });
      expect(app.entity('User', 1)).toEqual({ ...ann, badge: 'gold' });
    },
  );

  it('a full copy wins though it is read later', () => {
    const [first, app] = [tracker({ types }), tracker({ types })];
    push(first, 'User', ann);
    push(app, 'User?', masked);
    copyTo(app, first);
    expect(app.entity('User', 1)).toEqual(ann);
  });

  it('a link that gains the mark keeps its data', () => {
    const first = tracker({ types: { ...types, Issue: { links: { author: 'User' } } } });
    first.receive({ key: 'issue', shape: 'Issue', data: { id: 7, author: ann } });
    expect(reload(first).result('issue')).toMatchObject({ stale: false, data: { author: ann } });
  });
});

describe('with an inverse, a partial copy', () => {
  const types = {
    User: { links: { issues: ['Issue?'] }, inverse: { issues: 'author' } },
    Issue: { links: { author: 'User?' } },
  };
  const issuesOf = (app, id) => app.entity('User', id).issues.map((it) => it.id);

  it('fills both sides', () => {
    const app = tracker({ types });
    push(app, 'User', { id: 1, issues: [{ id: 7 }] });
    expect(app.entity('Issue', 7).author.id).toBe(1);
    for (const id of [2, 3]) push(app, 'Issue?', { id: 8, author: { id } });
    expect([issuesOf(app, 2), issuesOf(app, 3)]).toEqual([[], [8]]);
  });

  it.each([false, true])('undoes no link that was stated (reloaded: %s)', (isReloaded) => {
    let app = tracker({ types });
    app.receive({ key: 'issue', shape: 'Issue', data: { id: 7, author: { id: 1, issues: [] } } });
    if (isReloaded) app = reload(app, { types });
    push(app, 'User?', { id: 1, issues: [] });
    push(app, 'User?', { id: 2, issues: [7] });
    expect([issuesOf(app, 1), issuesOf(app, 2)]).toEqual([[7], []]);
    expect(app.result('issue')).toMatchObject({ stale: false, data: { author: { id: 1 } } });
  });

  it('keeps a list that the app has edited', () => {
    const app = tracker({ types });
    app.receive({ key: 'user', shape: 'User?', data: { id: 1, issues: [] } });
    app.merge({ Issue: { id: 7 } });
    app.insert({ parent: { type: 'User', id: 1 }, path: 'issues', type: 'Issue', id: 7 });
    app.receive({ key: 'user', shape: 'User?', data: { id: 1, issues: [] } });
    expect([issuesOf(app, 1), app.result('user').stale]).toEqual([[7], false]);
  });
});
