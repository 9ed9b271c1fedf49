import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import { tempId, transportMiddleware, transportOf } from 'redux-strata';
import { expect, it } from 'vitest';
import { network } from '../../persist/support/app';

/** Counts the items that `run` visits in arrays, sets and maps, by a loop, a spread or a method. */
async function countSteps(run) {
  let steps = 0;
  const restores = [];
  function wrap(owner, name, cost) {
    const original = owner[name];
    owner[name] = function (...args) {
      steps += cost(this);
      return original.apply(this, args);
    };
    restores.push(() => (owner[name] = original));
  }
  for (const name of 'filter map flatMap forEach find some every includes indexOf concat slice'.split(
    ' ',
  ))
    wrap(Array.prototype, name, ({ length }) => length);
  for (const Kind of [Set, Map]) wrap(Kind.prototype, 'forEach', ({ size }) => size);
  for (const empty of [[], new Set(), new Map()])
    wrap(Object.getPrototypeOf(empty.values()), 'next', () => 1);
  try {
    await run();
  } finally {
    for (const restore of restores) restore();
  }
  return steps;
}

/** With no reducer to speak of, all the work is the queue's. */
function start(send = async () => ({ id: 1 })) {
  const online = network(false);
  const store = createStore(
    (state = 0) => state,
    applyMiddleware(transportMiddleware({ send, online })),
  );
  transportOf(store).subscribe(() => {});
  const write = (meta) => store.dispatch({ type: 'save', meta: { isOptimistic: true, ...meta } });
  return { online, write };
}

it.each([
  ['independent writes', (at) => ({ request: { url: `/jobs/${at}` } })],
  ['writes in one lane', (at) => ({ request: at, queue: 'all' })],
  ['creates', (at, ids) => ({ request: at, creates: ids[at] })],
  ['writes that need one create', (at, ids) => (at ? { request: ids[0] } : { creates: ids[0] })],
])('queues and drains ten times the %s in ten times the steps', async (_, metaFor) => {
  function drain(length) {
    const { online, write } = start();
    const ids = Array.from({ length }, tempId);
    return countSteps(async () => {
      const outcomes = ids.map((_, at) => write(metaFor(at, ids)));
      void online.set(true);
      expect((await Promise.all(outcomes)).filter(({ error }) => error)).toEqual([]);
    });
  }
  const [few, many] = [await drain(100), await drain(1000)];
  expect(many / few).toBeLessThan(11);
});

it('remembers how the last thousand temporary ids ended, and no more', async () => {
  const { online, write } = start(async (request) => request ?? Promise.reject(new Error('No.')));
  await online.set(true);
  const ids = Array.from({ length: 1001 }, tempId);
  for (const id of ids) await write({ request: null, creates: id });
  const [oldest, kept] = await Promise.all(ids.slice(0, 2).map((request) => write({ request })));
  expect([oldest.error, kept.error.code]).toEqual([undefined, 'dependency-failed']);
});
