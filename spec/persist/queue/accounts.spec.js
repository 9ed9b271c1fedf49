import { applyMiddleware, createStore } from 'redux';
import { createSelectors, tempId, transportMiddleware, transportOf } from 'redux-strata';
import { persist } from 'redux-strata/persist';
import { manualClock, manualSender } from 'redux-strata/testing';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { actions, cache, create, list, network, reducerFor, rename, settle } from '../support/app';
import { browser } from '../support/storage';

let shared, clock;
beforeEach(() => {
  [shared, clock] = [browser(), manualClock(1000)];
  vi.spyOn(console, 'warn');
  vi.spyOn(console, 'error');
});
afterEach(() => {
  const said = [...console.warn.mock.calls, ...console.error.mock.calls];
  vi.restoreAllMocks();
  // A write that returns with its account finds its list gone, and may say so.
  expect(said.filter(([text]) => !text.includes('[unknown-key]'))).toEqual([]);
});

/** A tab whose state has a `user`, and whose reducer takes batches. */
async function open(
  user,
  { offline = true, persists = true, account = (state) => state.user } = {},
) {
  const [send, online, failures] = [manualSender({ idempotent: true }), network(!offline), []];
  const inner = reducerFor();
  function reducer({ user: own, ...state } = { user, notes: [] }, action) {
    if (action.type === 'batch') return action.payload.reduce(reducer, { user: own, ...state });
    return { ...inner(state, action), user: action.type === 'user' ? action.user : own };
  }
  const onWriteError = ({ code }) => failures.push(code);
  const store = createStore(
    reducer,
    applyMiddleware(transportMiddleware({ send, clock, online, account, onWriteError })),
  );
  const tab = shared.openTab();
  const { ready, flush } = persists ? persist(store, cache, tab.options) : {};
  await ready;
  const selectResult = createSelectors(cache).makeResultSelector();
  const dispatch = (action) => (store.dispatch(action), settle());

  return {
    ...{ store, send, online, failures, flush, dispatch, close: tab.close },
    signIn: (user) => dispatch({ type: 'user', user }),
    titles: () => selectResult(store.getState(), 'issues').data?.map(({ title }) => title),
    text: () => JSON.stringify([store.getState(), transportOf(store).getWrites()]),

    /** Goes online, answers every request, and gives the titles that were sent. */
    async drain() {
      await online.set(true);
      for (await settle(); send.open.length > 0; await settle())
        send.open[0].resolve({ id: 1, ...send.open[0].request.body });
      return send.sent.splice(0).map(({ request }) => request.body?.title);
    },
  };
}

const signInRequest = actions.mutate({ request: { url: '/session', body: { title: 'Sign-in' } } });

