import { dehydrate, hydrate, persist } from 'redux-strata/persist';
import { manualClock } from 'redux-strata/testing';
import { describe, expect, it } from 'vitest';
import { actions, cache, createApp, openApp } from '../support/app';
import { browser } from '../support/storage';

const TTL = 60_000;
const IDS = [1, 2, 3, 4, 5, 6, 7, 8];

const paging = { next: ({ next }) => next, request: (after) => after };
const rowsOf = (ids) => ids.map((id) => ({ id, title: 'Issue' }));

describe.each([
  {
    way: 'a cursor',
    options: { shape: { items: ['Issue'] }, paging },
    further: () => ({ more: true }),
    answer: (ids, next) => ({ items: rowsOf(ids), next }),
  },
  {
    way: 'append',
    options: { shape: ['Issue'] },
    further: (request) => ({ request, append: true }),
    answer: rowsOf,
  },
  {
    way: 'append, with no shape',
    options: { ttl: TTL },
    further: (request) => ({ request, append: true }),
    answer: rowsOf,
  },
])('a list that is paged by $way', ({ options, further, answer }) => {
  const load = (more) => actions.load({ key: 'issues', request: 0, ...options, ...more });

  function setUp() {
    const clock = manualClock(1_000_000);
    const db = { ids: IDS, requests: [] };
    function send(after) {
      const rest = db.ids.filter((id) => id > after);
      return answer(rest.slice(0, 2), rest.length > 2 ? rest[1] : null);
    }
    const counted = (after) => (db.requests.push(after), send(after));
    const { openTab } = browser();
    return {
      clock,
      db,
      open: () => openApp({ ...openTab().options, clock, send: counted }),
      async loadPages(app) {
        for (const more of [{}, further(2), further(4)]) await app.dispatch(load(more));
        await clock.advance(10_000);
      },
      async navigate(app, ...steps) {
        const server = createApp({ clock, send });
        await server.dispatch(load());
        steps.forEach(server.dispatch);
        const now = { now: clock.now() };
        app.dispatch(hydrate(cache, dehydrate(cache, server.store.getState(), now), now));
      },
      empty: () => createApp({ clock, send: counted }),
      openTab,
    };
  }
  function shown(app) {
    const { data, stale } = app.result();
    return { ids: (data.items ?? data).map(({ id }) => id), stale };
  }
  const SIX = IDS.slice(0, 6);

  it('keeps its pages when the same first one is hydrated, and goes on after them', async () => {
    const { empty, loadPages, navigate, db } = setUp();
    const app = empty();
    await loadPages(app);
    await navigate(app);
    await app.dispatch(load());
    expect(shown(app)).toEqual({ ids: SIX, stale: false });
    await app.dispatch(load(further(6)));
    expect([shown(app).ids, db.requests]).toEqual([IDS, [0, 2, 4, 6]]);
  });

  it('is then still as old as those pages, and fetches them all again', async () => {
    const { empty, loadPages, navigate, db, clock } = setUp();
    const app = empty();
    app.store.subscribe(() => app.result());
    await loadPages(app);
    await navigate(app);
    await clock.advance(TTL - 5000);
    expect(db.requests).toEqual([0, 2, 4, 0, 2, 4]);
  });

  it.each([
    ['one more row', [0.5, ...IDS]],
    ['another first row', [1.5, ...IDS.slice(1)]],
  ])('keeps them as stale when the first one has %s', async (_, ids) => {
    const { empty, loadPages, navigate, db } = setUp();
    const app = empty();
    await loadPages(app);
    db.ids = ids;
    await navigate(app);
    expect(shown(app)).toEqual({ ids: SIX, stale: true });
    await app.dispatch(load());
    const now = shown(app);
    expect(now).toEqual({ ids: ids.slice(0, now.ids.length), stale: false });
  });

  it('passes for fresh no row that the list has lost at its end', async () => {
    const { empty, loadPages, navigate, db } = setUp();
    const app = empty();
    await loadPages(app);
    db.ids = [1];
    await navigate(app);
    // Only a cursor can say that the list ends there.
    expect(shown(app)).toEqual(
      options.paging ? { ids: [1], stale: false } : { ids: SIX, stale: true },
    );
  });

  it.each(['here', 'on the server'])('stays stale if it was invalidated %s', async (place) => {
    const { empty, loadPages, navigate } = setUp();
    const app = empty();
    await loadPages(app);
    const invalidate = actions.invalidate({ key: 'issues' });
    if (place === 'here') app.dispatch(invalidate);
    await navigate(app, ...(place === 'here' ? [] : [invalidate]));
    expect(shown(app)).toEqual({ ids: SIX, stale: true });
  });

  it("keeps them when another tab's newer first page is merged in", async () => {
    const { open, loadPages } = setUp();
    const [app, other] = [await open(), await open()];
    await loadPages(app);
    await other.dispatch(load({ force: true }));
    await other.flush();
    app.dispatch(actions.merge({ User: { id: 1 } }));
    await app.flush();
    expect(shown(app)).toEqual({ ids: SIX, stale: false });
  });

  it.each([
    [IDS, false],
    [IDS.slice(1), true],
  ])('gets them back from storage after %j was hydrated', async (ids, stale) => {
    const { open, openTab, loadPages, navigate, db, empty } = setUp();
    const first = await open();
    await loadPages(first);
    await first.stop();

    const app = empty();
    db.ids = ids;
    await navigate(app);
    await persist(app.store, cache, openTab().options).ready;
    expect(shown(app)).toEqual({ ids: SIX, stale });
  });
});
