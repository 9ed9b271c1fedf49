import { createSelector } from 'reselect';
import { describe, expect, it } from 'vitest';
import { createSelectors, tempId } from 'redux-strata';
import { begin, commit } from '../support/actions';
import { inDevelopment } from '../support/development';
import { issuesOf, liveTracker, tracker } from '../support/tracker';
import { expectRefusal, flush } from '../support/values';

const range = (length) => Array.from({ length }, (_, index) => index);

describe('identity', () => {
  it('is kept by 99 of 100 rows when one changes, and by all when equal data arrives', () => {
    const app = tracker();
    const fetchAll = (title) => {
      const data = range(100).map((id) => ({ id, tags: ['a'], author: { id: id % 3 } }));
      data[7].title = title;
      app.receive({ key: 'k', shape: ['Issue'], data });
      return app.result('k');
    };
    const first = fetchAll('Old');
    const second = fetchAll('New');
    expect(second.data.filter((row, index) => row === first.data[index])).toHaveLength(99);
    app.sweep(0);
    expect(fetchAll('New')).toBe(second);
  });

  it('changes only along the path to what changed', () => {
    const app = tracker();
    const shape = { open: ['Issue'], closed: { items: ['Issue'] } };
    const issue = { id: 1, author: { id: 1 }, comments: [{ id: 1 }] };
    app.receive({ key: 'k', shape, data: { open: [issue], closed: { items: issuesOf(2) } } });
    const before = app.result('k').data;
    app.merge({ User: { id: 1, name: 'Ann' } });
    const after = app.result('k').data;
    expect(after.open[0].author.name).toBe('Ann');
    expect(before.open[0].author).toEqual({ id: 1 });
    expect(after.open[0].comments).toBe(before.open[0].comments);
    expect(after.closed).toBe(before.closed);
  });

  it('is kept when a guess is confirmed as it stands', () => {
    const app = tracker();
    app.receiveIssues('k', 1);
    app.dispatch(begin(1, app.actions.merge({ Issue: { id: 1, title: 'New' } })));
    const guessed = app.result('k');
    app.dispatch(commit(1));
    expect(app.result('k')).toBe(guessed);
  });

  it('spares a selector composed with createSelector from running again', () => {
    const app = tracker();
    const selectTitle = createSelector(
      [app.selectors.makeEntitySelector('Issue')],
      (it) => it.title,
    );
    app.receiveIssues('k', 1, 2);
    app.subscribe(() => selectTitle(app.getState(), 1));
    for (const votes of range(5)) app.merge({ Issue: { id: 2, votes } });
    expect(selectTitle.recomputations()).toBe(1);
    app.merge({ Issue: { id: 1, title: 'New' } });
    expect([selectTitle(app.getState(), 1), selectTitle.recomputations()]).toEqual(['New', 2]);
  });

  it('is kept by the counts until one changes', () => {
    const app = tracker();
    app.receiveIssues('k', 1);
    const stats = app.stats();
    app.merge({ Issue: { id: 1, title: 'New' } });
    expect(app.stats()).toBe(stats);
  });
});

describe('a live list', () => {
  it('is in the order of its ids, numbers first, and holds only its type', () => {
    const app = tracker();
    app.merge({ Issue: issuesOf('b', 10, 'a', 9, -1), User: { id: 1 } });
    const list = app.selectors.makeListSelector('Issue')(app.getState());
    expect(list.map(({ id }) => id)).toEqual([-1, 9, 10, 'a', 'b']);
  });

  it('filters and sorts by its arguments, and follows changes and guesses', () => {
    const app = tracker();
    const select = app.selectors.makeListSelector('Issue', {
      filter: ({ votes }, least) => votes >= least,
      sort: (a, b, _, direction) => (a.votes - b.votes) * direction,
    });
    const ids = (...args) => select(app.getState(), ...args).map(({ id }) => id);
    app.merge({ Issue: range(4).map((id) => ({ id, votes: id })) });
    expect([ids(2, 1), ids(1, -1)]).toEqual([
      [2, 3],
      [3, 2, 1],
    ]);

    const top = select(app.getState(), 2, 1);
    app.merge({ Issue: { id: 0, votes: 1 } });
    expect(select(app.getState(), 2, 1)).toBe(top);
    app.dispatch(begin(1, app.actions.merge({ Issue: { id: 9, votes: 2 } })));
    app.remove({ Issue: 2 });
    expect(ids(2, 1)).toEqual([9, 3]);
  });
});

describe('memory', () => {
  async function countAlive(references) {
    await flush();
    globalThis.gc();
    return references.filter((reference) => reference.deref()).length;
  }

  it('stays bounded when one selector sees 10,000 different arguments', async () => {
    const app = tracker();
    app.receiveIssues('k', 1);
    const select = app.selectors.makeListSelector('Issue', {
      filter: ({ id }, least) => id > least,
    });
    const lists = range(10_000).map((least) => new WeakRef(select(app.getState(), -least)));
    expect(await countAlive(lists)).toBeLessThanOrEqual(101);
    expect(select(app.getState(), 0)).toHaveLength(1);
  });

  it('is given back for entities that were read and then collected', async () => {
    const app = liveTracker({ ttl: { keepUnused: 100 } });
    const select = app.selectors.makeEntitySelector('Issue');
    app.merge({ Issue: range(10_000).map((id) => ({ id, comments: [] })) });
    const issues = range(10_000).map((id) => new WeakRef(select(app.getState(), id)));
    await app.clock.advance(1000);
    expect(await countAlive(issues)).toBeLessThanOrEqual(2);
    expect(select(app.getState(), 1)).toBeUndefined();
  });
});

describe('a selector', () => {
  it.each([[undefined], [null]])('takes %s for no id or key', (nothing) => {
    const app = tracker();
    app.receiveIssues(String(nothing), String(nothing));
    expect(app.entity('Issue', nothing)).toBeUndefined();
    expect(app.isPending('Issue', nothing)).toBe(false);
    expect(app.result(nothing).status).toBe('idle');
  });

  it('of render keys gives the id, or the temporary id that it replaced', async () => {
    const app = liveTracker();
    const id = tempId();
    const optimistic = [app.actions.merge({ Issue: { id } })];
    app.mutate({ request: 'create', optimistic, creates: id, shape: 'Issue' });
    await app.calls[0].answer({ id: 42 });
    const selectKey = app.selectors.makeRenderKeySelector('Issue');
    expect([7, 42, id].map((it) => selectKey(app.getState(), it))).toEqual(['7', id, id]);
  });

  it('says what is wrong with its type, options or state', () => {
    const { selectors, cache } = tracker();
    expectRefusal(() => selectors.makeEntitySelector('Isue'), 'unknown-type', '"Isue"');
    expectRefusal(() => selectors.makeListSelector('Issue', { sort: 'id' }), 'bad-option', 'sort');
    if (inDevelopment)
      expectRefusal(
        () => selectors.makeListSelector('Issue', { where: 1 }),
        'bad-option',
        'filter',
      );
    expectRefusal(() => createSelectors(cache, { getState: 'slice' }), 'bad-option', 'getState');
    expectRefusal(() => selectors.selectStats({ app: {} }), 'missing-cache', 'withEntities');
  });
});
