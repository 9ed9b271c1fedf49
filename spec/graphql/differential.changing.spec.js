import { expect, it } from 'vitest';
import { createApp } from './support/app.js';
import { createHarbour } from './support/harbour.js';
import { seeded } from './support/zoo.js';

const SEEDS = Number(process.env.SEEDS ?? 12);
const FIRST = Number(process.env.FIRST_SEED ?? 1);
const CAP = 4;
const TTL = 60_000;

const FLAGS = 'pageInfo { hasNextPage hasPreviousPage }';
const ENDS = 'pageInfo { startCursor endCursor }';
const SELECTIONS = [
  `fleet(first: $n) { total nodes { id name } ${FLAGS} }`,
  `fleet(first: $n) { edges { cursor node { id fee { amount currency } } } ${ENDS} }`,
  `fleet(last: $n) { total edges { node { id name } } ${FLAGS} }`,
  `fleet(first: $n, after: "c3") { nodes { id fee { amount } } ${FLAGS} }`,
  `fleet(last: $n, before: "c8") { nodes { name } ${ENDS} }`,
  `roster(first: $n) { total nodes { id name } pageInfo { hasNextPage endCursor } }`,
  `roster(last: $n) { nodes { id fee { currency } } ${FLAGS} }`,
  'list(first: $n) { id name }',
  'list(last: $n) { id fee { amount currency } }',
  'rows(limit: $n) { id name }',
  'rows(limit: $n, offset: 3) { id }',
  `fleet(first: $n, offset: 2) { total nodes { id name } ${FLAGS} }`,
  `fleet(first: $n, offset: 5) { edges { node { id } } ${ENDS} }`,
  `rows(limit: 3) { name convoy(first: $n) { total nodes { name } ${FLAGS} } }`,
  `fleet(first: $n) { nodes { id convoy(last: $n) { nodes { fee { amount currency } } } } }`,
  `office { town fleet(first: $n) { total nodes { id name } } }`,
  `office { fleet(last: $n) { nodes { id } ${FLAGS} } }`,
];

/** Scrolls, refetches and mutates while the server's data changes and its answers come in any order. */
async function simulate(seed) {
  const random = seeded(seed * 15_485_863);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const app = createApp({
    backend: createHarbour(10),
    ttl: { keepUnused: 20_000 },
    cache: { ttl: TTL, lookups: { node: 'id' } },
    transport: { timeout: Infinity },
    client: { batch: seed % 2 === 0 },
  });
  const { client, server, store, cache, clock, db } = app;
  const views = [];
  const log = [];
  let serial = 100;
  let hasChanged = false;
  db.cap = CAP;
  server.hold();

  const answer = async () => {
    const [held] = server.held.splice(Math.floor(random() * server.held.length), 1);
    log.push(`  ${JSON.stringify(held?.request)}`);
    await held?.answer();
  };
  async function quiet() {
    await clock.advance(1);
    for (let turns = 0; server.held.length > 0; turns++) {
      expect(turns, `seed ${seed} never comes to rest`).toBeLessThan(300);
      await answer();
      await clock.advance(1);
    }
  }
  const change = (edit) => () => ((hasChanged = true), edit(pick(db.boats)));

  const steps = {
    mount() {
      const query = `query ($n: Int) { ${pick(SELECTIONS)} }`;
      const n = pick([2, 3, CAP]);
      const view = app.mount(query, { variables: { n }, key: serial++ });
      views.push(Object.assign(view, { query, n, step: n }));
      log.push(`  ${query} ${n}`);
    },
    unmount: () => views.length > 2 && views.shift().unmount(),
    more() {
      const view = pick(views);
      view.current.setVariables({ n: (view.n += view.step) });
      log.push(`  ${view.query} ${view.n}`);
    },
    refetch: () => void pick(views).current.refetch(),
    add: change(() => db.add(serial++, Math.round(random() * 1e6) / 8e4 - 1)),
    remove: change(({ id }) => db.boats.length > 3 && db.remove(id)),
    reprice: change((boat) => (boat.fee = { amount: serial, currency: `C${serial++}` })),
    rename() {
      const variables = { id: pick(db.boats).id, name: `${pick(['Good', 'Bad'])} ${serial++}` };
      hasChanged = true;
      void client.mutate(
        'mutation ($id: ID!, $name: String!) { rename(id: $id, name: $name) { name } }',
        {
          variables,
          optimisticResponse: { rename: variables },
        },
      );
    },
    sink: change(({ id }) => {
      const optimistic = [cache.actions.remove({ Boat: id })];
      if (db.boats.length > 5) void client.mutate('sink', { variables: { id }, optimistic });
    }),
    invalidate: () => store.dispatch(cache.actions.invalidate({ type: 'Boat' })),
    expire: () => quiet().then(() => clock.advance(TTL / 2)),
    run: () => pick(server.held)?.run(),
    answer,
  };

  /** What no state may show, however the answers cross. */
  function checkAlways({ current, query }) {
    const context = `seed ${seed}: ${query}\n${log.join('\n')}`;
    const text = JSON.stringify(current.data);
    const ids = text.match(/"id":"\d+"/g) ?? [];
    expect(new Set(ids).size, context).toBe(ids.length);
    for (const [, amount, currency] of text.matchAll(/"amount":(\d+),"currency":"(\w+)"/g))
      expect(currency, context).toBe(amount === '6' ? 'USD' : `C${amount}`);
    expect(current.error?.message, context).toBeUndefined();
  }

  async function checkAtRest(some = views) {
    await quiet();
    db.cap = Infinity;
    for (const { current, query, n } of some) {
      const { data } = await server.execute({ query, variables: { n } });
      const { status, stale } = current;
      expect(
        { status, stale, data: current.data },
        `seed ${seed}: ${query} ${n}\n${log.join('\n')}`,
      ).toEqual({
        status: 'complete',
        stale: false,
        data,
      });
    }
    db.cap = CAP;
  }

  const names = [...Object.keys(steps), 'mount', 'more', 'more', 'answer', 'answer', 'answer'];
  steps.mount();
  for (let round = 0; round < 3; round++) {
    for (let count = 0; count < 14; count++) {
      log.push(pick(names));
      await steps[log.at(-1)]();
      await clock.advance(1);
      views.forEach(checkAlways);
    }
    // The client cannot know of others' changes, so one of the ways to catch up must find them all.
    await quiet();
    log.push(hasChanged ? pick(['invalidated', 'expired', 'refetched']) : 'unchanged');
    if (log.at(-1) === 'refetched') {
      const view = pick(views);
      void view.current.refetch();
      await checkAtRest([view]);
      continue;
    }
    if (log.at(-1) === 'invalidated') store.dispatch(cache.actions.invalidate());
    if (log.at(-1) === 'expired')
      for (let part = 0; part < 7; part++) await clock.advance(TTL / 6).then(quiet);
    await checkAtRest();
    hasChanged = false;
  }
  expect(JSON.parse(JSON.stringify(store.getState()))).toStrictEqual(store.getState());
}

it.each(Array.from({ length: SEEDS }, (_, index) => FIRST + index))(
  'paged queries come to agree with a server that changes, caps its pages and answers late (seed %i)',
  simulate,
);
