import { describe, expect, it } from 'vitest';
import { issuesOf, tracker } from '../../support/tracker';

const member = (id, more) => ({ key: 'k', type: 'Issue', id, ...more });

function setUp() {
  const app = tracker();
  app.receiveIssues('k', 1, 2, 3);
  app.merge({ Issue: { id: 9 } });
  return app;
}

describe('editing a list', () => {
  it.each([
    ['insert', 9, undefined, [1, 2, 3, 9]],
    ['insert', 9, 'start', [9, 1, 2, 3]],
    ['insert', 9, 1, [1, 9, 2, 3]],
    ['insert', 9, 50, [1, 2, 3, 9]],
    ['insert', 3, 'start', [1, 2, 3]],
    ['move', 1, 'end', [2, 3, 1]],
    ['move', 1, 1, [2, 1, 3]],
    ['move', 9, 0, [1, 2, 3]],
    ['detach', '2', undefined, [1, 3]],
  ])('%s of %j at %s gives %j, and deletes nothing', (action, id, position, expected) => {
    const app = setUp();
    app[action](member(id, { position }));
    expect(app.ids('k')).toEqual(expected);
    expect(app.stats().entities).toBe(4);
  });

  it('counts positions among the items that can be seen', () => {
    const app = setUp();
    app.remove({ Issue: 1 });
    app.insert(member(9, { position: 1 }));
    expect(app.ids('k')).toEqual([2, 9, 3]);
  });

  it('follows a path into a result', () => {
    const app = setUp();
    const shape = { page: { items: ['Issue'] } };
    app.receive({ key: 'k', shape, data: { page: { items: issuesOf(1), total: 1 } } });
    app.insert(member(2, { path: ['page', 'items'] }));
    expect(app.result('k').data).toEqual({ page: { items: issuesOf(1, 2), total: 1 } });
  });

  it("edits an entity's list field", () => {
    const app = tracker();
    app.merge({ Issue: { id: 1, comments: [{ id: 1 }] }, Comment: { id: 2 } });
    app.insert({ parent: { type: 'Issue', id: 1 }, path: 'comments', type: 'Comment', id: 2 });
    expect(app.entity('Issue', 1).comments).toEqual([{ id: 1 }, { id: 2 }]);
  });

  it('does not pass one item off as a list that was never fetched', () => {
    const app = setUp();
    app.insert(member(9, { key: 'unknown' }));
    app.insert({ parent: { type: 'Issue', id: 9 }, path: 'comments', type: 'Comment', id: 1 });
    app.receive({ key: 'empty', shape: { items: ['Issue'] }, data: null });
    app.insert(member(9, { key: 'empty', path: 'items' }));
    expect(app.result('unknown').status).toBe('idle');
    expect(app.entity('Issue', 9)).toStrictEqual({ id: 9 });
    expect(app.result('empty').data).toBeNull();
  });
});

describe('a deleted entity', () => {
  it('leaves every list', () => {
    const app = setUp();
    app.receiveIssues('other', 1, 2);
    app.remove({ Issue: [1, 3] });
    expect([app.ids('k'), app.ids('other')]).toEqual([[2], [2]]);
    expect(app.entity('Issue', 1)).toBeUndefined();
    expect(app.stats().entities).toBe(2);
  });

  it('reads as null through a single link, unlike a link that was never fetched', () => {
    const app = tracker();
    app.merge({ Issue: [{ id: 1, author: { id: 1 } }, { id: 2 }] });
    app.receive({ key: 'me', shape: 'User', data: { id: 1 } });
    app.remove({ User: 1 });
    expect(app.entity('Issue', 1).author).toBeNull();
    expect(app.result('me').data).toBeNull();
    expect(app.entity('Issue', 2)).not.toHaveProperty('author');
  });

  it('comes back without its old fields, and not to the lists that it left', () => {
    const app = setUp();
    app.remove({ Issue: 1 });
    app.merge({ Issue: { id: 1 } });
    expect(app.entity('Issue', 1)).toEqual({ id: 1 });
    expect(app.ids('k')).toEqual([2, 3]);
  });

  it('is in a list again when a newer answer for that list has it', () => {
    const app = setUp();
    app.remove({ Issue: 1 });
    app.receiveIssues('k', 1, 2, 3);
    expect(app.ids('k')).toEqual([1, 2, 3]);
  });

  it('takes its new place when a further page has it', () => {
    const app = setUp();
    app.remove({ Issue: 1 });
    app.receive({ key: 'k', shape: ['Issue'], data: issuesOf(4, 1), append: true });
    expect(app.ids('k')).toEqual([2, 3, 4, 1]);
  });

  it('takes along what its cascading links hold, through cycles, and nothing else', () => {
    const types = { Node: { links: { kids: ['Node'], friend: 'Node' }, cascade: ['kids'] } };
    const app = tracker({ types });
    app.merge({ Node: { id: 1, friend: { id: 4 }, kids: [{ id: 2, kids: [{ id: 3 }, 1] }] } });
    app.remove({ Node: 1 });
    expect(app.selectors.makeListSelector('Node')(app.getState())).toEqual([{ id: 4 }]);
  });
});

describe('a link with an inverse', () => {
  const types = {
    Team: { links: { members: ['Person'] }, inverse: { members: 'team' } },
    Person: {
      links: { team: 'Team', partner: 'Person', friends: ['Person'] },
      inverse: { partner: 'partner', friends: 'friends' },
    },
  };

  function setUpTeams() {
    const app = tracker({ types });
    app.merge({
      Team: [
        { id: 'a', members: [{ id: 1 }, { id: 2 }] },
        { id: 'b', members: [] },
      ],
    });
    const members = (team) => app.entity('Team', team).members.map(({ id }) => id);
    const layout = () => [members('a'), members('b'), app.entity('Person', 1).team?.id];
    return { app, layout };
  }

  const of = (team) => ({
    parent: { type: 'Team', id: team },
    path: 'members',
    type: 'Person',
    id: 1,
  });

  it.each([
    ['the single side changes', (app) => app.merge({ Person: { id: 1, team: 'b' } })],
    ['a list is replaced', (app) => app.merge({ Team: { id: 'b', members: [1] } })],
    ['a list gains an item', (app) => app.insert(of('b'))],
  ])('moves a member when %s', (_, change) => {
    const { app, layout } = setUpTeams();
    expect(layout()).toEqual([[1, 2], [], 'a']);
    change(app);
    expect(layout()).toEqual([[2], [1], 'b']);
  });

  it.each([
    ['is set to null', (app) => app.merge({ Person: { id: 1, team: null } })],
    ['is detached', (app) => app.detach(of('a'))],
  ])('is cleared on both sides when one %s', (_, change) => {
    const { app, layout } = setUpTeams();
    change(app);
    expect(layout()).toEqual([[2], [], undefined]);
  });

  it('keeps one-to-one and many-to-many links in step', () => {
    const { app } = setUpTeams();
    app.merge({ Person: { id: 1, partner: 2, friends: [2] } });
    app.merge({ Person: { id: 3, partner: 2, friends: [2] } });
    expect(app.entity('Person', 1).partner).toBeNull();
    expect(app.entity('Person', 2).partner.id).toBe(3);
    expect(app.entity('Person', 2).friends.map(({ id }) => id)).toEqual([1, 3]);
  });
});
