import { expect, it } from 'vitest';
import { answerTo, startRequest } from 'redux-strata';
import { tracker } from '../support/tracker';

const types = {
  User: {},
  Topic: { links: { posts: ['Post'] }, inverse: { posts: 'topic' }, cascade: ['posts'] },
  Post: { links: { topic: 'Topic', author: 'User' } },
};

const by = (name) => ({ id: 1, author: { id: name } });
const list = (data, options) => ({ key: 'k', shape: ['Post'], data, ...options });

/** Dispatches `late` as the answer to a request that began before `meanwhile`. */
function overtake(app, meanwhile, late) {
  const start = app.dispatch(startRequest(app.cache, app.getState()));
  app.dispatch(meanwhile);
  app.dispatch(answerTo(start, late));
}

it.each([
  [
    'a link that lost to a later one',
    (app, { merge }) => overtake(app, merge({ Post: by('new') }), merge({ Post: by('old') })),
  ],
  [
    'a link of a deleted entity',
    (app, { merge, remove }) => overtake(app, remove({ Post: 1 }), merge({ Post: by('old') })),
  ],
  [
    'a result that came too late',
    (app, { receive }) => overtake(app, receive(list([])), receive(list([by('old')]))),
  ],
  [
    'an inverse link that was overruled',
    (app, { merge }) =>
      overtake(
        app,
        merge({ Topic: { id: 3, posts: [1] } }),
        merge({ Post: { id: 1, topic: { id: 2 } } }),
      ),
  ],
  [
    'a child that a cascade takes late',
    (app, { merge, remove }) =>
      overtake(app, remove({ Topic: 3 }), merge({ Post: { ...by('old'), topic: 3 } })),
  ],
  ['a link that one answer gives twice', (app) => app.receive(list([by('first'), by('second')]))],
  ['an action that the next one undoes', (app) => app.dispatch({ type: 'twice' })],
])('collects an entity that came with %s', (_, write) => {
  const on = { twice: () => [list([by('first')]), list([])].map(app.actions.receive) };
  const app = tracker({ types, on, ttl: { keepUnused: 100 } });
  write(app, app.actions);
  expect(app.stats().entities).toBeGreaterThan(0);
  [0, 100].forEach((now) => app.sweep(now));
  expect(app.getState().cache.records).toEqual([]);
});
