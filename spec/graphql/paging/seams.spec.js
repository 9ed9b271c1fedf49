import { tempId } from 'redux-strata';
import { describe, expect, it } from 'vitest';
import { createApp, tick } from '../support/app.js';
import { createHarbour } from '../support/harbour.js';

const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index);
const idsOf = ({ data }) =>
  [...JSON.stringify(data).matchAll(/"id":"(\d+)"/g)].map(([, id]) => +id);
const copy = (store) => JSON.parse(JSON.stringify(store.getState()));

describe.each([
  ['a connection', 'query ($n: Int = 3) { fleet(first: $n) { nodes { id name } } }'],
  ['a connection with no edges', 'query ($n: Int = 3) { roster(first: $n) { nodes { id name } } }'],
  ['a plain list', 'query ($n: Int = 3) { list(first: $n) { id name } }'],
  ['a list by offset', 'query ($n: Int = 3) { rows(limit: $n) { id name } }'],
])('%s that was scrolled', (_, query) => {
  function open(options) {
    const app = createApp({ backend: createHarbour(14), ttl: { keepUnused: 5000 }, ...options });
    app.db.cap = 3;
    return { ...app, view: app.mount(query) };
  }
  async function scrolled(options) {
    const app = open(options);
    for (const n of [3, 6, 9]) {
      app.view.current.setVariables({ n });
      await tick();
    }
    return app;
  }
  const shown = ({ current }) => [current.status, current.stale, idsOf(current)];

  it('keeps its step after a reload that has its count but not its rows', async () => {
    const first = open();
    first.server.hold();
    first.view.current.setVariables({ n: 9 });
    const { view } = open({ state: copy(first.store) });
    await tick();
    expect(shown(view)).toEqual(['complete', false, range(1, 9)]);
  });

  it('goes on after a reload in the middle of a refetch', async () => {
    const { view, server, store } = await scrolled();
    server.hold();
    void view.current.refetch();
    await tick();
    await server.held.shift().answer();
    expect(view.current.stale).toBe(true);
    const next = open({ state: copy(store) });
    next.db.remove(8);
    await tick();
    expect(shown(next.view)).toEqual(['complete', false, [...range(1, 7), 9, 10]]);
  });

  it('starts from its first page after a reset in the middle of a refetch', async () => {
    const { view, server, store, cache } = await scrolled();
    server.hold();
    void view.current.refetch();
    await tick();
    await server.held.shift().answer();
    server.hold(false);
    store.dispatch(cache.actions.reset());
    await server.held.shift().answer();
    expect(shown(view)).toEqual(['complete', false, range(1, 3)]);
  });

  it('is stale after a refetch that failed halfway, until the next', async () => {
    const { view, server, db } = await scrolled();
    db.remove(8);
    server.hold();
    const reply = view.current.refetch();
    await tick();
    await server.held.shift().answer();
    await server.held.shift().fail();
    expect((await reply).error.kind).toBe('network');
    expect(shown(view)).toEqual(['error', true, range(1, 9)]);
    server.hold(false);
    await view.current.refetch();
    expect(shown(view)).toEqual(['complete', false, [...range(1, 7), 9, 10]]);
  });

  it('gets back a row whose deletion is refused after the list has expired', async () => {
    const { view, client, cache, clock, db } = await scrolled({ cache: { ttl: 1000 } });
    let refuse;
    const reply = client.mutate('sink', {
      variables: { id: 5 },
      optimistic: [cache.actions.remove({ Boat: '5' })],
      transport: () => new Promise((resolve) => (refuse = resolve)),
    });
    db.boats[7].name = 'Renamed';
    await clock.advance(1500);
    await tick();
    expect(idsOf(view.current).slice(0, 8)).toEqual([1, 2, 3, 4, 6, 7, 8, 9]);
    refuse({ errors: [{ message: 'No.' }] });
    await reply;
    await tick();
    expect(shown(view)).toEqual(['complete', false, range(1, 9)]);
    expect(JSON.stringify(view.current.data)).toContain('Renamed');
  });

  it('shows a guessed row through a refetch and a further page, and loses none with it', async () => {
    const { view, client, cache } = await scrolled();
    const [, name, word] = /\{ (\w+)\((\w+)/.exec(query);
    const path = cache.fieldKey('Query', name, { [word]: 3 });
    const id = tempId();
    let refuse;
    const reply = client.mutate('mutation { sink(id: 0) }', {
      optimistic: [
        cache.actions.merge({ Boat: { id, name: 'New' } }),
        cache.actions.insert({ parent: cache.root, path, type: 'Boat', id, position: 'start' }),
      ],
      transport: () => new Promise((resolve) => (refuse = resolve)),
    });
    await view.current.refetch();
    view.current.setVariables({ n: 12 });
    await tick();
    expect(JSON.stringify(view.current.data)).toContain('New');
    expect(shown(view)).toEqual(['complete', false, range(1, 11)]);
    refuse({ errors: [{ message: 'No.' }] });
    await reply;
    await tick();
    expect(shown(view)).toEqual(['complete', false, range(1, 12)]);
  });

  it('is right after a mutation by name deletes one of its rows', async () => {
    const { view, client, cache } = await scrolled();
    const optimistic = [cache.actions.remove({ Boat: '2' })];
    await client.mutate('sink', { variables: { id: 2 }, optimistic });
    await client.mutate('rename', { variables: { id: 10, name: 'Tern' } });
    await tick();
    expect(shown(view)).toEqual(['complete', false, [1, ...range(3, 10)]]);
    expect(JSON.stringify(view.current.data)).toContain('Tern');
  });
});

it('a forced fetch keeps no row that a page cut short left out', async () => {
  const { client, db } = createApp({ backend: createHarbour() });
  const query = '{ fleet(first: 9) { nodes { id } } }';
  db.most = 3;
  await client.fetch(query);
  db.remove(8);
  expect(idsOf(await client.fetch(query, { forceFetch: true }))).toEqual([...range(1, 7), 9, 10]);
});
