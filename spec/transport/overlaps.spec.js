import { tempId } from 'redux-strata';
import { describe, expect, it } from 'vitest';
import { liveTracker } from '../support/tracker';

const detail = { key: 'k', shape: 'Issue', request: 'read' };

async function showing(data, options) {
  const app = liveTracker(options);
  app.mount(() => app.result('k'));
  app.load({ ...detail, ...options?.load });
  await app.calls[0].answer(data);
  await app.clock.advance(2000);
  const save = (fields, more) => {
    const optimistic = [app.actions.merge({ Issue: fields })];
    app.mutate({ request: 'write', shape: 'Issue', optimistic, ...more });
    return app.calls.at(-1);
  };
  const reads = () => app.calls.filter(({ request }) => request === 'read').slice(1);
  return { ...app, save, reads };
}

describe('an invalidation that comes while a write is in flight', () => {
  const targets = [[], [{ type: 'Issue' }], [{ type: 'Issue', id: 1 }], [{ key: 'k' }]];

  describe.each(targets.map((it) => [it]))('of %j', (target) => {
    it.each(['before', 'after'])('holds if its refetch ends %s the write', async (when) => {
      const app = await showing({ id: 1, title: 'First' });
      const write = app.save({ id: 1, title: 'Mine' });
      app.invalidate(...target);
      await app.clock.advance(100);
      if (when === 'before') await app.reads()[0].answer({ id: 1, title: 'Theirs' });
      await write.answer({ id: 1, title: 'Mine' });
      for (let turn = 0; turn < 3; turn++) {
        await app.reads().at(-1).answer({ id: 1, title: 'Theirs' });
        await app.clock.advance(1000);
      }
      expect(app.result('k')).toMatchObject({ data: { title: 'Theirs' }, stale: false });
    });
  });

  it('costs one refetch if nobody else has written', async () => {
    const app = await showing({ id: 1, title: 'First' });
    const write = app.save({ id: 1, title: 'Mine' });
    app.invalidate({ type: 'Issue', id: 1 });
    await app.clock.advance(100);
    await write.answer({ id: 1, title: 'Mine' });
    await app.reads()[0].answer({ id: 1, title: 'Mine' });
    await app.clock.advance(60_000);
    expect([app.reads().length, app.result('k').stale]).toEqual([1, false]);
  });

  it.each(['real', 'temporary'])('holds for a create, named by its %s id', async (which) => {
    const app = await showing([], { load: { shape: ['Issue'] } });
    const id = tempId();
    const { merge, insert } = app.actions;
    const optimistic = [
      merge({ Issue: { id, title: 'A' } }),
      insert({ key: 'k', type: 'Issue', id }),
    ];
    app.mutate({ request: 'create', shape: 'Issue', creates: id, optimistic });
    app.invalidate({ type: 'Issue', id: which === 'real' ? 7 : id });
    await app.clock.advance(2000);
    await app.calls[1].answer({ id: 7, title: 'A' });
    expect(app.result('k')).toMatchObject({ data: [{ id: 7 }], stale: true });
    await app.clock.advance(100);
    expect(app.reads().length).toBeGreaterThan(0);
  });
});

describe('an echo of a write', () => {
  it('sets off no read, though the next write is under way', async () => {
    const app = await showing({ id: 1, title: '', version: 0 });
    let saved;
    for (let version = 1; version <= 5; version++) {
      const write = app.save({ id: 1, title: `Text ${version}` });
      if (saved) app.receive({ shape: 'Issue', data: saved });
      await write.answer((saved = { id: 1, title: `Text ${version}`, version }));
      await app.clock.advance(100);
    }
    expect([app.result('k').data, app.reads()]).toEqual([saved, []]);
  });

  it("is told from somebody else's change back to what was read", async () => {
    const app = await showing({ id: 1, title: 'First' });
    const write = app.save({ id: 1, title: 'Mine' });
    app.receive({ shape: 'Issue', data: { id: 1, title: 'First' } });
    await write.answer({ id: 1, title: 'Mine' });
    expect(app.result('k').stale).toBe(true);
  });

  it('leaves no doubt about a list whose answer shows the edit already', async () => {
    const app = await showing([{ id: 1 }], { load: { shape: ['Issue'] } });
    app.load({ ...detail, shape: ['Issue'], force: true });
    app.merge({ Issue: { id: 2 } });
    app.insert({ key: 'k', type: 'Issue', id: 2, position: 'end' });
    await app.reads()[0].answer([{ id: 1 }, { id: 2 }]);
    await app.clock.advance(5000);
    expect([app.ids('k'), app.reads().length]).toEqual([[1, 2], 1]);
  });
});

