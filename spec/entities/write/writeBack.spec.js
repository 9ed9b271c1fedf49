import { describe, expect, it } from 'vitest';
import { forumTypes } from '../../support/forum';
import { liveTracker } from '../../support/tracker';
import { expectRefusal, roundTrip } from '../../support/values';

/** Tags join the topics into one chain, far longer than data may nest. */
function setUp() {
  const app = liveTracker({ types: forumTypes });
  const topicOf = (_, id) => ({ id, posts: [{ id }], tags: [{ id, name: 'Old' }, { id: id + 1 }] });
  app.merge({ Topic: Array.from({ length: 300 }, topicOf) });
  return { ...app, topic: app.entity('Topic', 0) };
}

describe('an entity from a selector', () => {
  it('can be written back with changes at any depth, in an action that is JSON', () => {
    const { topic, ...app } = setUp();
    const tags = [{ ...topic.tags[0], name: 'New' }, topic.tags[1]];
    app.dispatch(
      roundTrip(app.actions.merge({ Topic: { ...topic, title: 'New', tags, posts: [] } })),
    );
    expect(app.entity('Topic', 0)).toMatchObject({ title: 'New', posts: [] });
    expect([app.entity('Tag', 0).name, app.entity('Post', 0).topic]).toEqual(['New', null]);
  });

  it('can be given another parent from a selector', () => {
    const { topic, ...app } = setUp();
    app.merge({ Post: { ...topic.posts[0], topic: app.entity('Topic', 1) } });
    const posts = (id) => app.entity('Topic', id).posts.map((post) => post.id);
    expect([posts(0), posts(1)]).toEqual([[], [1, 0]]);
  });

  it('can be the data of a result', () => {
    const { topic, ...app } = setUp();
    app.receive({ key: 'k', shape: { items: ['Topic'] }, data: { items: [topic], total: 1 } });
    expect([app.result('k').data.items[0].id, app.result('k').data.total]).toEqual([0, 1]);
  });

  it('undoes a deletion, and its cascade', () => {
    const { topic, ...app } = setUp();
    app.remove({ Topic: 0 });
    app.merge({ Topic: topic });
    expect(app.entity('Post', 0).topic.tags.map(({ id }) => id)).toEqual([0, 1]);
    expect(app.entity('Tag', 0).topics.map(({ id }) => id)).toEqual([0]);
  });

  it('can be a guess, which leaves alone what only came along', async () => {
    const { topic, ...app } = setUp();
    app.mutate({
      request: 'save',
      optimistic: [app.actions.merge({ Topic: { ...topic, title: 'New' } })],
    });
    expect([app.entity('Topic', 0).title, app.isPending('Topic', 9)]).toEqual(['New', false]);
    expect(JSON.stringify(app.getState().cache.pending)).not.toContain('Topic:9');
    app.merge({ Tag: { id: 0, name: 'Pushed' } });
    await app.calls[0].answer(null);
    expect([app.entity('Topic', 0).title, app.entity('Tag', 0).name]).toEqual(['New', 'Pushed']);
  });

  it('does not confirm the guesses that it shows of other entities', async () => {
    const app = setUp();
    app.mutate({
      request: 'save',
      optimistic: [app.actions.merge({ Tag: { id: 5, name: 'Guess' } })],
    });
    app.merge({ Topic: { ...app.entity('Topic', 0), title: 'New' } });
    await app.calls[0].refuse({ status: 400 });
    expect(app.entity('Tag', 5).name).toBe('Old');
  });
});

it('takes a cycle of new entities, also where ids come from links', () => {
  const types = {
    Team: { links: { seats: ['Seat'] } },
    Seat: { id: ({ team, number }) => `${team.id}-${number}`, links: { team: 'Team' } },
  };
  const app = liveTracker({ types });
  const team = { id: 'a', seats: [] };
  team.seats.push({ team, number: 1 });
  app.merge({ Team: team });
  expect(app.entity('Seat', 'a-1').team.seats).toHaveLength(1);
});

describe("a union's link that a view gives as an id", () => {
  function setUpPets() {
    const types = { Cat: {}, Dog: {}, User: { links: { pets: ['Cat|Dog'], best: 'Cat|Dog' } } };
    const app = liveTracker({ types });
    const [cat, dog] = ['Cat', 'Dog'].map((__typename) => ({ __typename, id: 1 }));
    app.merge({ User: { id: 1, pets: [cat, dog], best: dog }, Cat: { id: 2 } });
    return { app, cat, dog };
  }

  it('keeps its type when it is written back', () => {
    const { app, cat, dog } = setUpPets();
    const view = app.selectors.makeEntitySelector('User', { include: {} })(app.getState(), 1);
    app.merge({ User: { ...view, pets: [...view.pets, 2] } });
    expect(app.entity('User', 1)).toEqual({ id: 1, pets: [cat, dog, { id: 2 }], best: dog });
  });

  it('is refused where it could mean either type, or comes from a server', () => {
    const { app } = setUpPets();
    expectRefusal(() => app.merge({ User: { id: 2, best: 1 } }), 'shape-mismatch', 'which type');
    const push = { shape: 'User', data: { id: 1, best: 2 } };
    expectRefusal(() => app.receive(push), 'shape-mismatch', 'which type');
  });
});
