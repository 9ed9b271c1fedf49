import { expect, it } from 'vitest';
import { tick } from '../support/app.js';
import { setUp } from '../support/paging.js';

const QUERY = '{ first: rows(limit: 1) { name } boat(id: 1) { name } }';

it('gives two places that select the same of an entity one row, and keeps it', async () => {
  const { mount, store, cache } = setUp();
  const view = mount(QUERY);
  await tick();
  const { first, boat } = view.current.data;
  expect(first[0]).toBe(boat);
  store.dispatch(cache.actions.invalidate());
  expect(view.current.data.boat).toBe(boat);
  await tick();
  expect(view.current.data.boat).toBe(boat);
});

it('renews a stale entity at its second place when the first now holds another', async () => {
  const { agrees, store, cache, db } = setUp();
  await agrees(QUERY);
  db.boats[0].name = 'Renamed';
  db.add(0);
  store.dispatch(cache.actions.invalidate({ type: 'Boat', id: '1' }));
  await agrees(QUERY);
});

it('tells apart two entities whose keys have the same hash', async () => {
  const { mount, store, cache, db } = setUp();
  const ids = [70087, 88724];
  ids.forEach((id, index) => db.add(id, 20 + index));
  const view = mount('{ fleet(last: 2) { nodes { name } } }');
  await tick();
  const [one, other] = view.current.data.fleet.nodes;
  expect([one.name, other.name]).toEqual(ids.map((id) => `Boat ${id}`));
  store.dispatch(cache.actions.merge({ Boat: { id: `${ids[0]}`, name: 'Renamed' } }));
  expect(view.current.data.fleet.nodes[0].name).toBe('Renamed');
  expect(view.current.data.fleet.nodes[1]).toBe(other);
});
