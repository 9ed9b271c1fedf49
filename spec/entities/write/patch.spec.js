import { expect, it } from 'vitest';
import { liveTracker } from '../../support/tracker';
import { expectRefusal } from '../../support/values';

const shape = { items: ['Issue'] };
const pageOf = (total) => ({ items: [{ id: 1 }], total, meta: { unread: 3 } });

function setUp() {
  const app = liveTracker();
  app.receive({ key: 'k', shape, data: pageOf(10) });
  const refetch = () => (
    app.load({ key: 'k', shape, request: 'list', force: true }),
    app.calls.at(-1)
  );
  function addOne(queue) {
    app.mutate({
      request: 'add',
      queue,
      optimistic: [app.actions.patch({ key: 'k', add: { total: 1 } })],
    });
    return app.calls.at(-1);
  }
  const shown = () => [app.result('k').data.total, app.result('k').stale];
  return { app, refetch, addOne, shown };
}

it('changes plain fields, at a path too, and keeps the rest identical', () => {
  const { app } = setUp();
  const { items } = app.result('k').data;
  app.patch({ key: 'k', set: { next: 'b' }, add: { total: -1 } });
  app.patch({ key: 'k', path: 'meta', set: { unread: 0 } });
  app.patch({ key: 'other', set: { total: 0 } });
  expect(app.result('k').data).toEqual({ items, total: 9, next: 'b', meta: { unread: 0 } });
  expect(app.result('k').data.items).toBe(items);
  expect(app.result('other').status).toBe('idle');
});

it('keeps a total right when one of two guesses fails', async () => {
  const { addOne, shown } = setUp();
  const [first, second] = [addOne('a'), addOne('b')];
  expect(shown()).toEqual([12, false]);
  await first.refuse({ status: 400 });
  await second.answer(null);
  expect(shown()).toEqual([11, false]);
});

it.each([
  ['began before the write, and came before its answer', true, true],
  ['began before the write, and came after its answer', true, false],
  ['began after the write, and came before its answer', false, true],
  ['began after the write, and came after its answer', false, false],
])('is stale after an answer that %s', async (_, beginsFirst, comesFirst) => {
  const { refetch, addOne, shown } = setUp();
  const [read, write] = beginsFirst ? [refetch(), addOne()] : [addOne(), refetch()].reverse();
  const arrivals = [() => read.answer(pageOf(11)), () => write.answer(null)];
  for (const arrive of comesFirst ? arrivals : arrivals.reverse()) await arrive();
  expect(shown()[1]).toBe(true);
});

it.each([
  ['needs set or add', {}],
  ['names items, which holds entities', { set: { items: [] } }],
  ['cannot add 1 to count, which is undefined', { add: { count: 1 } }],
  ['cannot add the text "1"', { add: { total: '1' } }],
  ['expects an object, but found a list', { path: 'items', set: { a: 1 } }],
])('is refused with "%s"', (part, options) => {
  expectRefusal(() => setUp().app.patch({ key: 'k', ...options }), 'bad-action', part);
});
