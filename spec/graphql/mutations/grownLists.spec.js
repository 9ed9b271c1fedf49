import { expect, it } from 'vitest';
import { createApp, tick } from '../support/app.js';

const REPLIES = 'query ($n: Int) { post(id: 1) { votes replies(first: $n) { body } } }';

it.each([
  ['setVariables', (_, view) => (view.current.setVariables({ n: 4 }), view)],
  ['a new call', (app) => app.mount(REPLIES, { variables: { n: 4 } })],
])('a mutation by name does not ask for a list that %s has grown', async (_, grow) => {
  const app = createApp();
  const short = app.mount(REPLIES, { variables: { n: 2 } });
  await tick();
  const long = grow(app, short);
  await tick();

  const asked = app.server.requests.length;
  await app.client.mutate('addComment', { variables: { postId: 1, body: '!' } });
  await tick();
  expect(Object.values(app.server.requests[asked].variables)).not.toContain(4);
  expect(long.current.data.post.replies.map(({ body }) => body).join('')).toBe('xyz!');
});

it('remembers the step once the shorter queries have been collected', async () => {
  const { client, watch, clock, server } = createApp({ ttl: { keepUnused: 1000 } });
  let n = 2;
  watch(() => client.query(REPLIES, { variables: { n } }));
  for (n of [2, 4]) await client.fetch(REPLIES, { variables: { n } });
  for (let minute = 0; minute < 5; minute++) await clock.advance(60_000);

  const asked = server.requests.length;
  await client.mutate('addComment', { variables: { postId: 1, body: '!' } });
  expect(Object.values(server.requests[asked].variables)).not.toContain(4);
});
