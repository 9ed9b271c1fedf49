// @vitest-environment happy-dom
import fc from 'fast-check';
import { withEntities, withTtl } from 'redux-strata';
import { expect, it } from 'vitest';
import { cache, createApp, selectors } from './support/app.js';

const id = fc.integer({ min: 1, max: 3 });
const steps = fc.array(
  fc.record({
    kind: fc.constantFrom(
      ...['getPosts', 'getPost', 'getUser', 'editPost', 'editPost', 'deletePost', 'patch'],
      ...['serve', 'serve', 'answer', 'answer', 'answer', 'refuse', 'evict', 'sweep'],
    ),
    id,
    pick: fc.nat(5),
  }),
  { minLength: 15, maxLength: 40 },
);

/** It acts on a request at any time between its sending and its answer. */
function createServer() {
  const posts = new Map([1, 2, 3].map((id) => [id, { id, title: 'Start', by: 7 + (id % 2) }]));
  const nested = (post) => post && { ...post, author: { id: post.by } };
  return {
    getPosts: () => ({ items: [...posts.values()].map(nested) }),
    getPost: (id) => nested(posts.get(id)) ?? null,
    getUser: (id) => ({ id, posts: [...posts.values()].filter(({ by }) => by === id).map(nested) }),
    editPost: (edit) =>
      nested(posts.has(edit.id) && Object.assign(posts.get(edit.id), edit)) || null,
    deletePost: (id) => (posts.delete(id), null),
  };
}

const postsIn = (data) => data?.items ?? data?.posts ?? (data ? [data] : []);

it('shows one truth in all entries, whatever the order of answers', async () => {
  const selectPost = selectors.makeEntitySelector('Post', { include: {} });

  async function run(script) {
    const enhancers = (ours) => [withEntities(cache), withTtl(cache, { keepUnused: 5 }), ours];
    const { api, store, send, stats } = createApp({ enhancers });
    const server = createServer();
    const answers = new Map();
    const refused = new Set();
    const entries = () => Object.entries(store.getState().api.queries);
    const fetch = (name, arg) =>
      store.dispatch(api.endpoints[name].initiate(arg, { forceRefetch: true }));
    function serve(attempt) {
      const { name, arg } = attempt.request;
      if (!answers.has(attempt)) answers.set(attempt, server[name](arg));
      return answers.get(attempt);
    }
    async function answerAll() {
      await new Promise(setImmediate);
      for (const attempt of send.open) await attempt.resolve(serve(attempt));
    }

    for (const [time, { kind, id, pick }] of script.entries()) {
      const attempt = send.open[pick % send.open.length];
      const [queryCacheKey] = entries()[pick] ?? [];
      const mark = (draft) => void (draft && (draft.mark = time));
      const actions = {
        getPosts: () => fetch(kind, id % 2),
        getPost: () => fetch(kind, id),
        getUser: () => fetch(kind, 7 + (id % 2)),
        editPost: () =>
          store.dispatch(api.endpoints.editPost.initiate({ id, title: `At ${time}` })),
        deletePost: () => store.dispatch(api.endpoints.deletePost.initiate(id)),
        patch: () => store.dispatch(api.util.updateQueryData('getPost', id, mark)),
        serve: () => attempt && serve(attempt),
        answer: () => attempt?.resolve(serve(attempt)),
        refuse() {
          if (!attempt || answers.has(attempt)) return;
          refused.add(attempt.request.arg.title ?? 'None');
          attempt.reject({ status: 422 });
        },
        evict: () =>
          queryCacheKey && store.dispatch(api.internalActions.removeQueryResult({ queryCacheKey })),
        sweep: () => store.dispatch(cache.actions.sweep(time)),
      };
      actions[kind]();
      await new Promise(setImmediate);

      for (const shown of entries().flatMap(([, { data }]) => postsIn(data))) {
        const { author, ...fields } = shown;
        const { author: by, ...cached } = selectPost(store.getState(), shown.id);
        expect(fields).toEqual(cached);
        expect(refused).not.toContain(shown.title);
      }
    }

    await answerAll();
    for (const [, { endpointName, originalArgs }] of entries()) fetch(endpointName, originalArgs);
    await answerAll();
    for (const [, { endpointName, originalArgs, data }] of entries()) {
      expect(postsIn(data)).toMatchObject(postsIn(server[endpointName](originalArgs)));
    }
    expect(stats().pending).toBe(0);
    store.dispatch(api.util.resetApiState());
  }

  await fc.assert(fc.asyncProperty(steps, run), {
    seed: 15,
    numRuns: Number(process.env.SIMULATION_RUNS ?? 40),
  });
});
