import { describe, expect, it } from 'vitest';
import { begin, commit, revert } from '../../support/actions';
import { inDevelopment } from '../../support/development';
import { tracker } from '../../support/tracker';
import { captureConsole, expectRefusal } from '../../support/values';

const vote = (id) => ({ type: 'vote', payload: id });

function setUp(handlers) {
  const on = {
    vote: ({ payload: id }, read) => {
      const issue = read('Issue', id);
      return issue && app.actions.merge({ Issue: { id, votes: issue.votes + 1 } });
    },
    ...handlers,
  };
  const app = tracker({ on });
  const edit = (fields) => app.actions.merge({ Issue: { id: 1, ...fields } });
  app.dispatch(edit({ title: 'A', votes: 0 }));
  return { ...app, edit, issue: () => app.entity('Issue', 1) };
}

describe('pending writes', () => {
  it('restore only the first of two removals when it fails', () => {
    const app = tracker();
    app.receiveIssues('k', 'x', 'y', 'z');
    app.dispatch(begin(1, app.actions.remove({ Issue: 'x' })));
    app.dispatch(begin(2, app.actions.remove({ Issue: 'y' })));
    expect(app.stats()).toEqual({ entities: 1, results: 1, pending: 2 });
    app.dispatch(revert(1));
    expect(app.ids('k')).toEqual(['x', 'z']);
  });

  it('drop only the first of two prepends when it fails', () => {
    const app = tracker();
    const { merge, insert } = app.actions;
    app.receiveIssues('k', 'x');
    for (const id of ['A', 'B']) {
      app.dispatch(begin(id, merge({ Issue: { id } })));
      app.dispatch(begin(id, insert({ key: 'k', type: 'Issue', id, position: 'start' })));
    }
    app.dispatch(revert('A'));
    expect(app.ids('k')).toEqual(['B', 'x']);
  });

  it('keep a rename visible at every step when a poll returns the old title', () => {
    const app = setUp();
    const titles = [];
    app.subscribe(() => titles.push(app.issue().title));
    app.dispatch(begin(1, app.edit({ title: 'B' })));
    app.dispatch(app.edit({ title: 'A', votes: 5 }));
    app.dispatch(commit(1));
    expect(titles).toEqual(['B', 'B', 'B']);
    expect(app.issue().votes).toBe(5);
  });

  it('give way to the answer on COMMIT, in one change of state', () => {
    const app = setUp();
    app.dispatch(begin(1, app.edit({ title: 'b', draft: false })));
    const seen = [];
    app.subscribe(() => seen.push(app.issue()));
    app.dispatch(commit(1, app.edit({ title: 'B' })));
    expect(seen).toEqual([{ id: 1, title: 'B', votes: 0, draft: false }]);
  });

  it('leave what the server has said meanwhile on REVERT', () => {
    const app = setUp();
    app.dispatch(begin(1, app.edit({ title: 'B' })));
    app.dispatch(app.edit({ title: 'C' }));
    app.dispatch(revert(1));
    expect(app.issue().title).toBe('C');
  });

  it('never bring back an entity that the server has since deleted', () => {
    const app = setUp();
    app.dispatch(begin(1, app.edit({ title: 'B' })));
    app.remove({ Issue: 1 });
    expect(app.issue()).toBeUndefined();
    app.dispatch(commit(1));
    expect(app.issue()).toBeUndefined();
  });

  it('show no change on COMMIT when one revives an entity that a list has since gained', () => {
    const app = setUp();
    app.receiveIssues('k');
    app.remove({ Issue: 1 });
    app.dispatch(begin(1, app.edit({ title: 'Back' })));
    app.insert({ key: 'k', type: 'Issue', id: 1 });
    const shown = app.ids('k');
    app.dispatch(commit(1));
    expect(app.ids('k')).toEqual(shown);
  });

  it('are three transactions when the first and the third are equal', () => {
    const app = setUp();
    [true, false, true].forEach((on, id) => app.dispatch(begin(id, app.edit({ on }))));
    expect(app.stats().pending).toBe(3);
    for (const id of [0, 1, 2]) {
      app.dispatch(commit(id));
      expect(app.issue().on).toBe(true);
    }
  });

  it('are untouched by an unknown id, which is reported once for all the enhancers', () => {
    const lines = captureConsole();
    const app = setUp();
    app.dispatch(begin(1, app.edit({ title: 'B' })));
    app.dispatch(revert(404));
    expect([app.issue().title, app.isPending('Issue', 1)]).toEqual(['B', true]);
    if (inDevelopment)
      expect(lines).toEqual([expect.stringContaining('transaction 404 is not open')]);
  });

  it('open no transaction when the guess is bad from the start', () => {
    const app = setUp();
    const before = app.getState();
    expectRefusal(() => app.dispatch(begin(1, app.edit({ comments: {} }))), 'shape-mismatch');
    expect(app.getState()).toBe(before);
  });
});

describe("a handler of the app's own action", () => {
  it('runs again over each change beneath it', () => {
    const app = setUp();
    app.dispatch(begin(1, vote(1)));
    app.dispatch(begin(2, vote(1)));
    app.dispatch(app.edit({ votes: 10 }));
    expect(app.issue().votes).toBe(12);
    app.dispatch(revert(1));
    app.dispatch(commit(2));
    expect([app.issue().votes, app.isPending('Issue', 1)]).toEqual([11, false]);
  });

  it('takes effect once the entity that it looked for arrives', () => {
    const app = setUp();
    app.dispatch(begin(1, vote(2)));
    app.merge({ Issue: { id: 2, votes: 4 } });
    expect(app.entity('Issue', 2).votes).toBe(5);
  });

  it('follows links, and runs again only when something that it read changes', () => {
    let runs = 0;
    const app = setUp({
      sign: (_, read) => {
        runs++;
        return [false, app.edit({ title: read('Issue', 1).author.name })];
      },
    });
    app.dispatch(app.edit({ author: { id: 1, name: 'Ann' }, comments: [{ id: 1 }] }));
    app.dispatch(begin(1, { type: 'sign' }));
    app.merge({ Comment: { id: 1, text: 'Unread' } });
    expect(runs).toBe(1);
    app.merge({ User: { id: 1, name: 'Bo' } });
    expect(app.issue().title).toBe('Bo');
  });

  it('may write back all that it read', () => {
    const app = setUp({ shout: (_, read) => app.edit({ ...read('Issue', 1), title: 'A!' }) });
    app.dispatch(app.edit({ author: { id: 1 }, comments: [{ id: 1, author: 1 }] }));
    const before = app.issue();
    app.dispatch({ type: 'shout' });
    expect(app.issue()).toEqual({ ...before, title: 'A!' });
  });

  it("blocks neither the server's data nor a settlement when it throws on replay", () => {
    const lines = captureConsole();
    const app = setUp({
      shout: (_, read) => app.edit({ title: read('Issue', 1).title.toUpperCase() }),
    });
    app.dispatch(begin(1, { type: 'shout' }));
    app.dispatch(app.edit({ title: null }));
    app.dispatch(commit(1, app.edit({ votes: 3 })));
    expect(app.issue()).toEqual({ id: 1, title: null, votes: 3 });
    expect(app.stats().pending).toBe(0);
    if (inDevelopment)
      expect(lines).toEqual(Array(2).fill(expect.stringContaining('replay-failed')));
  });

  it('is not found on the prototype', () => {
    const app = setUp();
    const before = app.getState();
    app.dispatch({ type: 'constructor' });
    expect(app.getState()).toBe(before);
  });
});
