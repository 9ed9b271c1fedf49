import { buildSchema } from 'graphql';
import { httpTransport, persistedTransport } from 'redux-strata/graphql';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { network } from '../../persist/support/app.js';
import { createApp } from '../support/app.js';
import { startHttpServer, startScriptedServer } from '../support/servers.js';

afterEach(() => vi.unstubAllGlobals());

const backend = {
  schema: buildSchema(`
    scalar Upload
    type Query { ping: Int }
    type Mutation { save(tags: [String], files: [Upload]): Int }
    type Subscription { saved(tags: [String]): Int }`),
  rootValue: { ping: 1 },
};
const saved = { body: { data: { save: 1 } } };

describe.each([httpTransport, persistedTransport])('$name', (transport) => {
  it("lets the app's headers win over its own, and drop them", async () => {
    const { url, requests } = await startScriptedServer(saved);
    const headers = { 'Content-Type': 'application/json; v=2', accept: null };
    await transport(url, { headers })({ query: '{ ping }' });
    expect(requests[0].headers).toMatchObject({
      'content-type': 'application/json; v=2',
      accept: '*/*',
    });
  });

  it('needs no Request or Response beside its own fetch', async () => {
    const { url } = await startHttpServer(backend);
    const send = transport(`${url}?v=1`, { fetch });
    for (const name of ['fetch', 'Request', 'Response']) vi.stubGlobal(name, undefined);
    expect(await send({ query: '{ ping }' })).toEqual({ data: { ping: 1 } });
  });

  it('repeats an upload byte for byte', async () => {
    const answers = [{ status: 502 }, saved];
    const { url, requests } = await startScriptedServer(() => answers.shift());
    const options = { httpTransport: transport(url, { idempotent: true }) };
    const { client, clock } = createApp({ backend, client: options });
    const variables = { files: [new File(['meow'], 'cat.png')] };
    const reply = client.mutate('save', { variables, retry: {}, timeout: Infinity });
    await vi.waitFor(async () => (await clock.advance(250), expect(answers).toEqual([])), 10_000);
    expect((await reply).data).toEqual({ save: 1 });
    expect(`${requests[1].bytes}`).toBe(`${requests[0].bytes}`);
    const form = await new Response(requests[1].bytes, requests[1]).formData();
    expect(await form.get('0').text()).toBe('meow');
  });
});

describe('variables are copied at the call', () => {
  it("of a mutation, and so are an input's files", async () => {
    const chosen = [new File(['meow'], 'cat.png')];
    class FileList {
      [Symbol.iterator] = () => chosen.values();
    }
    vi.stubGlobal('FileList', FileList);
    const online = network(false);
    const httpTransport = vi.fn(async () => saved.body);
    const { client } = createApp({ backend, transport: { online }, client: { httpTransport } });
    const variables = { tags: ['a'], files: new FileList() };
    const reply = client.mutate('save', { variables });
    variables.tags.push('b');
    const file = chosen.pop();
    await online.set(true);
    await reply;
    const { tags, files } = httpTransport.mock.calls[0][0].variables;
    expect([tags, [...files]]).toEqual([['a'], [file]]);
  });

  it('of a subscription, which its client sends again on each connection', () => {
    const subscribe = vi.fn(() => () => {});
    const { client } = createApp({ backend, client: { subscriptionClient: { subscribe } } });
    const variables = { tags: ['a'] };
    client.subscribe('subscription ($tags: [String]) { saved(tags: $tags) }', { variables });
    variables.tags.push('b');
    expect(subscribe.mock.calls[0][0].variables).toEqual({ tags: ['a'] });
  });
});
