// @vitest-environment happy-dom
import { StrictMode } from 'react';
import { defineEndpoints } from 'redux-strata';
import { useIsFetching, useQuery, useResult, useResults } from 'redux-strata/react';
import { describe, expect, it } from 'vitest';
import { expectRefusal } from '../support/values';
import { allowConsole, cache, createApp, inAct } from './support/app';
import { POST } from './support/blog';
import { cache as graphqlCache, createGraphQLApp } from './support/graphqlApp';

const api = defineEndpoints(cache, ({ query }) => ({
  post: query({ request: (id) => id }),
  search: query({ request: (text) => text, abortOnUnmount: true }),
  feed: query({ request: (page) => page, nextPage: (_, page) => page + 1, abortOnUnmount: true }),
}));

const abortsOf = (app) => app.send.sent.map(({ signal }) => signal.aborted);

const kinds = {
  useResult: {
    create: createApp,
    usePost: (id, options) => useResult(api.post, id, options),
    serve: (app) => app.answer('Post'),
    fetch: (app, id) => app.store.dispatch(api.post(id)),
    retain: (app, id) => app.dispatch(cache.actions.retain({ key: api.post.key(id) })),
    peek: (app, id) => api.post.select(id)(app.store.getState()),
  },
  useQuery: {
    create: createGraphQLApp,
    usePost: (id, options) => useQuery(POST, { variables: { id }, ...options }),
    serve: (app) => app.serve(),
    fetch: (app, id) => app.client.fetch(POST, { variables: { id } }),
    retain: (app, id) =>
      app.dispatch(graphqlCache.actions.retain({ key: kinds.useQuery.peek(app, id).resultKey })),
    peek: (app, id) => app.client.query(POST, { variables: { id }, localOnly: true }),
  },
};
kinds.useResults = {
  ...kinds.useResult,
  usePost: (id, options) => useResults([api.post(id, options)])[0],
};

describe.each(Object.keys(kinds))('%s', (name) => {
  const { create, usePost, serve, fetch, retain, peek } = kinds[name];
  const Post = ({ id = 0, ...options }) => usePost(id, { abortOnUnmount: true, ...options }).status;

  it('lets a request finish by default', async () => {
    const app = create();
    const { unmount } = await app.render(<Post abortOnUnmount={undefined} />);
    await inAct(unmount);
    expect(abortsOf(app)).toEqual([false]);
  });

  it('aborts for other arguments, leaves no trace, and loads again on a return', async () => {
    const app = create();
    const { container, rerender } = await app.render(<Post id={0} />);
    await inAct(() => rerender(<Post id={1} />));
    expect(abortsOf(app)).toEqual([true, false]);
    expect(peek(app, 0)).toMatchObject({ status: 'idle', error: undefined });
    await inAct(() => rerender(<Post id={0} />));
    expect([container.textContent, abortsOf(app)]).toEqual(['loading', [true, true, false]]);
    await serve(app);
    expect(container.textContent).toBe('complete');
  });

  it('aborts on an unmount, but not on that of StrictMode', async () => {
    const app = create();
    const { unmount } = await app.render(
      <StrictMode>
        <Post />
      </StrictMode>,
    );
    expect(abortsOf(app)).toEqual([false]);
    await inAct(unmount);
    await app.advance(60_000);
    expect(abortsOf(app)).toEqual([true]);
  });

  it('waits for the last reader to leave', async () => {
    const app = create();
    const first = await app.render(<Post />);
    const second = await app.render(<Post ttl={9000} />);
    await inAct(first.unmount);
    expect(abortsOf(app)).toEqual([false]);
    await inAct(second.unmount);
    expect(abortsOf(app)).toEqual([true]);
  });

  it('aborts the attempt of a visit after a failure', async () => {
    const app = create();
    await inAct(() => void fetch(app, 0));
    await app.refuse({ status: 404 });
    await app.advance(2000);
    await inAct((await app.render(<Post />)).unmount);
    expect(abortsOf(app).slice(1)).toEqual([true]);
    expect(peek(app, 0).status).not.toBe('loading');
  });

  it.each([
    ['awaited', fetch],
    ['retained', retain],
  ])('spares what is %s', async (_, want) => {
    const app = create();
    const { unmount } = await app.render(<Post />);
    await inAct(() => void want(app, 0));
    await inAct(unmount);
    expect(abortsOf(app)).toEqual([false]);
  });

  it('comes to an end under a spinner that takes the place of the reader', async () => {
    const app = create();
    const Page = () => (useIsFetching() > 0 ? 'Spinner' : <Post />);
    const { container } = await app.render(<Page />);
    await serve(app);
    expect(container.textContent).toBe('complete');
    expect(app.send.sent.length).toBeLessThan(5);
  });
});

it("follows the endpoint's option, unless the hook has its own", async () => {
  const app = createApp();
  const { unmount } = app.renderHook(() => [
    useResult(api.search, 'a'),
    useResult(api.search, 'b', { abortOnUnmount: false }),
  ]);
  await inAct(unmount);
  expect(abortsOf(app)).toEqual([true, false]);
});

it('aborts a refetch along with the request that it overtook', async () => {
  const app = createApp();
  const { result, unmount } = app.renderHook(() => useResult(api.search, 'a'));
  const [refetch] = await inAct(() => [result.current.refetch()]);
  await inAct(unmount);
  expect([abortsOf(app), (await refetch).error.code]).toEqual([[true, true], 'aborted']);
  expect(api.search.select('a')(app.store.getState()).status).toBe('idle');
});

it('aborts a further page, and keeps the earlier ones', async () => {
  const app = createApp();
  const { result, unmount } = app.renderHook(() => useResult(api.feed, 1));
  await app.answer(['a']);
  await inAct(() => void result.current.more());
  await inAct(unmount);
  expect(app.send.open).toEqual([]);
  expect(api.feed.select(1)(app.store.getState())).toMatchObject({
    data: ['a'],
    status: 'complete',
    loadingMore: false,
  });
});

it('refuses what is neither true nor false', () => {
  allowConsole();
  const render = () => createApp().renderHook(() => useResult(api.post, 1, { abortOnUnmount: 1 }));
  expectRefusal(render, 'bad-option', 'abortOnUnmount');
});
