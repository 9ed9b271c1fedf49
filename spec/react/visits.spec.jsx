// @vitest-environment happy-dom
import { StrictMode, Suspense } from 'react';
import { useQuery, useSuspenseQuery } from 'redux-strata/react';
import { describe, expect, it } from 'vitest';
import { allowConsole, Boundary, createApp, hooks, inAct, issues } from './support/app';
import { createGraphQLApp } from './support/graphqlApp';

const POSTS = '{ posts { title } }';
const rest = { create: createApp, serve: (app) => app.answer([]) };
const graphql = { create: createGraphQLApp, serve: (app) => app.serve() };

const kinds = [
  ['useResult', rest, (options) => hooks.useResult({ ...issues, ...options })],
  ['useSuspenseResult', rest, (options) => hooks.useSuspenseResult({ ...issues, ...options })],
  ['useQuery', graphql, (options) => useQuery(POSTS, options)],
  ['useSuspenseQuery', graphql, (options) => useSuspenseQuery(POSTS, options)],
];

describe.each(kinds)('%s', (_, { create, serve }, useIt) => {
  const DOWN = { status: 403, message: 'Down' };

  function setUp(options) {
    allowConsole();
    const app = create();
    const seen = [];
    function Screen() {
      const { status, error } = useIt(options);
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
    return { app, seen, visit: () => app.render(page) };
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
