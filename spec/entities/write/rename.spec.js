import { expect, it } from 'vitest';
import { begin, commit } from '../../support/actions';
import { liveTracker } from '../../support/tracker';

const types = {
  Article: { id: 'slug', links: { notes: ['Note'] }, inverse: { notes: 'article' } },
  Note: { links: { article: 'Article' } },
};

function setUp() {
  const app = liveTracker({ types });
  const data = [{ slug: 'first' }, { slug: 'old', likes: 1, notes: [{ id: 1 }] }, { slug: 'last' }];
  app.receive({ key: 'feed', shape: ['Article'], data });
  let writes = 0;
  /** Sends a rename, and gives the function that commits it. */
  function rename(from, to) {
    const id = `rename ${writes++}`;
    app.dispatch(begin(id, app.actions.merge({ Article: { slug: from, title: to } })));
    const strata = {
      order: app.getState().cache.tick - 1,
      replaced: { type: 'Article', from, to },
    };
    return () => app.dispatch(commit(id, { type: 'renamed', meta: { strata } }));
  }
  const slugs = (key = 'feed') => app.result(key).data.map(({ slug }) => slug);
  return { app, rename, slugs };
}

it('moves an entity to its new id, in its place in every list and link', () => {
  const { app, rename, slugs } = setUp();
  rename('old', 'new')();
  expect(slugs()).toEqual(['first', 'new', 'last']);
  expect(app.entity('Note', 1).article).toMatchObject({ slug: 'new', title: 'new', likes: 1 });
  expect([app.entity('Article', 'old'), app.stats().entities]).toEqual([undefined, 4]);
});

it('joins it with what a read has brought under the new id', () => {
  const { app, rename, slugs } = setUp();
  const finish = rename('old', 'new');
  app.merge({ Note: { id: 2, article: { slug: 'new', likes: 2 } } });
  app.insert({ key: 'feed', type: 'Article', id: 'new' });
  finish();
  expect(slugs()).toEqual(['first', 'last', 'new']);
  expect(app.entity('Article', 'new')).toMatchObject({ likes: 2, notes: [{ id: 1 }, { id: 2 }] });
});

it('leads pending guesses and late answers to the new id, through several renames', async () => {
  const { app, rename, slugs } = setUp();
  const { merge, move } = app.actions;
  app.load({ key: 'late', shape: ['Article'], request: 'list' });
  const finish = rename('old', 'new');
  const first = move({ key: 'feed', type: 'Article', id: 'old', position: 0 });
  app.mutate({ request: 'edit', optimistic: [merge({ Note: { id: 2, article: 'old' } }), first] });
  finish();
  rename('new', 'newer')();
  await app.calls[0].answer([{ slug: 'old', body: 'Late' }]);
  expect([slugs(), slugs('late')]).toEqual([['newer', 'first', 'last'], ['newer']]);
  expect(app.entity('Note', 2).article).toMatchObject({ slug: 'newer', body: 'Late' });
});

it('lets a pending deletion follow', () => {
  const { app, rename, slugs } = setUp();
  const finish = rename('old', 'new');
  app.dispatch(begin('delete', app.actions.remove({ Article: 'old' })));
  finish();
  expect(slugs()).toEqual(['first', 'last']);
});

it('frees the old id, for the same entity or another', () => {
  const { app, rename, slugs } = setUp();
  rename('old', 'new')();
  rename('new', 'old')();
  app.merge({ Article: { slug: 'new' } });
  expect([slugs(), app.entity('Article', 'new')]).toEqual([
    ['first', 'old', 'last'],
    { slug: 'new' },
  ]);
});
