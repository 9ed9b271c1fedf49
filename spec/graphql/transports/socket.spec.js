import { buildSchema } from 'graphql';
import { socketTransport } from 'redux-strata/graphql';
import { describe, expect, it, vi } from 'vitest';
import { startScriptedServer, startSseServer, startWsServer } from '../support/servers';

const api = {
  schema: buildSchema('type Query { slow: Int, broken: Int } type Mutation { twice(n: Int): Int }'),
  rootValue: {
    slow: () => new Promise(() => {}),
    broken: () => Promise.reject(new Error('No luck.')),
    twice: ({ n }) => n * 2,
  },
};
const slow = { query: '{ slow }' };
const lost = { code: 'network', lost: true };

describe.each([
  ['graphql-ws', startWsServer],
  ['graphql-sse', startSseServer],
])('socketTransport over %s', (_, start) => {
  async function open() {
    const server = await start(api);
    return { ...server, send: socketTransport(server.connect()) };
  }

  it('gives each of several operations its own answer', async () => {
    const { send } = await open();
    const query = 'mutation ($n: Int) { twice(n: $n) }';
    const answers = await Promise.all([1, 2].map((n) => send({ query, variables: { n } })));
    expect(answers).toEqual([{ data: { twice: 2 } }, { data: { twice: 4 } }]);
  });

  it('gives field errors and request errors as answers', async () => {
    const { send } = await open();
    const partial = { data: { broken: null }, errors: [{ message: 'No luck.' }] };
    expect(await send({ query: '{ broken }' })).toMatchObject(partial);
    expect((await send({ query: '{ nope }' })).errors[0].message).toMatch('nope');
  });

  it('marks the answer as lost when the connection drops', async () => {
    const { send, requests, drop } = await open();
    const answer = send(slow);
    await vi.waitFor(() => expect(requests).toHaveLength(1));
    drop();
    await expect(answer).rejects.toMatchObject(lost);
  });

  it('stops waiting on an abort, and sends nothing after one', async () => {
    const { send, requests } = await open();
    await expect(send(slow, { signal: AbortSignal.abort() })).rejects.toMatchObject(lost);
    expect(requests).toEqual([]);
    await expect(send(slow, { signal: AbortSignal.timeout(50) })).rejects.toMatchObject(lost);
  });

  it('refuses files instead of sending them as empty objects', async () => {
    const { send } = await open();
    const request = { ...slow, variables: { file: new Blob(['a']) } };
    await expect(send(request)).rejects.toThrow(/\[bad-request\].*httpTransport/);
  });
});

describe('socketTransport', () => {
  it('tells a refused socket from a lost one', async () => {
    const { connect } = await startWsServer({ ...api, onConnect: () => false });
    const error = await socketTransport(connect())(slow).catch((thrown) => thrown);
    expect([error.code, error.status, error.lost]).toEqual(['socket-closed', 403, undefined]);
  });

  it.each([
    [1000, 0],
    [1001, 5],
  ])(
    'lets graphql-ws repeat nothing after code %i with %i retries',
    async (code, retryAttempts) => {
      const { connect, requests, close } = await startWsServer(api);
      const send = socketTransport(connect({ retryAttempts, retryWait: async () => {} }));
      const answer = send(slow);
      await vi.waitFor(() => expect(requests).toHaveLength(1));
      close(code);
      await expect(answer).rejects.toMatchObject(lost);
      expect(await send({ query: 'mutation { twice(n: 1) }' })).toEqual({ data: { twice: 2 } });
      expect(requests).toHaveLength(2);
    },
  );

  it('sends an operation that begins while an idle socket is closing', async () => {
    const send = socketTransport((await startWsServer(api)).connect());
    for (const n of [1, 2, 3]) {
      const answer = await send({ query: `mutation { twice(n: ${n}) }` });
      expect(answer).toEqual({ data: { twice: n * 2 } });
      await new Promise((resolve) => setImmediate(resolve));
    }
  });

  it('keeps the status of a refused event stream', async () => {
    const { url } = await startScriptedServer({ status: 401 });
    const send = socketTransport((await startSseServer(api)).connect({ url }));
    await expect(send(slow)).rejects.toMatchObject({ code: 'http-status', status: 401 });
  });

  it('lets go of the operation once it is answered, even with nonsense', async () => {
    const dispose = vi.fn();
    const send = socketTransport({ subscribe: (_, sink) => (sink.next('pong'), dispose) });
    await expect(send(slow)).rejects.toMatchObject({ code: 'bad-answer', body: 'pong' });
    expect(dispose).toHaveBeenCalledOnce();
  });

  it('says so when it is given no client', () => {
    expect(() => socketTransport('/graphql')).toThrow('takes a client');
  });
});