describe('a write', () => {
  it('waits while nobody is signed in, though a sign-in leaves at once', async () => {
    const tab = await open('ines');
    await tab.dispatch(list('A'));
    await tab.dispatch(rename(1, 'Mine'));
    await tab.signIn(null);
    await tab.dispatch(signInRequest);
    expect([await tab.drain(), tab.titles()]).toEqual([['Sign-in'], ['Mine']]);
    await tab.signIn('ines');
    expect(await tab.drain()).toEqual(['Mine']);
  });

  it('is not tried again once its account has signed out', async () => {
    const tab = await open('ines', { offline: false });
    await tab.dispatch(rename(1, 'Mine'));
    await tab.signIn(undefined);
    tab.send.sent[0].reject({ status: 502 });
    await clock.advance(60_000);
    expect(tab.send.sent).toHaveLength(1);
  });

  it('fails when another account appears, where nothing stores it', async () => {
    const tab = await open('ines', { persists: false });
    await tab.dispatch(list('Private'));
    const outcome = tab.store.dispatch(rename(1, 'Private too'));
    await tab.dispatch({ type: 'note/add', payload: 'Private note', meta: { isOptimistic: true } });
    await tab.signIn('ruben');
    expect(tab.text()).not.toContain('Private');
    expect((await outcome).error.code).toBe('account-changed');
    expect([await tab.drain(), tab.failures]).toEqual([[], ['account-changed', 'account-changed']]);
  });

  it("that was made on a signed-out account's data stays that account's", async () => {
    const tab = await open('ines');
    await tab.dispatch(list('A'));
    await tab.signIn(null);
    await tab.dispatch(rename(1, 'Private'));
    await tab.signIn('ruben');
    expect([tab.text().includes('Private'), await tab.drain()]).toEqual([false, []]);
    await tab.signIn('ines');
    expect(await tab.drain()).toEqual(['Private']);
  });

  it('that nobody made outlasts a change of account, with its guess', async () => {
    const tab = await open('ines');
    await tab.dispatch(actions.reset());
    await tab.signIn(null);
    await tab.dispatch(rename(1, 'Public'));
    await tab.signIn('ruben');
    await tab.dispatch(list('A'));
    expect([tab.titles(), await tab.drain()]).toEqual([['Public'], ['Public']]);
  });

  it.each([
    ['in this tab', async (tab, user) => (await tab.signIn(user), tab)],
    ['after a reload', async (tab, user) => (await tab.flush(), tab.close(), open(user))],
    [
      'after a reload with nobody',
      async (tab, user) => {
        await tab.flush();
        tab.close();
        const next = await open(null);
        await next.signIn(user);
        return next;
      },
    ],
  ])("waits in storage through another account's visit and logout, %s", async (_, change) => {
    const [first, id] = [await open('ines'), tempId()];
    for (const action of [list('Private'), create(id, 'Private 1'), rename(id, 'Private 2')])
      await first.dispatch(action);

    const second = await change(first, 'ruben');
    expect(second.text()).not.toContain('Private');
    await second.dispatch(rename(2, 'His'));
    expect(await second.drain()).toEqual(['His']);
    await second.online.set(false);
    await second.dispatch(rename(2, 'Dropped'));
    await second.dispatch(actions.reset());

    const third = await change(second, 'ines');
    await third.dispatch(rename(id, 'Private 3'));
    expect(await third.drain()).toEqual(['Private 1', 'Private 2', 'Private 3']);
    expect(first.failures).not.toContain('account-changed');
    await third.flush();
    expect(shared.storage.text()).not.toMatch(/Dropped|"write"/);
  });

  it('is stored though the account changes in the same instant, and back', async () => {
    const tab = await open('ines');
    for (const action of [
      rename(1, 'One'),
      { type: 'user', user: 'ruben' },
      { type: 'user', user: 'ines' },
      rename(1, 'Two'),
    ])
      tab.store.dispatch(action);
    await clock.advance(5000);
    expect(await tab.drain()).toEqual(['One', 'Two']);
  });

  it('is taken over only by a tab of its account', async () => {
    const [closing, other] = [await open('ines'), await open('ruben', { offline: false })];
    await closing.dispatch(rename(1, 'Hers'));
    closing.close();
    await clock.advance(10_000);
    expect(await other.drain()).toEqual([]);
    await other.signIn('ines');
    expect(await other.drain()).toEqual(['Hers']);
  });

  it('that was stored with no account is sent by any', async () => {
    const before = await open('ines', { account: () => undefined });
    await before.dispatch(rename(1, 'Old'));
    before.close();
    expect(await (await open('ruben')).drain()).toEqual(['Old']);
  });
});

describe('the cached data', () => {
  it('comes back for its account before that signs in, and leaves storage for another', async () => {
    const first = await open(7);
    await first.dispatch(list('Private'));
    await first.flush();
    first.close();
    const next = await open(null);
    await next.signIn('7');
    expect(next.titles()).toEqual(['Private']);
    await next.signIn(8);
    expect(next.text() + shared.storage.text()).not.toContain('Private');
  });

  it('does not pass through storage to a live tab of another account', async () => {
    const tabs = [await open('ines'), await open('ruben')];
    for (const title of ['First', 'Second']) {
      for (const [index, tab] of tabs.entries()) {
        await tab.dispatch(actions.merge({ Issue: { id: index, title: `${title} of ${index}` } }));
        await tab.flush();
      }
    }
    expect(tabs.map((tab) => tab.text().match(/of \d/g))).toEqual([['of 0'], ['of 1']]);
  });

  it('has gone before a subscriber can write as the next account', async () => {
    const tab = await open('ines');
    await tab.dispatch(rename(1, 'Hers'));
    const stop = tab.store.subscribe(() => (stop(), tab.store.dispatch(rename(1, 'His'))));
    await tab.signIn('ruben');
    expect(await tab.drain()).toEqual(['His']);
  });
});

