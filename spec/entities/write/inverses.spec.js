import { describe, expect, it } from 'vitest';
import { forumTypes } from '../../support/forum';
import { liveTracker } from '../../support/tracker';
import { roundTrip } from '../../support/values';

const permutations = (items) =>
  items.length === 0
    ? [[]]
    : items.flatMap((item, i) =>
        permutations(items.toSpliced(i, 1)).map((rest) => [item, ...rest]),
      );

function setUp(options) {
  const app = liveTracker({ types: forumTypes, ...options });
  /** Begins a request now, and gives the function that lets its answer arrive. */
  function ask(shape, data, key = `${app.calls.length}`) {
    app.load({ key, shape, request: key, force: true });
    const call = app.calls.at(-1);
    return () => call.answer(data);
  }
  const posts = (id) => app.entity('Topic', id).posts?.map((post) => post.id);
  return { ...app, ask, posts };
}

const inTopic = (topic, id) => ({
  parent: { type: 'Topic', id: topic },
  path: 'posts',
  type: 'Post',
  id,
});

describe('an inverse', () => {
  it('is filled in whichever entity comes first', () => {
    const writes = [
      { Post: { id: 1, topic: 5 } },
      { Topic: { id: 5 } },
      { Post: { id: 2, topic: 5 } },
    ];
    for (const order of permutations(writes)) {
      const app = setUp();
      order.forEach((entities) => app.merge(entities));
      expect(app.posts(5).sort()).toEqual([1, 2]);
    }
  });

  it('is filled in from a state that was saved, and within one guess', () => {
    const first = setUp();
    first.merge({ Topic: { id: 5, posts: [1] } });
    const app = setUp({ preloaded: roundTrip(first.getState()) });
    const guesses = [{ Post: [{ id: 1 }, { id: 2, topic: 6 }] }, { Topic: { id: 6 } }];
    app.mutate({ request: 'add', optimistic: guesses.map(app.actions.merge) });
    expect([app.entity('Post', 1).topic.id, app.posts(6)]).toEqual([5, [2]]);
  });

  it('follows the request that began last, from either side', async () => {
    for (const order of permutations([0, 1, 2, 3])) {
      const app = setUp();
      const answers = [
        app.ask('Topic', { id: 1, posts: [7, { id: 8 }] }),
        app.ask('Post', { id: 7, topic: { id: 2 } }),
        app.ask('Topic', { id: 3, posts: [7] }),
        app.ask('Post', { id: 9, topic: 1 }),
      ];
      for (const index of order) await answers[index]();
      expect([app.posts(1), app.posts(2) ?? [], app.posts(3)]).toEqual([[8, 9], [], [7]]);
    }
  });

  it('keeps a link that an answer states beside a capped list', () => {
    const app = setUp();
    app.merge({ Topic: { id: 1, posts: [{ id: 7 }, { id: 8 }] } });
    app.receive({ shape: 'Post', data: { id: 8, topic: { id: 1, posts: [7] } } });
    expect(app.posts(1)).toEqual([7, 8]);
  });

  it('follows an insert into a list that was never fetched', () => {
    const app = setUp();
    app.merge({ Topic: { id: 1, posts: [{ id: 7 }] } });
    app.insert(inTopic(2, 7));
    app.merge({ Topic: { id: 2 } });
    expect([app.posts(1), app.posts(2)]).toEqual([[], [7]]);
  });

  it('keeps an edit from the side of an entity that is not cached, against a late answer', async () => {
    const app = setUp();
    app.merge({ Tag: { id: 1, topics: [] } });
    const arrive = app.ask('Tag', { id: 1, topics: [] }, 'tag');
    app.insert({ parent: { type: 'Topic', id: 5 }, path: 'tags', type: 'Tag', id: 1 });
    await arrive();
    app.merge({ Topic: { id: 5 } });
    expect(app.result('tag')).toMatchObject({ data: { topics: [{ id: 5 }] }, stale: true });
  });

  it('leaves a child stale that a list dropped, but cannot make two answers refetch each other', async () => {
    const app = setUp();
    const list = (id) => app.ask('Topic', { id: 1, posts: [{ id }] })();
    const post = () => app.ask('Post', { id: 7, topic: 1 }, 'post')();
    await post();
    await list(8);
    expect(app.result('post')).toMatchObject({ data: { topic: null }, stale: true });
    await post();
    await list(8);
    expect(app.result('post').stale).toBe(false);
  });

  it('links an entity that comes back, where that was said after its deletion', async () => {
    const app = setUp();
    app.merge({ Topic: { id: 1, posts: [{ id: 7 }, { id: 8 }] } });
    app.remove({ Post: [7, 8] });
    await app.ask('Topic', { id: 1, posts: [7] })();
    app.merge({ Post: [{ id: 7 }, { id: 8 }] });
    expect(app.posts(1)).toEqual([7]);
  });
});

