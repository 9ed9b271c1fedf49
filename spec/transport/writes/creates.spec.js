import { defineCache, tempId } from 'redux-strata';
import { describe, expect, it } from 'vitest';
import { createApp, openApp } from '../../persist/support/app';
import { memoryStorage } from '../../persist/support/storage';

const cache = defineCache({
  types: {
    Order: { links: { lines: ['Line'], billing: 'Place', shipping: 'Place' } },
    Line: {},
    Place: {},
    Issue: {},
  },
});
const { merge, mutate, insert, receive } = cache.actions;
const temps = (count) => Array.from({ length: count }, tempId);

const place = (order, options) =>
  mutate({
    request: '/orders',
    optimistic: [merge({ Order: order })],
    shape: 'Order',
    creates: order.id,
    ...options,
  });

/** Answers the open create, and tells what a request that mentions each of `ids` then carries. */
async function fates(app, ids, answer) {
  const outcomes = ids.map((id) => app.dispatch(mutate({ request: id })));
  expect(app.send.open).toHaveLength(1);
  await app.send.open[0].resolve(answer);
  while (app.send.open[0]) await app.send.open[0].resolve(app.send.open[0].request);
  return (await Promise.all(outcomes)).map(({ data, error }) => data ?? error.code);
}

describe('several ids in creates', () => {
  function bulk(lines, options) {
    const app = createApp({ cache });
    const ids = lines.map(({ id }) => id);
    app.dispatch(receive({ key: 'lines', shape: ['Line'], data: [{ id: 1 }] }));
    const inserts = ids.map((id) => insert({ key: 'lines', type: 'Line', id }));
    const optimistic = [merge({ Line: lines }), ...inserts];
    const write = { request: 'bulk', optimistic, shape: ['Line'], creates: ids, ...options };
    return { ...app, outcome: app.dispatch(mutate(write)) };
  }

  it.each([
    ['in order', {}, [{ id: 7 }, { id: 8 }]],
    ['with no shape', { shape: undefined }, [{ id: 7 }, { id: 8 }]],
    ['even if it is left out', { creates: undefined }, [{ id: 7 }, { id: 8 }]],
    ['among entities that were there', {}, [{ id: 1 }, { id: 7 }, { id: 8 }]],
    [
      'by their values',
      {},
      [
        { id: 8, sku: 'b' },
        { id: 7, sku: 'a' },
      ],
    ],
  ])('are matched %s', async (_, options, answer) => {
    const [a, b] = temps(2);
    const app = bulk(
      [
        { id: a, sku: 'a' },
        { id: b, sku: 'b' },
      ],
      options,
    );
    expect(await fates(app, [a, b], answer)).toEqual([7, 8]);
    expect(app.result('lines').data).toEqual([{ id: 1 }, { id: 7, sku: 'a' }, { id: 8, sku: 'b' }]);
  });

  it('fail the write if the answer has too few', async () => {
    const app = bulk(temps(2).map((id) => ({ id })));
    await app.send.open[0].resolve([{ id: 7 }]);
    expect((await app.outcome).error.code).toBe('missing-id');
    expect(app.result('lines')).toMatchObject({ data: [{ id: 1 }], stale: true });
  });
});

