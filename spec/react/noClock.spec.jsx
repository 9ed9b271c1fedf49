// @vitest-environment happy-dom
import { act, render } from '@testing-library/react';
import { useInsertionEffect, useState } from 'react';
import { renderToString } from 'react-dom/server';
import { Provider } from 'react-redux';
import { dehydrate } from 'redux-strata/persist';
import { Hydrate, useFragment, useMutation, useQuery, useSuspenseQuery } from 'redux-strata/react';
import { manualClock } from 'redux-strata/testing';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { cache, createApp, hooks, inAct, issues, makeIssues, TTL } from './support/app';
import { POSTS, RENAME } from './support/blog';
import { cache as graphqlCache, createGraphQLApp } from './support/graphqlApp';

/** The time on the clock of each new app. */
const START = 1_000_000;

/** Lists the calls for a time or a random number that come from the library while `isOn`. */
function spyOnChance() {
  const spy = { isOn: true, calls: [] };
  spy.watch = (owner, method) => {
    const real = owner[method].bind(owner);
    vi.spyOn(owner, method).mockImplementation((...args) => {
      const { stack } = new Error();
      const caller = stack
        .split('\n')
        .slice(2)
        .find((line) => !/spy/.test(line));
      if (spy.isOn && !/node_modules/.test(caller)) spy.calls.push(stack);
      return real(...args);
    });
  };
  spy.watch(Date, 'now');
  spy.watch(Math, 'random');
  spy.watch(crypto, 'getRandomValues');
  return spy;
}

function issuesAt(now) {
  const { store } = createApp({ server: true, clock: manualClock(now) });
  store.dispatch(cache.actions.receive({ key: 'issues', shape: ['Issue'], data: makeIssues(1) }));
  return dehydrate(cache, store.getState(), { now });
}

async function posts() {
  const app = createGraphQLApp({ server: true });
  app.client.fetch(POSTS);
  await app.serve();
  return dehydrate(graphqlCache, app.store.getState(), { now: START });
}

function Issues() {
  hooks.useEntity('Issue', 0);
  hooks.useList('Issue');
  hooks.usePending('Issue', 0);
  hooks.useRenderKey('Issue')(0);
  hooks.useWrite(() => ({}));
  hooks.useSuspenseResult(issues);
  return hooks.useResult(issues).data[0].title;
}

function Posts() {
  useFragment('fragment Row on Post { title }', '0');
  useMutation(RENAME);
  useSuspenseQuery(POSTS);
  return useQuery(POSTS).data.posts[0].title;
}

describe.each([
  ['REST', cache, createApp, () => issuesAt(START), Issues, 'Issue 0'],
  ['GraphQL', graphqlCache, createGraphQLApp, posts, Posts, 'Post 0'],
])('with %s, a render reads no clock and no random number', (_, own, create, take, Page, text) => {
  function Root({ spy, snapshot, app, server }) {
    const [{ store }] = useState(() => {
      const clock = manualClock(START);
      spy.watch(clock, 'now');
      return app ?? create({ server, clock });
    });
    return (
      <Provider store={store}>
        <End spy={spy} />
        <Hydrate cache={own} snapshot={snapshot}>
          <Page />
        </Hydrate>
      </Provider>
    );
  }
  function End({ spy }) {
    useInsertionEffect(() => void (spy.isOn = false));
  }

  it('on a server, where it makes the store and hydrates', async () => {
    const [snapshot, spy] = [await take(), spyOnChance()];
    expect(renderToString(<Root {...{ spy, snapshot }} server />)).toBe(text);
    expect(spy.calls).toEqual([]);
  });

  it.each(['makes the store', 'finds a store whose sweeper has run'])(
    'in a browser, where it %s',
    async (way) => {
      const snapshot = await take();
      const app = way === 'makes the store' ? undefined : create();
      app?.dispatch(own.actions.retain({ key: 'other' }));
      await app?.advance(100);
      const spy = spyOnChance();
      if (app) spy.watch(app.clock, 'now');
      const { container } = await inAct(() => render(<Root {...{ spy, snapshot, app }} />));
      expect([container.textContent, spy.calls]).toEqual([text, []]);
    },
  );
});

it("gives hydrated data its true age, though the server's clock is ahead", async () => {
  vi.useFakeTimers({ toFake: ['Date'], now: START });
  onTestFinished(() => vi.useRealTimers());
  const app = createApp();
  const taken = START + 100 * TTL;
  const snapshot = { ...issuesAt(taken - TTL / 2), at: taken };
  await app.render(
    <Hydrate cache={cache} snapshot={snapshot}>
      <Issues />
    </Hydrate>,
  );
  await act(() => app.clock.advance(TTL / 2 - 1000));
  expect(app.send.sent).toHaveLength(0);
  await act(() => app.clock.advance(2000));
  expect(app.send.sent).toHaveLength(1);
});
