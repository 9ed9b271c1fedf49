// @vitest-environment happy-dom
import { Suspense, version } from 'react';
import { createSelectors } from 'redux-strata';
import { useFragment, useQuery } from 'redux-strata/react';
import { expect, it } from 'vitest';
import { cache, createApp, hooks, inAct, issues, KEEP_UNUSED, makeIssues } from './support/app';
import { POSTS } from './support/blog';
import { cache as graphqlCache, createGraphQLApp } from './support/graphqlApp';

it.runIf(process.env.REACT_VERSION)('runs on the React that the configuration names', () => {
  expect(version.split('.', 2).join('.')).toBe(process.env.REACT_VERSION);
});

async function withIssues() {
  const app = createApp();
  app.dispatch(cache.actions.receive({ key: 'issues', shape: ['Issue'], data: makeIssues(1) }));
  return [app, cache];
}

async function withPosts() {
  const app = createGraphQLApp();
  app.client.fetch(POSTS);
  await app.serve();
  return [app, graphqlCache];
}

const never = new Promise(() => {});
function Waiting() {
  throw never;
}

it.each([
  ['useResult', withIssues, () => hooks.useResult(issues)],
  ['useEntity', withIssues, () => hooks.useEntity('Issue', 0)],
  ['useList', withIssues, () => hooks.useList('Issue')],
  ['useQuery', withPosts, () => useQuery(POSTS)],
  ['useFragment', withPosts, () => useFragment('fragment Row on Post { title }', '0')],
])('%s keeps its data behind a fallback, until it unmounts there', async (_, setUp, useRead) => {
  const [app, own] = await setUp();
  const count = () => createSelectors(own).selectStats(app.store.getState()).entities;
  const Reader = () => (useRead(), 'Shown');
  const page = (sibling) => (
    <Suspense fallback="Waiting">
      <Reader />
      {sibling}
    </Suspense>
  );
  const { container, rerender } = await app.render(page());
  await inAct(() => rerender(page(<Waiting />)));
  await app.advance(3 * KEEP_UNUSED);
  expect(container.textContent).toBe('Waiting');
  expect(count()).toBeGreaterThan(0);

  await inAct(() => rerender(<p />));
  await app.advance(3 * KEEP_UNUSED);
  expect(count()).toBe(0);
});
