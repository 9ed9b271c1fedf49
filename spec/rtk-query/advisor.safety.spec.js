import { createAdvisor } from 'redux-strata/rtk-query/advisor';
import { describe, expect, it } from 'vitest';
import { advise, createApp, post, settle } from './support/advised.js';

const _ = undefined;
const unshared = { structuralSharing: false };

describe('the advisor changes nothing', () => {
  it('in the state or the requests', async () => {
    async function use(place) {
      const app = createApp(
        {
          query: { getPosts: { providesTags: ['Post'] } },
          mutation: { editPost: { invalidatesTags: ['Post'] } },
        },
        { place },
      );
      await app.run('getPosts', _, [post(1)]);
      await app.run('editPost', 1, post(1));
      app.report();
      const { queries, provided } = app.store.getState().api;
      return [app.sent, provided, Object.values(queries).map(({ status, data }) => [status, data])];
    }
    expect(await use('concat')).toEqual(await use('none'));
  });

  const cyclic = post(1, { author: { id: 1, name: 'Ada' } });
  cyclic.author.posts = [cyclic];
  const nested = (depth) => (depth ? { id: depth, inner: nested(depth - 1) } : null);
  const shared = (depth) => (depth ? Array(30).fill(shared(depth - 1)) : post(1));

  it.each([
    ['a cycle', cyclic],
    ['classes', post(1, { at: new Date(NaN), seen: new Set([1]), url: new URL('a:b'), big: 1n })],
    ['a deep answer', nested(1000)],
    ['a huge answer', Array.from({ length: 20_000 }, (_, id) => post(id))],
    ['shared parts', Object.freeze(shared(9))],
    [
      'odd keys',
      JSON.parse('{"__proto__":{"id":1},"constructor":[{"id":1,"__proto__":{"id":2}}]}'),
    ],
    ['no data', null],
  ])('and reports plain JSON, given %s', async (name, data) => {
    const app = createApp({ query: { getPost: unshared, getCopy: unshared } });
    // Immer cannot freeze the worst of these, so they come frozen.
    for (const endpoint of ['getPost', 'getCopy']) await app.run(endpoint, 1, Object.freeze(data));
    expect(app.dataOf('getPost', 1) === data).toBe(true);
    const report = app.report({ values: true });
    expect(JSON.parse(JSON.stringify(report))).toEqual(report);
    expect(report.limits.join()).not.toContain('threw');
    expect(() => createApp({}, { advice: report })).not.toThrow();
    expect({}.id).toBeUndefined();
  });

  it('when data throws as it is read, and says so', async () => {
    const app = createApp({ mutation: { editPost: {} } });
    const get = () => {
      throw new Error('Revoked');
    };
    const data = Object.defineProperty({}, 'id', { get, enumerable: true });
    const { data: given } = await app.run('editPost', 1, data, { track: false });
    expect(given === data).toBe(true);
    expect(String(app.report())).toContain('threw an error');
  });

  it("and learns nothing from the app's own actions, upserts or another api", async () => {
    const app = createApp({ query: { getPosts: {} } });
    const meta = { requestId: 'x', arg: { endpointName: 'getPosts', queryCacheKey: 'x' } };
    for (const action of [
      { type: 'api/executeQuery/started' },
      { type: 'api/executeOrder', payload: [post(1)] },
      { type: 'api2/executeQuery/pending', meta },
      { type: 'api2/executeQuery/fulfilled', meta, payload: [post(1)] },
    ]) {
      expect(app.store.dispatch(action)).toBe(action);
    }
    await app.store.dispatch(app.api.util.upsertQueryData('getPosts', _, [post(1)]));
    expect(app.report()).toMatchObject({ unseen: ['getPosts'], limits: [] });
    expect(String(app.report())).toContain('No entities have been seen yet.');
  });

  it('and refuses what is no api', () => {
    expect(() => createAdvisor({})).toThrow('takes what createApi() returned');
  });
});

describe("the advisor shows no field's value", () => {
  async function open() {
    const app = createApp({ query: { getUsers: {}, getUser: {} } });
    const user = { email: 'secret@example.com', name: 'Secret Agent', city: 'Secretville' };
    await app.run('getUsers', { search: 'secret' }, { 'secret@example.com': user });
    await app.run('getUser', user.email, { ...user, city: 'Secret Bay' });
    return app;
  }

  it('not even in ids, arguments or keys', async () => {
    const report = (await open()).report();
    expect(report.disagreements).toMatchObject([{ type: 'User', id: '#1', fields: ['city'] }]);
    expect(JSON.stringify(report) + report).not.toMatch(/secret/i);
  });

  it('unless asked', async () => {
    const report = (await open()).report({ values: true });
    expect(report.disagreements).toMatchObject([
      { id: 'secret@example.com', values: { city: ['Secretville', 'Secret Bay'] } },
    ]);
    expect(String(report)).toContain('city ("Secretville" and "Secret Bay")');
  });
});

describe("the advisor's memory is bounded", () => {
  it('however many ids, arguments and keys it sees, and it says so', async () => {
    const app = createApp({ query: { getPosts: { keepUnusedDataFor: 0 }, getPost: {} } });
    const word = (n) => `k${n.toString(26).replace(/\d/g, (digit) => 'qrstuvwxyz'[digit])}`;
    async function browse(from, to) {
      for (let page = from; page < to; page++) {
        const rows = Array.from({ length: 100 }, (_, at) => page * 100 + at).map((id) =>
          post(id, { body: `${id} `.repeat(200), flags: { [word(id)]: true } }),
        );
        (await app.run('getPosts', page, rows)).unsubscribe();
        await new Promise((resolve) => setTimeout(resolve));
      }
      globalThis.gc();
      return process.memoryUsage().heapUsed;
    }
    const early = await browse(0, 120);
    // The further rows hold 36 MB of text.
    expect((await browse(120, 420)) - early).toBeLessThan(8e6);

    await app.run('getPost', 41_999, post(41_999));
    await settle();
    expect(app.report().shapes).toEqual({ getPosts: ['Post'], getPost: 'Post' });
    expect(app.report().limits).toContain('At most 200 field names are kept for one place.');
  });

  it('however many entities disagree', async () => {
    const ids = Array.from({ length: 90 }, (_, id) => id);
    const report = await advise([
      ['getPosts', 'old', ids.map((id) => post(id))],
      ['getPosts', 'new', ids.map((id) => post(id, { likes: Number(id < 30) }))],
    ]);
    expect(report.disagreements).toHaveLength(20);
    expect(report.limits).toEqual(['At most 20 entities are listed for two places that disagree.']);
  });
});
