import { expect, it } from 'vitest';
import { createCache, defineFeature, requests, restoring, transactions } from 'redux-strata/core';
import { persist } from 'redux-strata/persist';
import { memoryStorage } from '../persist/support/storage';
import { expectRefusal, flush } from '../support/values';
import { leanApp, types } from './support/app';

const voting = defineFeature('voting', {
  vote(id, { read, actions }) {
    const post = read('Post', id);
    return post && actions.merge({ Post: { id, votes: post.votes + 1 } });
  },
});

function setUp() {
  const app = leanApp([requests(), transactions(), restoring(), voting]);
  const { mutate, vote } = app.actions;
  return {
    ...app,
    votes: () => app.entity('Post', 1).votes,
    fill: () => app.dispatch(app.actions.merge({ Post: { id: 1, votes: 10 } })),
    vote: () => app.dispatch(mutate({ request: 'vote', optimistic: [vote(1)] })),
  };
}

it("adds an action of the app's own, which reads the cache", () => {
  const { dispatch, actions, fill, votes, entity } = setUp();
  fill();
  [1, 1, 2].forEach((id) => dispatch(actions.vote(id)));
  expect([votes(), entity('Post', 2)]).toEqual([12, undefined]);
});

it('runs it again as a guess when what it read changes', async () => {
  const { dispatch, actions, fill, vote, votes, send } = setUp();
  fill();
  vote();
  vote();
  dispatch(actions.merge({ Post: { id: 1, votes: 20 } }));
  expect(votes()).toBe(22);
  await send.open[0].reject({ status: 400 });
  expect(votes()).toBe(21);
});

it('shows such a guess again after a reload', async () => {
  const storage = memoryStorage();
  const open = async (app) => {
    const persistence = persist(app.store, app.cache, { storage, locks: false });
    await persistence.ready;
    return persistence;
  };
  const [first, second] = [setUp(), setUp()];
  const persistence = await open(first);
  first.fill();
  first.vote();
  await persistence.stop();
  await open(second);
  await flush();
  expect([second.votes(), second.send.open.length]).toEqual([11, 1]);
});

it.each([
  ['a name', () => defineFeature({ vote() {} })],
  ['voting.vote', () => defineFeature('voting', { vote: 1 })],
  ['"merge"', () => createCache({ types }, [defineFeature('mine', { merge() {} })])],
  ['"voting"', () => createCache({ types }, [voting, defineFeature('voting', { other() {} })])],
  ['"load"', () => createCache({ types }, [defineFeature('mine', { load() {} }), requests()])],
])('refuses a mistake, and mentions %s', (part, make) => expectRefusal(make, 'bad-option', part));
