// @vitest-environment happy-dom
import * as React from 'react';
import { useQuery, useSuspenseQuery } from 'redux-strata/react';
import { describe, expect, it } from 'vitest';
import { allowConsole, Boundary, createApp, hooks, inAct, issues } from './support/app';
import { createGraphQLApp } from './support/graphqlApp';

const { Activity, StrictMode, Suspense } = React;
const POSTS = '{ posts { title } }';
const rest = { create: createApp, serve: (app) => app.answer([]) };
const graphql = { create: createGraphQLApp, serve: (app) => app.serve() };

const kinds = [
  ['useResult', rest, (options) => hooks.useResult({ ...issues, ...options })],
  ['useSuspenseResult', rest, (options) => hooks.useSuspenseResult({ ...issues, ...options })],
  ['useQuery', graphql, (options) => useQuery(POSTS, options)],
  ['useSuspenseQuery', graphql, (options) => useSuspenseQuery(POSTS, options)],
];

describe.each(kinds)('%s', (name, { create, serve }, useIt) => {
  const DOWN = { status: 403, message: 'Down' };
  const LATER = { status: 503, retryAfter: 600_000, message: 'Later' };

  function setUp(options) {
    allowConsole();
    const app = create();
    const seen = [];
    const last = {};
    function Screen() {
      const { status, error } = Object.assign(last, useIt(options));
      seen.push(error?.message);
      return error?.message ?? status;
    }
    const page = (
      <StrictMode>
        <Boundary>
          <Suspense fallback="loading">
            <Screen />
          </Suspense>
        </Boundary>
      </StrictMode>
    );
    return { app, seen, last, page, visit: () => app.render(page) };
  }

  it.each(['before', 'after'])(
    'shows a new visit no failure that came %s the last one ended, and tries again',
    async (when) => {
      const { app, seen, visit } = setUp();
      const first = await visit();
      if (when === 'before') {
        await app.refuse(DOWN);
        await app.advance(3000);
        expect([first.container.textContent, app.send.sent.length]).toEqual(['Down', 1]);
      }
      await inAct(first.unmount);
      if (when === 'after') await app.refuse(DOWN);
      await app.advance(3000);

      seen.length = 0;
      const { container } = await visit();
      expect([container.textContent, app.send.sent.length]).toEqual(['loading', 2]);
      await serve(app);
      expect([container.textContent, seen.filter(Boolean)]).toEqual(['complete', []]);
    },
  );

  it('shows the failure of that new attempt, and rests', async () => {
    const { app, visit } = setUp();
    for (let count = 1; count <= 4; count++) {
      const { container, unmount } = await visit();
      await app.refuse(DOWN);
      await app.advance(3000);
      expect([container.textContent, app.send.sent.length]).toEqual(['Down', count]);
      await inAct(unmount);
    }
  });

  it('shows the cause of a long wait', async () => {
    const { app, visit } = setUp();
    const { container } = await visit();
    await app.refuse({ status: 429, retryAfter: 3_600_000, message: 'The quota is used up.' });
    expect([container.textContent, app.send.sent.length]).toEqual(['The quota is used up.', 1]);
  });

  it('hides the failure of an earlier refetch from a new visit', async () => {
    const { app, seen, last, visit } = setUp();
    const first = await visit();
    await serve(app);
    await inAct(() => void last.refetch());
    await app.refuse(DOWN);
    await inAct(first.unmount);
    await app.advance(2000);
    seen.length = 0;
    await visit();
    expect([app.send.sent.length, seen.filter(Boolean)]).toEqual([3, []]);
  });

  it.runIf(Activity)('tries again when an Activity shows it again', async () => {
    const { app, page, last } = setUp();
    const inMode = (mode) => <Activity mode={mode}>{page}</Activity>;
    const { rerender, container } = await app.render(inMode('visible'));
    await serve(app);
    await inAct(() => void last.refetch());
    await app.refuse(DOWN);
    await inAct(() => rerender(inMode('hidden')));
    await app.advance(5000);
    await inAct(() => rerender(inMode('visible')));
    await serve(app);
    expect([container.textContent, app.send.sent.length]).toEqual(['complete', 3]);
  });

  it('gives a new visit its own attempt during a long wait', async () => {
    const { app, seen, visit } = setUp();
    const first = await visit();
    await app.refuse(LATER);
    await inAct(first.unmount);
    await app.advance(5000);
    seen.length = 0;
    const { container } = await visit();
    await serve(app);
    expect([container.textContent, seen.filter(Boolean)]).toEqual(['complete', []]);
  });

  it.runIf(name.includes('Suspense'))('sends again on retry() during a long wait', async () => {
    const { app, visit } = setUp();
    const { container } = await visit();
    await app.refuse(LATER);
    await inAct(() => container.querySelector('button').click());
    expect([container.textContent, app.send.sent.length]).toEqual(['loading', 2]);
  });

  it('fetches on each visit with a lifetime of zero', async () => {
    const { app, visit } = setUp({ ttl: 0 });
    for (let visits = 0; visits < 4; visits++) {
      const { unmount } = await visit();
      expect(app.send.open).toHaveLength(1);
      // A REST hook that suspended asks once more as it mounts.
      for (let turn = 0; turn < 2 && app.send.open.length > 0; turn++) await serve(app);
      await app.advance(3000);
      expect(app.send.open).toHaveLength(0);
      await inAct(unmount);
    }
  });

  it('polls at its ttl', async () => {
    const { app, visit } = setUp({ ttl: 2000 });
    await visit();
    for (let polls = 0; polls < 3; polls++) {
      await serve(app);
      await app.advance(1900);
      expect(app.send.open).toHaveLength(0);
      await app.advance(200);
      expect(app.send.open).toHaveLength(1);
    }
  });
});

