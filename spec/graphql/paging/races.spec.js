import { tempId } from 'redux-strata';
import { describe, expect, it } from 'vitest';
import { createApp, tick } from '../support/app.js';

describe.each([
  ['list', '{ id title }', (data) => data.list, (post) => post],
  ['feed', '{ edges { node { id title } } }', (data) => data.feed.edges, (node) => ({ node })],
])('the last rows of %s, which overlap the first', (field, selection, itemsOf, toItem) => {
  const LAST = `{ ${field}(last: 4) ${selection} }`;

  function createPost(variables, post, data) {
    itemsOf(data).unshift(toItem(post ?? { id: tempId(), ...variables }));
    return data;
  }
  const create = ({ client }) => client.mutate('createPost', { variables: { title: 'New' } });
  const refetch = (_, first) => first.current.refetch();

  it.each([
    ['a post is created while each answer is on its way', [create, create, create]],
    ['a post is created, and then the first rows are fetched again', [create, refetch]],
  ])('arrive though %s', async (_, changes) => {
    const app = createApp();
    const { server } = app;
    const first = app.mount(`{ ${field}(first: 2) ${selection} }`, {
      mutationHandlers: { createPost },
    });
    await tick();
    server.hold();
    const last = app.mount(LAST);
    await tick();

    for (const change of changes) {
      const [overtaken] = server.held.splice(0);
      await overtaken.run();
      server.hold(false);
      await change(app, first);
      server.hold();
      await overtaken.answer();
    }
    expect(last.current.error).toBeUndefined();
    await server.held.shift().answer();

    const { data } = await server.execute({ query: LAST });
    expect(last.current).toMatchObject({ status: 'complete', stale: false, data });
    expect(server.held).toEqual([]);
  });
});

it('renews a whole list once when its first and last rows are fetched again in one request', async () => {
  const { mount, server } = createApp();
  const views = ['first: 9', 'last: 1'].map((page) =>
    mount(`{ feed(${page}) { nodes { title } } }`),
  );
  await tick();
  server.requests.length = 0;
  await Promise.all(views.map(({ current }) => current.refetch()));
  await tick();
  expect(views.map(({ current }) => current.stale)).toEqual([false, false]);
  expect(server.requests).toHaveLength(1);
});