describe('ids nested in a guess', () => {
  it('are matched by the link that holds them', async () => {
    const app = createApp({ cache });
    const [id, line, billing, shipping] = temps(4);
    app.dispatch(
      place({ id, shipping: { id: shipping }, billing: { id: billing }, lines: [{ id: line }] }),
    );
    const answer = { id: 1, billing: { id: 2 }, shipping: { id: 3 }, lines: [4] };
    expect(await fates(app, [id, billing, shipping, line], answer)).toEqual([1, 2, 3, 4]);
  });

  it('are matched as they were guessed, whatever later guesses did', async () => {
    const app = createApp({ cache });
    const [id, a, b] = temps(3);
    app.dispatch(
      place({
        id,
        lines: [
          { id: a, count: 1 },
          { id: b, count: 2 },
        ],
      }),
    );
    app.dispatch(mutate({ request: 'edit', optimistic: [merge({ Line: { id: a, count: 2 } })] }));
    const answer = {
      id: 1,
      lines: [
        { id: 10, count: 1 },
        { id: 20, count: 2 },
      ],
    };
    expect(await fates(app, [a, b], answer)).toEqual([10, 20]);
  });

  it('are matched under a parent that exists, but never with an old child', async () => {
    for (const [lines, fate] of [
      [[{ id: 5 }, { id: 6 }], 6],
      [[{ id: 5 }], 'dependency-failed'],
    ]) {
      const app = createApp({ cache });
      const line = tempId();
      app.dispatch(merge({ Order: { id: 1, lines: [{ id: 5 }] } }));
      app.dispatch(place({ id: 1, lines: [5, { id: line }] }, { creates: undefined }));
      expect(await fates(app, [line], { id: 1, lines })).toEqual([fate]);
    }
  });

  it('reach neither the server nor confirmed data if the answer leaves them out', async () => {
    const app = createApp({ cache });
    const [id, line] = temps(2);
    app.dispatch(place({ id, lines: [{ id: line }] }));
    expect(await fates(app, [id, line], { id: 1 })).toEqual([1, 'dependency-failed']);
    expect(app.selectors.makeListSelector('Line')(app.store.getState())).toEqual([]);
    expect((await app.dispatch(mutate({ request: line }))).error.code).toBe('dependency-failed');
  });

  it('can be used again by a second try at the write', async () => {
    const app = createApp({ cache });
    const [id, line] = temps(2);
    const write = place({ id, lines: [{ id: line }] });
    app.dispatch(write);
    await app.send.open[0].reject({ status: 422 });
    app.dispatch(write);
    expect(await fates(app, [line], { id: 1, lines: [{ id: 2 }] })).toEqual([2]);
  });

  it('are matched after a reload', async () => {
    const storage = memoryStorage();
    const before = await openApp({ cache, storage, offline: true });
    const [id, line] = temps(2);
    before.dispatch(place({ id, lines: [{ id: line }] }));
    await before.stop();
    const app = await openApp({ cache, storage });
    expect(await fates(app, [line], { id: 1, lines: [{ id: 2 }] })).toEqual([2]);
  });
});

it.each([
  ['echoes it', (id) => ({ id })],
  ['says nothing', () => null],
])('keeps an id that the client chose, when the server %s', async (_, answerFor) => {
  const app = createApp({ cache });
  const id = tempId();
  app.dispatch(place({ id, note: 'mine' }, { creates: undefined, request: `/orders/${id}` }));
  expect(await fates(app, [id], answerFor(id))).toEqual([id]);
  expect(app.selectors.makeEntitySelector('Order')(app.store.getState(), id).note).toBe('mine');
});

it('takes the id from Location, and gives a sender that reports none empty headers', async () => {
  const app = createApp({ cache });
  const id = tempId();
  const transform = (_, { headers }) => ({ id: headers.get('location')?.split('/').pop() });
  const outcome = app.dispatch(place({ id: tempId() }, { transform }));
  await app.send.open[0].resolve(null);
  expect((await outcome).error.code).toBe('missing-id');

  app.dispatch(place({ id }, { transform }));
  app.send.open[0].onResponse({ status: 201, headers: { Location: '/orders/o-9' } });
  expect(await fates(app, [id], null)).toEqual(['o-9']);
});

it('fails a long chain of creates, each of which needs the one before', async () => {
  const app = createApp({ cache, offline: true });
  const ids = temps(3000);
  const writes = ids.map((id, at) => app.dispatch(mutate({ request: ids[at - 1], creates: id })));
  writes[0].cancel();
  const { error } = await writes.at(-1);
  expect([error.code, app.writes()]).toEqual(['dependency-failed', []]);
  expect(error.message).toMatch(/^.{0,700}cancelled\.$/);
});
