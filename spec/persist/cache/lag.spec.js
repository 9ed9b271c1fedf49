import { expect, it } from 'vitest';
import { actions, openApp } from '../support/app';
import { browser, memoryStorage } from '../support/storage';

/** As localStorage: a tab reads its own copy, which hears of other tabs' changes late. */
function laggingCopies(truth, count) {
  const copies = Array.from({ length: count }, () => new Map(truth.items));
  return copies.map((own) => {
    function change(apply) {
      [own, truth.items].forEach(apply);
      for (const other of copies) if (other !== own) setTimeout(apply, 20, other);
    }
    return {
      getItem: (key) => own.get(key) ?? null,
      setItem: (key, value) => change((items) => items.set(key, value)),
      removeItem: (key) => change((items) => items.delete(key)),
    };
  });
}

it("builds on another tab's save that its copy of localStorage does not show yet", async () => {
  const truth = memoryStorage();
  const { openTab } = browser();
  const open = (storage) => openApp({ storage, locks: openTab().options.locks, offline: true });
  const tabs = await Promise.all(laggingCopies(truth, 2).map(open));
  for (const [id, tab] of tabs.entries()) {
    tab.dispatch(actions.merge({ Issue: { id } }));
    tab.dispatch(actions.mutate({ request: id }));
    await tab.flush();
  }
  const next = await openApp({ storage: truth });
  expect([next.stats().entities, next.requests().sort(), next.errors]).toEqual([2, [0, 1], []]);
});
