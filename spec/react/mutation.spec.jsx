// @vitest-environment happy-dom
import { useMutation, useQuery } from 'redux-strata/react';
import { expect, it } from 'vitest';
import { inAct } from './support/app';
import { POSTS, RENAME } from './support/blog';
import { createGraphQLApp } from './support/graphqlApp';

async function mount(mutation) {
  const app = createGraphQLApp();
  const { result } = await app.renderHook(() => {
    const [mutate, state] = useMutation(mutation);
    return { mutate, ...state, title: useQuery(POSTS).data.posts[0]?.title };
  });
  await app.serve();
  const rename = (title) =>
    inAct(() => {
      const optimisticResponse = { rename: { id: '0', title: 'Guess' } };
      result.current.mutate({ variables: { id: '0', title }, optimisticResponse });
    });
  return { app, result, rename };
}

it.each([RENAME, 'rename'])('shows the guess, and then the answer, of %j', async (mutation) => {
  const { app, result, rename } = await mount(mutation);
  await rename('New');
  expect(result.current).toMatchObject({ title: 'Guess', status: 'loading', pending: true });
  await app.serve();
  expect(result.current).toMatchObject({ title: 'New', status: 'complete', pending: false });
  expect(result.current.data.rename.title).toBe('New');
});

it('rolls a refusal back and gives its error', async () => {
  const { app, result, rename } = await mount(RENAME);
  await rename('');
  await app.serve();
  expect(result.current).toMatchObject({ title: 'Post 0', status: 'error' });
  expect(result.current.error.message).toBe('A post needs a title');
});

it("forgets the last user's answer on a reset", async () => {
  const { app, result, rename } = await mount(RENAME);
  await rename('Private');
  await app.serve();
  await inAct(() => void app.store.dispatch(app.client.cache.actions.reset()));
  expect(result.current).toMatchObject({ status: 'idle', data: undefined });
});
