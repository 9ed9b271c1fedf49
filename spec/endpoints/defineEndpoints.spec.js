import { defineEndpoints } from 'redux-strata';
import { expect, it } from 'vitest';
import { ifDevelopment, inDevelopment } from '../support/development';
import { issuesOf, liveTracker } from '../support/tracker';

const request = (args) => args;

function open() {
  const app = liveTracker();
  const api = defineEndpoints(app.cache, ({ query, mutation }) => ({
    issues: query({ request, shape: ['Issue'], ttl: 1000 }),
    rows: query({ request, shape: ['Issue'], include: {} }),
    save: mutation({ request, invalidates: ({ id }) => ['issues', { type: 'User', id }] }),
    signIn: mutation({ request, persist: false }),
  }));
  return { app, ...api };
}

it('makes one key of equal arguments, and different keys of different ones', () => {
  const { key } = open().issues;
  expect(key({ a: 1, b: { c: [2], d: null }, e: undefined })).toBe(
    'issues({"a":1,"b":{"c":[2],"d":null}})',
  );
  expect(key({ b: { d: null, c: [2] }, a: 1 })).toBe(key({ a: 1, b: { c: [2], d: null } }));
  const all = [undefined, null, 1, '1', [1, 2], [2, 1], {}, JSON.parse('{"__proto__":1}')];
  expect(new Set(all.map(key)).size).toBe(all.length);
});

it.each([[new Set([1])], [NaN], [new Date(0)]])(
  'refuses %o, which has no key of its own',
  (tags) => {
    expect(() => open().issues({ tags })).toThrow(
      inDevelopment ? /endpoint "issues" expects plain JSON at args\.tags/ : /not-json.*args\.tags/,
    );
  },
);

it('puts its name on the actions of a load', async () => {
  const { app, issues } = open();
  app.dispatch(issues());
  await app.calls[0].answer([]);
  expect(app.log.map(({ type, meta }) => [type, meta.endpoint])).toEqual([
    ['strata/load_STARTED', 'issues'],
    ['strata/receive', 'issues'],
  ]);
});

it('selects one object for as long as the result stays the same, as connect needs', async () => {
  const { app, issues } = open();
  const read = () => issues.select({ open: true })(app.getState());
  expect(read()).toEqual({ status: 'idle', stale: false });
  app.dispatch(issues({ open: true }));
  await app.calls[0].answer(issuesOf(1));
  const before = read();
  app.merge({ Issue: { id: 2 } });
  expect(read()).toBe(before);
  await app.clock.advance(1100);
  expect(read()).toEqual({ data: issuesOf(1), status: 'complete', stale: true });
});

it('reads through its own include, unless the caller gives another', async () => {
  const { app, rows } = open();
  const author = { id: 7, name: 'Ada' };
  const loaded = app.dispatch(rows());
  await app.calls[0].answer([{ id: 1, author }]);
  expect((await loaded).data).toEqual([{ id: 1, author: 7 }]);
  const read = (include) => rows.select(undefined, { include })(app.getState()).data;
  expect(read(undefined)).toEqual([{ id: 1, author: 7 }]);
  expect(read({ author: true })).toEqual([{ id: 1, author }]);
});

it('keeps its own setting when a call gives undefined for it', async () => {
  const { app, issues } = open();
  app.dispatch(issues(undefined, { ttl: undefined }));
  await app.calls[0].answer([]);
  await app.clock.advance(1100);
  expect(issues.select()(app.getState()).stale).toBe(true);
});

it('invalidates on success only', async () => {
  const { app, issues, save } = open();
  app.dispatch(issues());
  await app.calls[0].answer([]);
  for (const [end, stale] of [
    ['refuse', false],
    ['answer', true],
  ]) {
    app.dispatch(save({ id: 1 }));
    await app.calls.at(-1)[end]();
    expect(issues.select()(app.getState()).stale).toBe(stale);
  }
});

it('keeps files, and what is not to be stored, out of the meta of a write', () => {
  const { app, save, signIn } = open();
  app.dispatch(save({ id: 1, file: new Blob() }));
  app.dispatch(signIn({ password: 'swordfish' }));
  expect(app.log.map(({ meta }) => [meta.endpoint, meta.args])).toEqual([
    ['save', undefined],
    ['signIn', undefined],
  ]);
  expect(app.calls).toHaveLength(2);
});

it('says what is missing when a query without pages is asked for more', async () => {
  const { app, issues } = open();
  expect((await app.dispatch(issues.more())).error.message).toContain('nextPage');
});

it.each([
  ...ifDevelopment([({ query }) => ({ a: query({ url: '/a' }) }), 'has no option "url"']),
  [({ query }) => ({ a: query({ request: '/a' }) }), 'a.request must be a function'],
  [({ query }) => ({ a: query({ request, shape: 'Isue' }) }), 'unknown type "Isue"'],
  [({ mutation }) => ({ a: mutation({ request, invalidates: ['b'] }) }), 'names "b"'],
  [({ query }) => ({ 'a(': query({ request }) }), 'may hold no "("'],
  [() => ({ a: { request } }), 'must come from query() or mutation()'],
  [() => {}, 'must be an object'],
])('refuses a mistake when it is defined: %#', (build, message) => {
  expect(() => defineEndpoints(liveTracker().cache, build)).toThrow(message);
});