describe('a link to an entity that is not cached', () => {
  const ann = { id: 1, author: { id: 'ann' }, comments: [] };
  const answer = (data) => (app) => app.save({ id: 1 }).answer(data);

  it.each([
    ["a write's answer", answer({ id: 1, author: 'bo' })],
    ['a confirmed guess', (app) => app.save({ id: 1, author: 'bo' }).answer(null)],
    ['a push', (app) => app.merge({ Issue: { id: 1, author: 'bo' } })],
    ['a list of ids', answer({ id: 1, comments: [5] })],
    ['a new entity', answer({ id: 1, comments: [{ id: 5, author: 'bo' }] })],
    [
      'another result',
      (app) => app.receive({ ...detail, key: 'b', data: { id: 1, author: 'bo' } }),
    ],
  ])('that comes by %s has the result that shows it fetched once', async (_, link) => {
    const app = await showing(ann);
    await link(app);
    expect([app.result('k').stale, app.result('b').stale]).toEqual([true, false]);
    await app.clock.advance(100);
    await app.reads()[0].answer({ id: 1, author: 'bo', comments: [5] });
    await app.clock.advance(60_000);
    expect([app.result('k').stale, app.reads().length]).toEqual([false, 1]);
  });

  it('leaves no doubt once the entity has come', async () => {
    const app = await showing(ann);
    await app.save({ id: 1, author: 'bo' }).answer({ id: 1, author: { id: 'bo' } });
    await app.clock.advance(5000);
    expect([app.result('k').stale, app.reads()]).toEqual([false, []]);
  });

  it('leaves none where the server gives only ids', async () => {
    const app = await showing({ id: 1, author: 'ann' });
    await answer({ id: 1, author: 'bo' })(app);
    expect(app.result('k').stale).toBe(false);
  });

  it('leaves none in a view that shows only its id', async () => {
    const app = await showing(ann);
    app.merge({ Issue: { id: 1, author: 'bo' } });
    const view = app.selectors.makeResultSelector({ include: {} })(app.getState(), 'k');
    expect(view).toMatchObject({ data: { author: 'bo' }, stale: false });
  });
});

describe('an id that is replaced', () => {
  const types = {
    Article: {
      id: 'slug',
      links: { comments: ['Comment'], cover: 'Cover' },
      inverse: { comments: 'article', cover: 'article' },
    },
    Comment: { links: { article: 'Article' } },
    Cover: { links: { article: 'Article' } },
    Shelf: { links: { top: 'Article' } },
  };
  function renaming(options) {
    const app = liveTracker({ types, ...options });
    const data = { slug: 'old', comments: [{ id: 1 }, { id: 2 }], cover: { id: 1 } };
    app.receive({ key: 'page', shape: 'Article', data });
    app.mutate({ request: 'rename', shape: 'Article', replaces: 'old' });
    return { ...app, finish: () => app.calls[0].answer({ slug: 'new' }) };
  }
  const map = { key: 'map', shape: { '[id]': 'Article' } };

  it('keeps the children that named the new one first', async () => {
    const app = renaming();
    app.merge({ Comment: { id: 1, article: 'new' }, Cover: { id: 1, article: 'new' } });
    await app.finish();
    const { comments, cover } = app.result('page').data;
    expect([comments.map(({ id }) => id).sort(), cover.id]).toEqual([[1, 2], 1]);
  });

  it.each(['before', 'after'])('is replaced in a map that comes %s the answer', async (when) => {
    const app = renaming();
    app.load({ ...map, request: 'map' });
    if (when === 'after') await app.finish();
    await app.calls[1].answer({ old: { slug: 'old' }, other: { slug: 'other' } });
    await app.finish();
    expect(Object.keys(app.result('map').data)).toEqual(['new', 'other']);
  });

  it('leaves alone a map that has its entity under another name', async () => {
    const app = renaming();
    app.receive({ ...map, data: { featured: { slug: 'old' } } });
    await app.finish();
    expect(app.result('map').data).toMatchObject({ featured: { slug: 'new' } });
  });

  it('leaves doubt where a late push links to the old one', async () => {
    const app = renaming();
    app.receive({ key: 'shelf', shape: 'Shelf', data: { id: 1, top: null } });
    await app.finish();
    app.merge({ Shelf: { id: 1, top: 'old' } });
    expect(app.result('shelf').stale).toBe(true);
  });

  it('still ends its page', async () => {
    const app = renaming();
    const page = (request, append) => app.load({ key: 'k', shape: ['Article'], request, append });
    const answer = (at, ...slugs) => app.calls.at(at).answer(slugs.map((slug) => ({ slug })));
    await (page(1), answer(-1, 'a'));
    await (page(2, true), answer(-1, 'old'));
    await (page(3, true), answer(-1, 'z'));
    await app.finish();
    app.invalidate();
    page(1);
    await Promise.all([answer(-3, 'a'), answer(-2, 'b', 'new'), answer(-1, 'y')]);
    expect(app.result('k').data.map(({ slug }) => slug)).toEqual(['a', 'b', 'new', 'y']);
  });

  it('stays retained', async () => {
    const app = renaming({ ttl: { keepUnused: 1000 } });
    app.retain({ type: 'Article', id: 'old' });
    await app.finish();
    await app.clock.advance(10_000);
    expect(app.entity('Article', 'new')).toMatchObject({ slug: 'new' });
  });
});
