import { defineCache, defineEndpoints, tempId } from 'redux-strata';
import { describe, expect, it } from 'vitest';
import { ranked, tracker } from './support/tracker';

// The same races, for lists that are edited with `insert`, `detach` and `patch`.

const args = { offset: 0 };

async function open() {
  const app = tracker(ranked(7));
  const { feed } = defineEndpoints(app.cache, ({ query }) => ({
    feed: query({
      request: (params) => ({ params }),
      shape: { results: ['Issue'] },
      nextPage: ({ hasMore }, { offset }) => (hasMore ? { offset: offset + 3 } : undefined),
    }),
  }));
  const list = app.mount(feed, args);
  await app.quiet();
  const { detach, mutate, patch, remove } = app.cache.actions;
  const key = feed.key(args);
  const drop = (id, edit) =>
    app.start(
      mutate({
        request: { method: 'DELETE', id },
        optimistic: [
          edit === 'remove'
            ? remove({ Issue: id })
            : detach({ key, path: 'results', type: 'Issue', id }),
          patch({ key, add: { count: -1 } }),
        ],
      }),
    );
  const load = (how) => app.start(how === 'page' ? feed.more(args) : feed(args, { force: true }));
  return { app, list, drop, load };
}

/** Each order in which a load (l) and a write (w) can start, be served and be answered. */
function orders(load = 'lll', write = 'www') {
  if (!load || !write) return [load + write];
  return [
    ...orders(load.slice(1), write).map((rest) => `l${rest}`),
    ...orders(load, write.slice(1)).map((rest) => `w${rest}`),
  ];
}

describe.each(['page', 'refetch'])('a %s that overlaps a write', (how) => {
  it.each(['remove', 'detach'])(
    'never undoes a %s or its count, and skips no row',
    async (edit) => {
      for (const order of orders()) {
        const { app, list, drop, load } = await open();
        const sent = {};
        const steps = {
          l: [
            async () => (sent.l = await load(how)),
            () => app.serve(sent.l),
            () => app.answer(sent.l),
          ],
          w: [
            async () => (sent.w = await drop(2, edit)),
            () => app.serve(sent.w),
            () => app.answer(sent.w),
          ],
        };
        for (const who of order) {
          await steps[who].shift()();
          if (sent.w)
            expect([list.ids().includes(2), list().data.count], order).toEqual([false, 6]);
        }
        await app.quiet();
        while (list().hasMore) await load('page').then(app.quiet);
        expect([list.shown(), list().stale], order).toEqual([[[1, 3, 4, 5, 6, 7], 6], false]);
      }
    },
  );
});

it.each([
  ['inserted at the end', 'end', 'abc'],
  ['inserted at the start', 'start', 'cba'],
  ['joined by an inverse', undefined, 'abc'],
])(
  'keeps the places of rows that are %s, whichever is answered first',
  async (_, position, titles) => {
    const User = { links: { issues: ['Issue'] }, inverse: { issues: 'owner' } };
    const cache = defineCache({ types: { User, Issue: { links: { owner: 'User' } } } });
    const app = tracker([], { cache });
    const { insert, merge, mutate } = cache.actions;
    app.dispatch(merge({ User: { id: 1, issues: [] } }));
    for (const title of 'abc') {
      const id = tempId();
      const optimistic = position
        ? [
            merge({ Issue: { id, title } }),
            insert({
              parent: { type: 'User', id: 1 },
              path: 'issues',
              type: 'Issue',
              id,
              position,
            }),
          ]
        : [merge({ Issue: { id, title, owner: 1 } })];
      await app.start(
        mutate({
          request: { method: 'POST' },
          optimistic,
          creates: id,
          shape: 'Issue',
          queue: title,
        }),
      );
    }
    const select = app.selectors.makeEntitySelector('User');
    for (const index of [2, 0, 1]) {
      await app.send.sent[index].resolve({ id: index + 1 });
      expect(
        select(app.store.getState(), 1)
          .issues.map(({ title }) => title)
          .join(''),
      ).toBe(titles);
    }
  },
);

it('keeps a guess on a result under a temporary key when the real id comes', async () => {
  const app = tracker([]);
  const { insert, merge, mutate, receive } = app.cache.actions;
  const owner = tempId();
  const key = `issues of ${owner}`;
  const request = { method: 'POST' };
  const create = await app.start(
    mutate({
      request,
      optimistic: [merge({ User: { id: owner } })],
      creates: owner,
      shape: 'User',
    }),
  );
  for (const name of [key, 'issues of 5'])
    app.dispatch(receive({ key: name, shape: ['Issue'], data: [] }));
  await app.start(
    mutate({
      request,
      optimistic: [merge({ Issue: { id: 1 } }), insert({ key, type: 'Issue', id: 1 })],
    }),
  );
  await create.resolve({ id: 5 });
  expect([app.result(key).data, app.result('issues of 5').data]).toEqual([
    [{ id: 1 }],
    [{ id: 1 }],
  ]);
});