describe('a reset inside a batch', () => {
  const batch = { type: 'batch', payload: [{ type: 'other' }, actions.reset()] };

  it('empties the queue and storage, and aborts loads', async () => {
    const tab = await open('ines', { offline: false });
    await tab.dispatch(list('Private'));
    await tab.dispatch(actions.load({ key: 'more', request: { url: '/more' } }));
    await tab.online.set(false);
    await tab.dispatch(rename(1, 'Private too'));
    await tab.flush();
    await tab.dispatch(batch);
    expect([tab.failures, tab.send.open, shared.storage.text()]).toEqual([['reset'], [], '']);
  });

  it("ends the app's own writes, though the transport has met no cache", async () => {
    const tab = await open('ines', { persists: false });
    await tab.dispatch({ type: 'note/add', payload: 'Private', meta: { isOptimistic: true } });
    await tab.dispatch(batch);
    expect([await tab.drain(), tab.store.getState().notes]).toEqual([[], []]);
  });
});

describe('the writes of two tabs', () => {
  async function takeTurns(tabs, titles) {
    for (const [index, title] of titles.entries()) {
      await tabs[index % tabs.length].dispatch(rename(1, title));
      await clock.advance(2500);
    }
  }

  it.each([[0], [1]])(
    'go in the order in which they were made once tab %i has closed',
    async (index) => {
      const tabs = [await open('ines'), await open('ines')];
      await tabs[1 - index].dispatch(list('A'));
      await takeTurns(tabs, ['1', '2', '3', '4']);
      tabs[index].close();
      await settle();
      // It is online again before it has taken them over.
      const staying = tabs[1 - index];
      await staying.online.set(true);
      await clock.advance(5000);
      expect([staying.titles(), await staying.drain()]).toEqual([['4'], ['1', '2', '3', '4']]);
    },
  );

  it('keep that order through a second takeover, and a new page', async () => {
    const tabs = [await open('ines'), await open('ines'), await open('ines')];
    await takeTurns(tabs, ['1', '2', '3', '4', '5']);
    tabs[1].close();
    await clock.advance(5000);
    for (const tab of tabs) tab.close();
    expect(await (await open('ines')).drain()).toEqual(['1', '2', '3', '4', '5']);
  });

  it('stay apart when one reloads, and it shows its guesses again', async () => {
    const [reloading, other] = [await open('ines'), await open('ines')];
    await reloading.dispatch(list('A'));
    await takeTurns([reloading], ['Mine']);
    reloading.close();
    await clock.advance(500);
    const reloaded = await open('ines');
    await clock.advance(10_000);
    expect([reloaded.titles(), await other.drain(), await reloaded.drain()]).toEqual([
      ['Mine'],
      [],
      ['Mine'],
    ]);
  });
});

it('names an `account` that is no function, or gives no id', async () => {
  expect(() => transportMiddleware({ account: 'user' })).toThrow(/account must be a function/);
  console.error.mockImplementation(() => {});
  const tab = await open({ id: 1 });
  await tab.dispatch(list('A'));
  expect(console.error.mock.calls.splice(0).map(([{ message }]) => message)).toEqual([
    expect.stringMatching(/account must give text or a number.*an object/),
  ]);
});

it('takes an `account` that throws for nobody, so that a sign-in still gets through', async () => {
  console.error.mockImplementation(() => {});
  const tab = await open({ id: 1 }, { account: (state) => state.user.id });
  await tab.dispatch(rename(1, 'Mine'));
  await tab.signIn(null);
  expect([await tab.drain(), console.error.mock.calls.splice(0).length]).toEqual([[], 1]);
  await tab.signIn({ id: 1 });
  expect(await tab.drain()).toEqual(['Mine']);
});

it('names the account of a cache that was saved before it was known', async () => {
  const first = await open(null);
  await first.dispatch(list('Private'));
  await first.flush();
  await first.signIn('ines');
  await clock.advance(1000);
  first.close();
  expect((await open('ruben')).text()).not.toContain('Private');
});
