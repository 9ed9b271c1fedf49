import { defineEndpoints, tempId } from 'redux-strata';
import { describe, expect, it } from 'vitest';
import { createApp as createClientApp, tick } from '../../graphql/support/app';
import { actions, cache, createApp, list, network, rename } from '../../persist/support/app';

describe('a request is copied at the call', () => {
  const { save } = defineEndpoints(cache, ({ mutation }) => ({
    save: mutation({ request: (body) => ({ body }) }),
  }));

  it.each([
    ['mutate', (body) => actions.mutate({ request: { body } })],
    ['an endpoint', save],
  ])('of %s, however late it is dispatched', (_, toAction) => {
    const app = createApp();
    const bytes = new Uint8Array([1, 1]);
    const body = { tags: ['a'], seen: new Set([1]), view: new DataView(bytes.buffer, 1) };
    const action = toAction(body);
    body.tags.push('b');
    body.seen.clear();
    bytes.fill(0);
    app.dispatch(action);
    const [{ tags, seen, view }] = app.requests().map((it) => it.body);
    expect([tags, [...seen], view.getUint8(0)]).toEqual([['a'], [1], 1]);
  });
});

/** Each makes three unrelated writes while offline, and gives their error codes and how many left. */
const writers = {
  async REST(options) {
    const sent = [];
    const app = createApp({ offline: true, send: (request) => void sent.push(request) });
    app.dispatch(list('A', 'B', 'C'));
    const outcomes = [1, 2, 3].map((id) => app.dispatch(rename(id, 'New', options)));
    await app.online.set(true);
    return [(await Promise.all(outcomes)).map(({ error }) => error?.code), sent.length];
  },
  async GraphQL(options) {
    const online = network(false);
    const { client, server } = createClientApp({ transport: { online } });
    const replies = [1, 2, 3].map((id) => client.mutate('vote', { variables: { id }, ...options }));
    await online.set(true);
    return [(await Promise.all(replies)).map(({ error }) => error?.code), server.requests.length];
  },
};

describe.each(Object.keys(writers))('in %s', (name) => {
  const write = writers[name];
  const thrice = (code) => [code, code, code];

  it.each([null, false, ''])('supersedes: %j drops no write', async (supersedes) => {
    expect(await write({ supersedes })).toEqual([thrice(undefined), 3]);
  });

  it.each([[0], [['note', 1]]])('supersedes: %j is a key', async (supersedes) => {
    expect(await write({ supersedes })).toEqual([thrice(undefined), 1]);
  });

  it.each([
    [{ supersedes: { id: 1 } }, 'bad-option'],
    [{ supersedes: NaN }, 'bad-option'],
    [{ supersedes: ['note', undefined] }, 'bad-option'],
    [{ queue: { id: 1 } }, 'bad-option'],
    [{ replaces: null }, 'bad-option'],
    [{ creates: null }, 'bad-action'],
    [{ creates: [tempId(), undefined] }, 'bad-action'],
  ])('%j is refused', async (options, code) => {
    expect(await write(options)).toEqual([thrice(code), 0]);
  });
});

it('orders a write whose queue is null by what it touches', async () => {
  const app = createApp();
  app.dispatch(list('A', 'B'));
  app.dispatch(rename(1, 'First'));
  app.dispatch(rename(1, 'Second', { queue: null }));
  app.dispatch(rename(2, 'Other', { queue: null }));
  app.dispatch({ type: 'own', meta: { isOptimistic: true, queue: null } });
  await tick();
  expect(app.writes().map(({ status }) => status)).toEqual([
    'sending',
    'waiting',
    'sending',
    'sending',
  ]);
});
