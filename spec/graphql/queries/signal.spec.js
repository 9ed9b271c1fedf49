import { describe, expect, it } from 'vitest';
import { createApp, tick } from '../support/app.js';

const POST = '{ post(id: 1) { title } }';

function setUp() {
  const app = createApp();
  const signals = [];
  app.client.setTransport(
    (request, { signal }) => (signals.push(signal), app.server.transport(request)),
  );
  app.server.hold();
  const controller = new AbortController();
  const view = app.mount(POST, { signal: controller.signal });
  return { ...app, signals, controller, view };
}

it('a query refuses a controller in place of its signal', async () => {
  const { client } = createApp();
  const options = { signal: new AbortController() };
  for (const { error } of [client.query(POST, options), await client.fetch(POST, options)])
    expect(error).toMatchObject({
      code: 'bad-option',
      message: expect.stringContaining('AbortSignal'),
    });
});

describe('a watched query whose signal aborts', () => {
  it('ends its request, is idle, and fetches again only when told to', async () => {
    const { server, store, cache, signals, controller, view } = setUp();
    await tick();
    controller.abort();
    await server.held[0].answer();
    store.dispatch(cache.actions.invalidate());
    await tick();
    expect(signals.map(({ aborted }) => aborted)).toEqual([true]);
    expect(view.current).toMatchObject({
      status: 'idle',
      error: undefined,
      data: { post: { title: null } },
    });

    server.hold(false);
    await view.current.refetch();
    expect(view.current).toMatchObject({ status: 'complete', data: { post: { title: 'Post 1' } } });
  });

  it('sends nothing if that is in the same tick', async () => {
    const { server, controller, view } = setUp();
    controller.abort();
    await tick();
    expect([server.requests, view.current.status]).toEqual([[], 'idle']);
  });

  it.each([
    ['no signal', undefined],
    ['another signal', new AbortController().signal],
  ])('leaves the request to a caller with %s', async (_, signal) => {
    const { server, mount, signals, controller } = setUp();
    await tick();
    const other = mount(POST, { signal });
    controller.abort();
    await server.held[0].answer();
    expect([signals.map(({ aborted }) => aborted), other.current.status]).toEqual([
      [false],
      'complete',
    ]);
  });
});
