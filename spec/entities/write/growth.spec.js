import { expect, it, onTestFinished, vi } from 'vitest';
import { legacy_createStore as createStore } from 'redux';
import { defineCache, enhance, withEntities } from 'redux-strata';
import { forumTypes } from '../../support/forum';

const times = (length, make) => Array.from({ length }, (_, id) => make(id));

function setUp(types) {
  const cache = defineCache({ types });
  const { dispatch } = createStore(enhance((state = {}) => state, withEntities(cache)));
  return (name, payload) => dispatch(cache.actions[name](payload));
}

/** How often `run` reads a record's fields or puts something in a set. */
function countSteps(run) {
  const spies = [vi.spyOn(Object, 'hasOwn'), vi.spyOn(Set.prototype, 'add')];
  onTestFinished(() => vi.restoreAllMocks());
  run();
  const steps = spies.reduce((sum, spy) => sum + spy.mock.calls.length, 0);
  vi.restoreAllMocks();
  return steps;
}

it('takes steps in proportion to the children that name one parent', () => {
  const [few, many] = [100, 400].map((size) => {
    const write = setUp(forumTypes);
    write('merge', { Topic: { id: 1 } });
    return countSteps(() => write('merge', { Post: times(size, (id) => ({ id, topic: 1 })) }));
  });
  expect(many).toBeLessThan(5 * few);
});

it.each(['insert', 'move', 'detach'])('makes no set of a long list for one %s', (name) => {
  const [short, long] = [100, 1000].map((size) => {
    const write = setUp(forumTypes);
    write('merge', {
      Topic: { id: 1, posts: times(size, (id) => ({ id })) },
      Post: { id: 'new', topic: null },
    });
    const list = { parent: { type: 'Topic', id: 1 }, path: 'posts', type: 'Post' };
    return countSteps(() =>
      write(name, { ...list, id: name === 'insert' ? 'new' : 0, position: size / 2 }),
    );
  });
  expect(long).toBe(short);
});

it('brings a deleted entity back without a look at the records that never linked to it', () => {
  const [small, large] = [100, 1000].map((size) => {
    let looks = 0;
    // Whoever walks the links of a Note asks which type its embedded object has.
    const types = { Cat: {}, Dog: {}, Note: { links: { about: 'Cat|Dog' } } };
    const cache = defineCache({ types, typeOf: () => (looks++, 'Cat') });
    const { dispatch } = createStore(enhance((state = {}) => state, withEntities(cache)));
    const { merge, remove } = cache.actions;
    dispatch(merge({ Note: times(size, (id) => ({ id, about: {} })) }));
    const revive = () => [remove({ Dog: 1 }), merge({ Dog: { id: 1 } })].forEach(dispatch);
    revive();
    looks = 0;
    revive();
    return looks;
  });
  expect(large).toBe(small);
});