it('does not have two that suspend and fail slowly retry each other', async () => {
  allowConsole();
  const app = createApp();
  const Screen = ({ name }) => hooks.useSuspenseResult({ ...issues, key: name }).status;
  const { container } = await app.render(
    <Suspense fallback="loading">
      {['a', 'b'].map((name) => (
        <Boundary key={name}>
          <Screen name={name} />
        </Boundary>
      ))}
    </Suspense>,
  );
  for (let turn = 0; turn < 6 && app.send.open.length > 0; turn++) {
    await app.refuse({ status: 403, message: 'No' });
    await app.advance(3000);
  }
  expect([container.textContent, app.send.sent.length]).toEqual(['NoNo', 2]);
});

describe.each([
  ['REST', createApp, (key) => hooks.useResult({ ...issues, key, request: key })],
  ['GraphQL', createGraphQLApp, (key, transport) => useQuery(key, { transport })],
])('a %s parent that shows a spinner in place of its child', (_, create, useIt) => {
  it.each([{ status: 403 }, { status: 429, retryAfter: 600_000 }])(
    'comes to rest though two of their queries fail slowly with %j',
    async (failure) => {
      allowConsole();
      const app = create();
      // With a transport of its own, a query is not batched with the other.
      const apart = (...sent) => app.send(...sent);
      const useBoth = () => [useIt(POSTS), useIt('{ post(id: 1) { title } }', apart)];
      const Child = () => useBoth().length;
      const Parent = () => (useBoth().some((it) => it.status === 'loading') ? 'wait' : <Child />);
      await app.render(<Parent />);
      const timed = new Set();
      for (let turn = 0; turn < 300; turn++) {
        for (const sent of app.send.open.filter((it) => !timed.has(it))) {
          const delay = JSON.stringify(sent.request).includes('posts') ? 1200 : 2500;
          app.clock.schedule(() => sent.reject(failure), delay);
          timed.add(sent);
        }
        await app.advance(200);
      }
      expect(app.send.sent.length).toBeGreaterThan(1);
      expect(app.send.sent.length).toBeLessThan(10);
    },
  );
});
