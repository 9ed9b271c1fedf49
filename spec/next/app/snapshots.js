import { setTimeout as wait } from 'node:timers/promises';
import { dehydrate } from 'redux-strata/persist';
import { cache, issuesOf, makeStore } from './store';

export async function loadIssues(page, delay = 0) {
  const { store } = makeStore((id) => wait(delay, [{ id, title: `Issue ${id}` }]));
  await store.dispatch(cache.actions.load(issuesOf(page)));
  return dehydrate(cache, store.getState());
}
