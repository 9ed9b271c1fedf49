import { dehydrate, hydrate, persist } from 'redux-strata/persist';
import { describe, expect, it } from 'vitest';
import { memoryStorage } from '../../persist/support/storage.js';
import { tick } from '../support/app.js';
import { createHarbour } from '../support/harbour.js';
import { setUp } from '../support/paging.js';

const TTL = 60_000;

describe.each([
  'fleet(first: $n) { total edges { node { id name } } pageInfo { hasNextPage endCursor } }',
  'fleet(last: $n) { nodes { id name } }',
  'roster(first: $n) { nodes { id name } }',
  'list(first: $n) { id name }',
  'rows(limit: $n) { id name }',
  'office { town fleet(first: $n) { nodes { id name } } }',
  'boat(id: "1") { convoy(first: $n) { nodes { id name } } }',
])('the loaded pages of %s', (field) => {
  const query = `query ($n: Int) { ${field} }`;
  const changed = field.includes('last') ? 12 : 2;

  async function paged() {
    const backend = createHarbour();
    const create = () => setUp({ backend, ttl: {}, cache: { ttl: TTL } });
    const app = create();
    for (const n of [2, 4, 6]) await app.load(query, n);
    await app.clock.advance(10_000);
    const read = ({ client } = app) => client.query(query, { variables: { n: 6 } });

    async function navigate({ store, cache } = app) {
      const server = create();
      await server.clock.advance(10_000);
      await server.load(query, 2);
      const now = { now: server.clock.now() };
      store.dispatch(hydrate(cache, dehydrate(server.cache, server.store.getState(), now), now));
    }
    return { ...app, create, read, navigate, before: read().data };
  }

  it('stay, and cost no request, when the same first page is hydrated', async () => {
    const { navigate, read, before, server, agrees } = await paged();
    await navigate();
    expect(read()).toMatchObject({ data: before, status: 'complete', stale: false });
    await agrees(query, { n: 2 });
    expect(server.requests).toHaveLength(3);
    await agrees(query, { n: 8 });
    expect(server.requests).toHaveLength(4);
  });

  it('keep their own age', async () => {
    const { navigate, read, watch, clock, db } = await paged();
    const view = watch(read);
    await navigate();
    db.remove(changed === 2 ? 5 : 8);
    const { data } = view.current;
    await clock.advance(TTL - 5000);
    expect(view.current.data).not.toEqual(data);
  });

  it('stay as stale when the first page has changed, until they are fetched again', async () => {
    const { navigate, read, watch, before, db, expected } = await paged();
    db.remove(changed);
    await navigate();
    const view = watch(read);
    expect(view.current.stale).toBe(true);
    expect(JSON.stringify(view.current.data).match(/Boat \d+/g)).toEqual(
      JSON.stringify(before).match(/Boat \d+/g),
    );
    await tick();
    expect(view.current).toMatchObject({ data: await expected(query, { n: 6 }), stale: false });
  });

  it('come back from storage after the first page was hydrated', async () => {
    const { store, cache, create, navigate, read, before } = await paged();
    const options = { storage: memoryStorage(), locks: false };
    await persist(store, cache, options).stop();
    const reloaded = create();
    await reloaded.clock.advance(10_000);
    await navigate(reloaded);
    await persist(reloaded.store, reloaded.cache, options).ready;
    expect(read(reloaded)).toMatchObject({ data: before, status: 'complete', stale: false });
  });
});
