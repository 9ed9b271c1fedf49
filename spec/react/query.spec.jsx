// @vitest-environment happy-dom
import { screen } from '@testing-library/react';
import { parse } from 'graphql';
import React, { memo } from 'react';
import { useFragment, useQuery } from 'redux-strata/react';
import { describe, expect, it } from 'vitest';
import { allowConsole, createApp, inAct, KEEP_UNUSED } from './support/app';
import { POST, POSTS } from './support/blog';
import { cache, createGraphQLApp } from './support/graphqlApp';
import { createSelectors } from 'redux-strata';

const { selectStats } = createSelectors(cache);

it('has the shape of its query while it loads, and then the data', async () => {
  const app = createGraphQLApp({ count: 1 });
  const { result } = await app.renderHook(() => useQuery(parse(POSTS)));
  expect(result.current).toMatchObject({ status: 'loading', data: { posts: [] } });
  await app.serve();
  expect(result.current.status).toBe('complete');
  expect(result.current.data).toEqual({ posts: [{ id: '0', title: 'Post 0' }] });
});

it('follows its variables, and is the same object while they are equal', async () => {
  const app = createGraphQLApp();
  const { result, rerender } = await app.renderHook(
    (id) => useQuery(POST, { variables: { id } }),
    0,
  );
  await app.serve();
  const first = result.current;
  rerender(0);
  expect(result.current).toBe(first);
  await inAct(() => rerender(1));
  await app.serve();
  expect([result.current.data.post.title, app.send.sent.length]).toEqual(['Post 1', 2]);
});

it('keeps the previous data until that of new variables comes, but not past a reset', async () => {
  const app = createGraphQLApp();
  const { result, rerender } = await app.renderHook(
    (id) => useQuery(POST, { variables: { id }, keepPrevious: true }),
    0,
  );
  const shown = ({ data, status, previous } = result.current) => [
    data.post.title,
    status,
    previous,
  ];
  await app.serve();
  await inAct(() => rerender(1));
  expect(shown()).toEqual(['Post 0', 'loading', true]);
  await app.serve();
  expect(shown()).toEqual(['Post 1', 'complete', undefined]);
  await inAct(() => result.current.setVariables({ id: 2 }));
  expect(shown()).toEqual(['Post 1', 'loading', true]);
  await inAct(() => app.store.dispatch(cache.actions.reset()));
  expect(shown()).toEqual([null, 'loading', undefined]);
});

// React 18 has no Activity.
it.runIf(React.Activity)(
  'keeps its data in a hidden Activity, and fetches nothing there',
  async () => {
    const app = createGraphQLApp({ count: 1 });
    const Page = () => useQuery(POSTS).data.posts.length;
    const page = (mode) => (
      <React.Activity mode={mode}>
        <Page />
      </React.Activity>
    );
    const { rerender } = await app.render(page('visible'));
    await app.serve();
    await inAct(() => rerender(page('hidden')));
    await app.advance(KEEP_UNUSED / 2);
    await inAct(() => app.store.dispatch(cache.actions.invalidate()));
    await app.advance(3 * KEEP_UNUSED);
    expect([selectStats(app.store.getState()).entities, app.send.sent.length]).toEqual([2, 1]);
  },
);

it('sends nothing while it is skipped', async () => {
  const app = createGraphQLApp();
  const { result } = await app.renderHook(() => useQuery(POSTS, { skip: true }));
  await result.current.refetch();
  expect(result.current).toMatchObject({ status: 'idle', data: undefined });
  expect(app.send.sent).toEqual([]);
});

it('reports a failure once, and refetches when asked', async () => {
  const app = createGraphQLApp();
  const { result, rerender } = await app.renderHook(() => useQuery(POSTS));
  await app.refuse({ status: 401 });
  await inAct(rerender);
  expect(result.current).toMatchObject({ status: 'error', error: { kind: 'network' } });
  expect(app.send.sent).toHaveLength(1);
  await inAct(() => void result.current.refetch());
  expect(result.current.status).toBe('loading');
  await app.serve();
  expect(result.current).toMatchObject({ status: 'complete', error: undefined });
});

it('sorts by an inline function that sees the latest props', async () => {
  const app = createGraphQLApp();
  const { result, rerender } = await app.renderHook(
    (sign) => useQuery(POSTS, { sort: { posts: (a, b) => sign * (a.id - b.id) } }),
    1,
  );
  await app.serve();
  rerender(-1);
  expect(result.current.data.posts.map(({ id }) => id)).toEqual(['1', '0']);
});

it('sends one request under StrictMode, and holds nothing once unmounted', async () => {
  const app = createGraphQLApp();
  const Count = () => useQuery(POSTS).data.posts.length;
  const { container, unmount } = await app.render(<Count />, { reactStrictMode: true });
  await app.serve();
  await app.advance(KEEP_UNUSED * 2);
  expect(container.textContent).toBe('2');
  unmount();
  await app.advance(KEEP_UNUSED * 2);
  expect(app.send.sent).toHaveLength(1);
  expect(selectStats(app.store.getState())).toEqual({ entities: 0, results: 0, pending: 0 });
});

it('says so when the store has no client', () => {
  allowConsole();
  expect(() => createApp({ cache }).renderHook(() => useQuery(POSTS))).toThrow('[missing-client]');
});

describe('1,000 rows with a fragment each', () => {
  const ROW = 'fragment Row on Post { title }';
  const LIST = `{ posts { id ...Row } } ${ROW}`;

  async function mount() {
    const app = createGraphQLApp({ count: 1000 });
    const renders = { list: 0, rows: 0 };
    const Row = memo(function Row({ id }) {
      renders.rows++;
      return <p>{useFragment(ROW, id).title}</p>;
    });
    function List() {
      renders.list++;
      const { data } = useQuery(LIST, { select: ({ posts }) => posts.map(({ id }) => id) });
      return data.map((id) => <Row key={id} id={id} />);
    }
    await app.render(<List />);
    await app.serve();
    expect(renders.rows).toBe(1000);
    return { app, renders: Object.assign(renders, { list: 0, rows: 0 }) };
  }

  it('render one row, and not the list, when one changes', async () => {
    const { app, renders } = await mount();
    app.dispatch(cache.actions.merge({ Post: { id: '500', title: 'Changed' } }));
    expect(screen.getByText('Changed')).toBeTruthy();
    expect(renders).toEqual({ list: 0, rows: 1 });
  });

  it('render no row for an identical refetch, and dispatch nothing per row', async () => {
    const { app, renders } = await mount();
    await inAct(() => void app.client.fetch(LIST, { forceFetch: true }));
    await app.serve();
    expect(renders.rows).toBe(0);
    expect(app.actions.length).toBeLessThan(20);
  });
});
