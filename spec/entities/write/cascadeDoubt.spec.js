import { expect, it } from 'vitest';
import { tracker } from '../../support/tracker';

const types = {
  Comment: { links: { issue: 'Issue' } },
  Issue: {
    links: { comments: ['Comment'] },
    inverse: { comments: 'issue' },
    cascade: ['comments'],
  },
};

it.each([
  ['was never fetched', { id: 1 }, true],
  ['is known', { id: 1, comments: [] }, false],
])(
  'on deleting an entity whose cascading list %s, doubts its children or not',
  (_, issue, stale) => {
    const app = tracker({ types });
    app.merge({ Issue: issue });
    app.receive({ key: 'mine', shape: ['Comment'], data: [{ id: 7 }] });
    app.remove({ Issue: 1 });
    expect(app.result('mine')).toMatchObject({ data: [{ id: 7 }], stale });
  },
);

it('makes a list stale that names, by its id alone, a child that a cascade took', () => {
  const app = tracker({ types });
  app.merge({ Issue: { id: 1, comments: [{ id: 7 }] } });
  app.remove({ Issue: 1 });
  app.receive({ key: 'k', shape: 'Issue', data: { id: 2, comments: [7] } });
  expect(app.result('k').stale).toBe(true);
});

it('doubts a link that may have been stated after its target was deleted, once that is back', () => {
  const app = tracker({ types });
  app.remove({ Comment: 7 });
  app.receive({ key: 'k', shape: 'Issue', data: { id: 2, comments: [7] } });
  app.merge({ Comment: { id: 7 } });
  expect(app.result('k').stale).toBe(true);
});
