import { describe, expect, it } from 'vitest';
import { begin, revert } from '../support/actions';
import { inDevelopment } from '../support/development';
import { tracker, trackerTypes } from '../support/tracker';
import { expectRefusal } from '../support/values';

const range = (length) => Array.from({ length }, (_, index) => index);

function setUp(options) {
  const app = tracker(options);
  const { makeEntitySelector, makeResultSelector } = app.selectors;
  return {
    ...app,
    view: (type, id, include) => makeEntitySelector(type, { include })(app.getState(), id),
    resultView: (key, include) => makeResultSelector({ include })(app.getState(), key),
  };
}

const ann = { id: 'ann', name: 'Ann' };
const issue = { id: 1, author: ann, comments: [{ id: 5, author: ann }, 6] };

describe('a view', () => {
  it.each([
    [{}, { author: 'ann', comments: [5, 6] }],
    [
      { author: true, comments: false },
      { author: ann, comments: [5, 6] },
    ],
    [{ comments: true }, { author: 'ann', comments: [{ id: 5, author: 'ann' }] }],
    [{ comments: { author: true } }, { author: 'ann', comments: [{ id: 5, author: ann }] }],
  ])('follows just the links of %j, in an entity, a result and a list', (include, links) => {
    const app = setUp();
    app.receive({ key: 'k', shape: { items: ['Issue'] }, data: { items: [issue], total: 1 } });
    const row = app.view('Issue', 1, include);
    expect(row).toEqual({ id: 1, ...links });
    expect(app.resultView('k', include).data).toEqual({ items: [row], total: 1 });
    expect(app.selectors.makeListSelector('Issue', { include })(app.getState())[0]).toBe(row);
  });

  it.each([
    [1, 7, 7],
    ['1', '7', '7'],
    ['slug', 7, 7],
    [1, '007', '007'],
    [1, '9007199254740993', '9007199254740993'],
    [1, '', ''],
  ])('of issue %j reads the uncached link %j as %j', (id, author, expected) => {
    const app = setUp();
    app.merge({ Issue: { id, author } });
    expect(app.view('Issue', id, {}).author).toBe(expected);
  });

  it('reads the id of a cached entity as that entity has it', () => {
    const app = setUp();
    app.merge({
      Issue: [
        { id: 1, author: { id: '7' } },
        { id: '2', author: { id: 8 } },
      ],
    });
    expect([1, 2].map((id) => app.view('Issue', id, {}).author)).toEqual(['7', 8]);
  });

  it('leaves out the ids of deleted entities', () => {
    const app = setUp();
    app.merge({ Issue: issue });
    const before = app.view('Issue', 1, {});
    app.dispatch(begin(1, app.actions.remove({ User: 'ann', Comment: 6 })));
    expect(app.view('Issue', 1, {})).toEqual({ id: 1, author: null, comments: [5] });
    app.dispatch(revert(1));
    expect(app.view('Issue', 1, {})).toEqual(before);
  });

  it('keeps its identity while what it reads as an id arrives and changes', () => {
    const app = setUp();
    app.merge({ Issue: issue });
    const before = app.view('Issue', 1, {});
    app.merge({ Comment: { id: 6, text: 'Late' }, User: { id: 'ann', name: 'Anne' } });
    expect(app.view('Issue', 1, {})).toBe(before);
  });

  it('goes through unions, nested shapes and entities that have no id', () => {
    const links = { pinned: ['Issue|Comment'], roles: { lead: 'User' } };
    const app = setUp({ types: { ...trackerTypes, Team: { links } } });
    const pinned = [
      { __typename: 'Comment', id: 5, author: ann },
      { __typename: 'Issue', author: ann, comments: [5] },
    ];
    app.merge({ Team: { id: 1, pinned, roles: { lead: ann } } });
    expect(app.view('Team', 1, { pinned: { comments: true } })).toMatchObject({
      pinned: [{ author: 'ann' }, { author: 'ann', comments: [{ id: 5, author: 'ann' }] }],
      roles: { lead: 'ann' },
    });
    expect(app.view('Team', 1, { roles: true }).roles).toEqual({ lead: ann });
  });

  it('is stale only for what it shows', () => {
    const app = setUp();
    app.receive({ key: 'k', shape: 'Issue', data: issue });
    app.invalidate({ type: 'User', id: 'ann' });
    const stale = [{}, { author: true }, undefined].map((it) => app.resultView('k', it).stale);
    expect(stale).toEqual([false, true, true]);
  });

  it('says what is wrong with its include', () => {
    const app = setUp();
    app.receive({ key: 'k', shape: ['Issue'], data: [] });
    const endless = {};
    endless.comments = endless;
    expectRefusal(() => app.view('Issue', 1, ['author']), 'bad-option', 'a list');
    expectRefusal(() => app.view('Issue', 1, { author: 1 }), 'bad-option', 'include.author');
    expectRefusal(() => app.view('Issue', 1, endless), 'too-deep', '32');
    if (inDevelopment)
      expectRefusal(() => app.resultView('k', { autor: true }), 'bad-option', '"autor"');
    if (inDevelopment)
      expectRefusal(
        () => app.view('Issue', 1, { comments: { title: true } }),
        'bad-option',
        'no link of Comment',
      );
  });
});

describe('among entities that inverse links join', () => {
  const types = {
    Project: { links: { issues: ['Issue'] }, inverse: { issues: 'project' } },
    Issue: { links: { project: 'Project' }, ttl: 1000 },
  };

  it('a view holds no cycle, and one change replaces one row', () => {
    const app = setUp({ types });
    const data = range(100).map((id) => ({ id, project: { id: 1 } }));
    app.receive({ key: 'k', shape: ['Issue'], data });
    const before = app.resultView('k', { project: true }).data;
    app.merge({ Issue: { id: 7, title: 'New' } });
    const after = app.resultView('k', { project: true }).data;
    expect(JSON.parse(JSON.stringify(after))).toEqual(after);
    expect(after.filter((row, index) => row !== before[index])).toMatchObject([{ id: 7 }]);
  });
});