describe('a cascade', () => {
  it('takes the children of a parent that was never fetched', () => {
    const app = setUp();
    app.merge({
      Post: [
        { id: 7, topic: 1 },
        { id: 8, topic: 2 },
      ],
    });
    app.remove({ Topic: 1 });
    expect([app.entity('Post', 7), app.entity('Post', 8)?.id]).toEqual([undefined, 8]);
  });

  it.each([
    ['the child', forumTypes, 'Post', { id: 7, topic: 1 }],
    ['the parent', forumTypes, 'Topic', { id: 1, posts: [{ id: 7 }] }],
    [
      'a link with no inverse',
      { Post: {}, Topic: { links: { posts: ['Post'] }, cascade: ['posts'] } },
      'Topic',
      { id: 1, posts: [{ id: 7 }] },
    ],
  ])('takes a child of which a late answer tells through %s', async (_, types, shape, data) => {
    const app = setUp({ types });
    const arrive = app.ask(shape, data);
    app.remove({ Topic: 1 });
    await arrive();
    expect(app.stats().entities).toBe(0);
  });

  it('spares a child that a later request has seen, or has seen leave', async () => {
    const app = setUp();
    const arrive = app.ask(
      ['Post'],
      [
        { id: 7, topic: 1 },
        { id: 8, topic: 2 },
      ],
    );
    await app.ask('Topic', { id: 2, posts: [] })();
    app.remove({ Topic: [1, 2] });
    await app.ask('Post', { id: 7 })();
    await arrive();
    expect([7, 8].map((id) => app.entity('Post', id)?.topic)).toEqual([null, null]);
  });

  it.each([
    ['an inverse', forumTypes],
    ['no inverse', { Post: {}, Topic: { links: { posts: ['Post'] }, cascade: ['posts'] } }],
  ])('gives back a child that a late list had dropped, with %s', async (_, types) => {
    const app = setUp({ types });
    app.merge({ Topic: { id: 1, posts: [{ id: 7 }, { id: 8 }] } });
    const [parent, posts] = [
      app.ask('Topic', { id: 1, posts: [8] }),
      app.ask(['Post'], [{ id: 7 }, { id: 8 }], 'k'),
    ];
    app.remove({ Topic: 1 });
    await parent();
    await posts();
    expect([app.ids('k'), app.result('k').stale]).toEqual([[7], true]);
  });

  it('is not mistaken for the deletion of a child, which edits under way do not undo', async () => {
    const app = setUp();
    app.merge({ Topic: [{ id: 1, posts: [{ id: 7 }] }, { id: 2 }, { id: 3 }] });
    for (const topic of [2, 3, 1]) {
      app.mutate({ request: topic, optimistic: [app.actions.merge({ Post: { id: 7, topic } })] });
    }
    app.remove({ Post: 7 });
    for (const index of [0, 1, 2]) await app.calls[index].answer(null);
    expect(app.entity('Post', 7)).toBeUndefined();
  });

  it('gives back, as stale, a child that had moved in time', async () => {
    const app = setUp();
    app.merge({ Topic: [{ id: 1, posts: [{ id: 7 }, { id: 8 }] }, { id: 2 }] });
    const arrive = app.ask(
      ['Post'],
      [
        { id: 7, topic: 2 },
        { id: 8, topic: 2 },
      ],
      'posts',
    );
    app.remove({ Topic: 1, Post: 8 });
    await arrive();
    expect([app.ids('posts'), app.posts(2), app.result('posts').stale]).toEqual([[7], [7], true]);
  });
});

describe.each([
  ['an inverse', forumTypes],
  ['no inverse', { Post: {}, Topic: { links: { posts: ['Post'] } } }],
])("an entity's list with %s, edited while its answer is on its way,", (_, types) => {
  const topicWith = (...ids) => ({ id: 1, posts: ids.map((id) => ({ id })) });

  it('shows both the answer and the edits, and is stale', async () => {
    const app = setUp({ types });
    app.merge({ Topic: topicWith(1, 2, 3), Post: { id: 9 } });
    const answers = [
      app.ask('Topic', topicWith(1, 2, 3, 4)),
      app.ask('Topic', topicWith(1, 2, 3, 4, 5), 'k'),
    ];
    app.insert(inTopic(1, 9));
    app.detach(inTopic(1, 2));
    app.move({ ...inTopic(1, 3), position: 'start' });
    for (const arrive of answers) await arrive();
    expect([app.posts(1), app.result('k').stale]).toEqual([[3, 1, 4, 5, 9], true]);
  });

  it('is fresh if the answer knows of the edit', async () => {
    const app = setUp({ types });
    app.merge({ Topic: topicWith(1), Post: { id: 9 } });
    const arrive = app.ask('Topic', topicWith(1, 2, 9), 'k');
    app.insert(inTopic(1, 9));
    await arrive();
    expect([app.posts(1), app.result('k').stale]).toEqual([[1, 2, 9], false]);
  });

  it.each([
    ['the list', { Topic: { id: 1 } }],
    ['the entity', {}],
  ])('is shown, and stale, if %s was not cached yet', async (_, cached) => {
    const app = setUp({ types });
    app.merge({ ...cached, Post: { id: 9 } });
    const arrive = app.ask('Topic', topicWith(1, 2), 'k');
    app.insert(inTopic(1, 9));
    await arrive();
    expect([app.posts(1).filter((id) => id < 9), app.result('k').stale]).toEqual([[1, 2], true]);
  });
});
