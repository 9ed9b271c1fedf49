import { createSelectors, defineCache } from 'redux-strata';
import { manualClock } from 'redux-strata/testing';
import { expect, it } from 'vitest';
import { loadList, openApp, settle } from '../support/app';
import { browser, memoryStorage } from '../support/storage';

const cache = defineCache({
  types: {
    User: {},
    Comment: { links: { issue: 'Issue' } },
    Issue: { links: { comments: ['Comment'] }, inverse: { comments: 'issue' } },
  },
});
const { merge } = cache.actions;
const selectIssue = createSelectors(cache).makeEntitySelector('Issue', { include: {} });

it("lets no saved list that inverses pieced together replace the server's", async () => {
  const [{ openTab }, clock] = [browser(), manualClock(1000)];
  const open = () => openApp({ ...openTab().options, cache, clock });
  const [fetched, pieced] = [await open(), await open()];
  fetched.dispatch(merge({ Issue: { id: 1, comments: [{ id: 1 }, { id: 2 }] } }));
  await clock.advance(300);
  pieced.dispatch(merge({ Issue: { id: 1 } }));
  pieced.dispatch(merge({ Comment: { id: 2, issue: 1 } }));
  expect(selectIssue(pieced.store.getState(), 1).comments).toEqual([2]);
  await clock.advance(300);

  await pieced.flush();
  await fetched.flush();
  pieced.dispatch(merge({ User: { id: 1 } }));
  await pieced.flush();
  for (const { store } of [fetched, pieced, await open()]) {
    expect(selectIssue(store.getState(), 1).comments).toEqual([1, 2]);
  }
});

it('goes on with the next page after a reload', async () => {
  const paging = { next: ({ next }) => next, request: (after) => ({ after }) };
  const load = (more) => loadList({ shape: { items: ['Issue'] }, paging, more });
  const storage = memoryStorage();
  const first = await openApp({ storage });
  first.dispatch(load());
  await first.send.sent[0].resolve({ items: [{ id: 1 }], next: 'b' });
  first.dispatch(load(true));
  await first.send.sent[1].resolve({ items: [{ id: 2 }], next: 'c' });
  first.dispatch(load(true));
  await first.stop();

  const app = await openApp({ storage });
  expect(app.result().status).toBe('complete');
  app.dispatch(load(true));
  await settle();
  await app.send.sent[0].resolve({ items: [{ id: 3 }] });
  expect(app.requests()).toEqual([{ after: 'c' }]);
  expect(app.result().data.items).toEqual([{ id: 1 }, { id: 2 }, { id: 3 }]);
});
