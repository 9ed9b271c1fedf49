// @vitest-environment happy-dom
import {
  DataFetcher,
  DataHandlers,
  Mutation,
  QUERY_PROGRESS_FAILED,
  QUERY_PROGRESS_NOT_STARTED,
  QUERY_PROGRESS_PENDING,
  QUERY_PROGRESS_SUCCEED,
} from 'redux-strata/react';
import { describe, expect, it, vi } from 'vitest';
import { inAct } from './support/app';
import { POST, POSTS, RENAME } from './support/blog';
import { inDevelopment } from '../support/development';
import { cache, createGraphQLApp } from './support/graphqlApp';

async function mount(hoc, own) {
  const app = createGraphQLApp();
  const renders = [];
  const Container = hoc((props) => void renders.push(props));
  const { rerender } = await app.render(<Container {...own} />);
  const update = (next) => inAct(() => rerender(<Container {...next} />));
  return { app, renders, update, props: () => renders.at(-1) };
}

const postNeeds = ({ id }) => (id == null ? null : { query: POST, variables: { id } });

describe('DataFetcher', () => {
  it('passes one prop per root field, beside its own', async () => {
    const hoc = DataFetcher({ mapPropsToNeeds: () => '{ posts { id } top: post(id: 1) { id } }' });
    const { app, props } = await mount(hoc, { theme: 'dark' });
    expect(props()).toMatchObject({ posts: [], queryProgress: QUERY_PROGRESS_PENDING });
    await app.serve();
    expect(props()).toEqual({
      theme: 'dark',
      posts: [{ id: '0' }, { id: '1' }],
      top: { id: '1' },
      queryProgress: QUERY_PROGRESS_SUCCEED,
      refetch: expect.any(Function),
    });
  });

  it('waits while its needs are null, under the name given for its progress', async () => {
    const hoc = DataFetcher({ mapPropsToNeeds: postNeeds, queryProgressPropName: 'progress' });
    const { app, props, update } = await mount(hoc);
    expect([props().progress, app.send.sent]).toEqual([QUERY_PROGRESS_NOT_STARTED, []]);
    await update({ id: 1 });
    await app.serve();
    expect(props().post.title).toBe('Post 1');
  });

  it('passes a failure, and recovers through refetch', async () => {
    const { app, props } = await mount(DataFetcher({ mapPropsToNeeds: () => POSTS }));
    await app.refuse({ status: 401 });
    expect(props().queryProgress).toBe(QUERY_PROGRESS_FAILED);
    expect(props().queryError.status).toBe(401);
    await inAct(() => void props().refetch());
    await app.serve();
    expect(props().queryProgress).toBe(QUERY_PROGRESS_SUCCEED);
  });

  it('fetches again, once, for each change that shouldRefetch picks', async () => {
    const shouldRefetch = (props, prevProps) => props.day > prevProps.day;
    const hoc = DataFetcher({ mapPropsToNeeds: postNeeds, shouldRefetch });
    const { app, props, update } = await mount(hoc, { id: 0, day: 2 });
    await app.serve();
    await update({ id: 0, day: 1 });
    expect(app.send.sent).toHaveLength(1);
    app.posts[0].title = 'Newer';
    await update({ id: 0, day: 3 });
    await app.serve();
    expect(props().post.title).toBe('Newer');
    await update({ id: 1, day: 4 });
    await app.serve();
    expect(app.send.sent).toHaveLength(3);
  });

  it('keeps the props of mapCacheToProps live, and renders for nothing else', async () => {
    const hoc = DataFetcher({
      mapPropsToNeeds: postNeeds,
      mapCacheToProps: (cached, { other }, { post }) => ({
        heading: `${post?.title}, ${cached.entity('Post', other)?.title}`,
        all: cached.list('Post'),
      }),
    });
    const { app, props, renders, update } = await mount(hoc, { id: 0, other: 9 });
    await app.serve();
    app.dispatch(cache.actions.merge({ Post: { id: '9', title: 'Pushed' } }));
    expect([props().heading, props().all.length]).toEqual(['Post 0, Pushed', 2]);
    const { length } = renders;
    await app.advance(5000);
    await update({ id: 0, other: 9 });
    expect(renders).toHaveLength(length);
  });

  it('refuses options that it does not know, or no needs', () => {
    if (inDevelopment)
      expect(() => DataFetcher({ mapPropsToNeed: postNeeds })).toThrow(
        'no option "mapPropsToNeed"',
      );
    expect(() => DataFetcher({})).toThrow('mapPropsToNeeds must be a function');
  });
});

describe('DataHandlers', () => {
  async function mountEditor() {
    const listeners = { onCompleted: vi.fn(), onError: vi.fn() };
    const handlers = DataHandlers({
      mapMutationsToProps: ({ id }) => ({
        rename: (title) =>
          new Mutation({
            mutationQL: RENAME,
            variables: { id, title },
            optimisticResponse: { rename: { id, title: 'Guess' } },
            ...listeners,
          }),
        broken: () => RENAME,
      }),
    });
    const fetcher = DataFetcher({ mapPropsToNeeds: postNeeds });
    const view = await mount((component) => fetcher(handlers(component)), { id: '0' });
    await view.app.serve();
    const rename = (title) => inAct(() => void view.props().rename(title));
    return { ...view, ...listeners, rename };
  }

  it('passes a handler, its progress and its response', async () => {
    const { app, props, rename, onCompleted, onError } = await mountEditor();
    expect(props().renameQueryProgress).toBe(QUERY_PROGRESS_NOT_STARTED);
    await rename('New');
    expect(props().post.title).toBe('Guess');
    expect(props().renameQueryProgress).toBe(QUERY_PROGRESS_PENDING);
    await app.serve();
    const response = { rename: { id: '0', title: 'New' } };
    expect(props()).toMatchObject({
      post: { title: 'New' },
      renameQueryProgress: QUERY_PROGRESS_SUCCEED,
      renameQueryResponse: response,
      brokenQueryProgress: QUERY_PROGRESS_NOT_STARTED,
    });
    expect([onCompleted.mock.calls, onError.mock.calls]).toEqual([[[response]], []]);
  });

  it('rolls a refusal back and calls onError', async () => {
    const { app, props, rename, onError } = await mountEditor();
    await rename('');
    await app.serve();
    expect(props().post.title).toBe('Post 0');
    expect(props().renameQueryProgress).toBe(QUERY_PROGRESS_FAILED);
    expect(onError.mock.calls).toMatchObject([[{ message: 'A post needs a title' }]]);
  });

  it('stays pending until its latest call ends', async () => {
    const { app, props, rename } = await mountEditor();
    await rename('One');
    await rename('Two');
    await app.serve();
    expect(props().renameQueryProgress).toBe(QUERY_PROGRESS_PENDING);
  });

  it('keeps one function for a handler, which sees the latest props', async () => {
    const { app, props, update, rename } = await mountEditor();
    const before = props().rename;
    await update({ id: '1' });
    await rename('New');
    expect(props().rename).toBe(before);
    expect(app.send.sent.at(-1).request.variables).toEqual({ id: '1', title: 'New' });
  });

  it('names a handler that returns no Mutation', async () => {
    expect((await mountEditor()).props().broken).toThrow('"broken" must return a Mutation');
  });
});
