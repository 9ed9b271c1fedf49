import { defineCache, tempId } from 'redux-strata';
import { expect } from 'vitest';
import { createApp } from '../../persist/support/app';
import { itHoldsForSeeds } from '../simulation/seeds';

const cache = defineCache({ types: { Post: { id: 'slug' }, Issue: {} } });
const { insert, merge, mutate, receive } = cache.actions;

/** A server on which each new title gives its post a new slug. */
function createServer() {
  const posts = [];
  let slugs = 0;
  function handle({ url, body }) {
    const [, , slug] = url.split('/');
    const post = slug ? posts.find((it) => it.slug === slug) : posts[posts.push({}) - 1];
    expect(post, `a post at ${url}`).toBeDefined();
    return { ...Object.assign(post, body, body.title && { slug: `s${++slugs}` }) };
  }
  return { posts, handle };
}

function edit(slug, body, options) {
  const optimistic = [merge({ Post: { slug, ...body } })];
  return mutate({ request: { url: `/posts/${slug}`, body }, optimistic, ...options });
}

function create(body) {
  const slug = tempId();
  const optimistic = [
    merge({ Post: { slug, ...body } }),
    insert({ key: 'posts', type: 'Post', id: slug }),
  ];
  return mutate({ request: { url: '/posts', body }, optimistic, shape: 'Post', creates: slug });
}

itHoldsForSeeds(
  'sends every write to the slug that its post has by then, and shows what the server has',
  async (random) => {
    const server = createServer();
    const app = createApp({
      cache,
      transport: { maxConcurrentWrites: 2, writeRetry: { limit: Infinity } },
    });
    const shown = () => app.result('posts').data;
    const answer = (attempt) => attempt.resolve(server.handle(attempt.request));
    const steps = [
      (step) => app.dispatch(create({ title: `t${step}`, name: step })),
      (step, { slug }) =>
        app.dispatch(edit(slug, { title: `t${step}` }, { shape: 'Post', replaces: slug })),
      (step, { slug, name }) => app.dispatch(edit(slug, { text: step }, { supersedes: `${name}` })),
      (_, { slug }) => app.dispatch(mutate({ request: { url: `/posts/${slug}/views`, body: {} } })),
      () => app.online.set(random.chance(0.7)),
      () => app.clock.advance(500),
      () => random.pick(app.writes())?.cancel(),
      () => random.pick(app.send.open)?.reject({ status: random.pick([422, 429]) }),
      ...Array(3).fill(() => app.send.open[0] && answer(random.pick(app.send.open))),
    ];

    app.dispatch(receive({ key: 'posts', shape: ['Post'], data: [] }));
    for (let step = 0; step < 60; step++) {
      const post = random.pick(shown());
      const done = (post ? random.pick(steps) : steps[0])(step, post);
      if (!done?.cancel) await done;
    }
    await app.online.set(true);
    for (let turn = 0; turn < 200 && app.writes().length > 0; turn++) {
      await (app.send.open[0] ? answer(app.send.open[0]) : app.clock.advance(5000));
    }

    const byName = (posts) => [...posts].sort((a, b) => a.name - b.name);
    expect([app.writes(), byName(shown())]).toEqual([[], byName(server.posts)]);
  },
);
