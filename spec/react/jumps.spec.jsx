// @vitest-environment happy-dom
import { act, render } from '@testing-library/react';
import { Suspense } from 'react';
import { Provider, useSelector } from 'react-redux';
import { createClient } from 'redux-strata/graphql';
import { useQuery, useSuspenseQuery } from 'redux-strata/react';
import { describe, expect, it } from 'vitest';
import { createRecordedApp, set } from '../devtools/support/recorded';
import { Boundary, cache, hooks, inAct, issues } from './support/app';
import { POSTS } from './support/blog';
import { cache as graphqlCache } from './support/graphqlApp';

const REST = [cache, (title) => [{ id: 1, title }]];
const GRAPHQL = [graphqlCache, (title) => ({ data: { posts: [{ id: '1', title }] } })];

describe.each([
  ['useResult', ...REST, () => hooks.useResult(issues).data],
  ['useSuspenseResult', ...REST, () => hooks.useSuspenseResult(issues).data],
  ['useQuery', ...GRAPHQL, () => useQuery(POSTS).data.posts],
  ['useSuspenseQuery', ...GRAPHQL, () => useSuspenseQuery(POSTS).data.posts],
  ['client.query', ...GRAPHQL, (client) => useSelector(() => client.query(POSTS)).data.posts],
])('%s under Redux DevTools', (_, own, answerOf, useRows) => {
  async function mount(page) {
    const app = createRecordedApp(own);
    const { store, send } = app;
    const client = own === graphqlCache && createClient({ store, cache: own, httpTransport: send });
    store.dispatch(set({ page }));
    const List = () => useRows(client)?.[0]?.title ?? 'Waiting';
    const Router = () => (useSelector((state) => state.page) === 'list' ? <List /> : 'Home');
    const { container } = await inAct(() =>
      render(
        <Provider store={store}>
          <Boundary>
            <Suspense fallback="Waiting">
              <Router />
            </Suspense>
          </Boundary>
        </Provider>,
      ),
    );
    const run = async (step, ms = 2000) => {
      await inAct(step);
      await act(() => app.clock.advance(ms));
      return container.textContent;
    };
    const answer = (title) => run(() => send.open[0].resolve(answerOf(title)));
    await run(() => {});
    return { ...app, run, answer };
  }

  it('shows each past state, missing and stale ones too, and sends nothing', async () => {
    const { run, answer, store, send, history, jump } = await mount('list');
    await answer('First');
    await run(() => store.dispatch(own.actions.invalidate()));
    await answer('Second');

    const before = history();
    const shown = [];
    for (const index of before.keys()) shown.push(await run(() => jump(index), 0));
    expect([...new Set(shown)]).toEqual(['Home', 'Waiting', 'First', 'Second']);
    const added = history()
      .slice(before.length)
      .filter(({ type }) => type !== 'strata/probe');
    expect([added, send.sent.length]).toEqual([[], 2]);
    expect(history().slice(0, before.length)).toEqual(before);
  });

  it('takes an answer that comes while the past is on view', async () => {
    const { run, answer, send, jump } = await mount('list');
    await run(() => jump(1));
    expect(await answer('First')).toBe('Waiting');
    expect([await run(() => jump()), send.sent.length]).toEqual(['First', 1]);
  });

  it('loads nothing for a page that a jump mounts, until the return', async () => {
    const { run, answer, store, send, now, jump } = await mount('home');
    await run(() => {
      store.dispatch(set({ page: 'list' }));
      const first = now();
      store.dispatch(set({ scroll: 1 }));
      jump(first);
    });
    expect(send.sent).toHaveLength(0);
    await run(() => jump());
    expect(await answer('First')).toBe('First');
  });
});

it('readFragment shows the past too', () => {
  const { store, now, jump } = createRecordedApp(graphqlCache);
  const client = createClient({ store, cache: graphqlCache });
  for (const title of ['First', 'Second'])
    store.dispatch(graphqlCache.actions.merge({ Post: { id: '1', title } }));
  jump(now() - 1);
  expect(client.readFragment('fragment Row on Post { title }', '1')).toEqual({ title: 'First' });
});
