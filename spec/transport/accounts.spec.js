import { applyMiddleware, createStore } from 'redux';
import { createSelectors, defineCache, enhance, fetchSender } from 'redux-strata';
import { transportMiddleware, withEntities } from 'redux-strata';
import { expect, it, vi } from 'vitest';

const cache = defineCache({ types: { Note: {} } });
const pause = () => new Promise((resolve) => setTimeout(resolve, 10));

function session(state = {}, { type, user }) {
  if (type === 'strata/reset') return { ...state, user: undefined };
  return type === 'user' ? { ...state, user } : state;
}

/** An app whose server judges each request by who is signed in as it leaves. */
function openApp(first, options) {
  const requests = [];
  async function fetch(url, { method }) {
    const { user } = store.getState();
    requests.push(`${method} as ${user}`);
    await pause();
    return Response.json(user ? [{ id: 1, text: user }] : {}, { status: user ? 200 : 403 });
  }
  const isUnauthorized = ({ status }) => status === 403;
  const send = fetchSender({ baseUrl: 'http://localhost', fetch, isUnauthorized, ...options });
  const store = createStore(
    enhance(session, withEntities(cache)),
    applyMiddleware(transportMiddleware({ send, account: ({ user }) => user })),
  );
  const signIn = (user) => store.dispatch({ type: 'user', user });
  signIn(first);
  const select = createSelectors(cache).makeResultSelector();
  const load = cache.actions.load({ key: 'notes', request: { url: '/notes' }, shape: ['Note'] });
  return {
    ...{ store, requests, signIn },
    load: () => store.dispatch(load),
    notes: () => select(store.getState(), 'notes'),
  };
}

it('does not pass a change of account off as a logout', async () => {
  const app = openApp('ines');
  await app.load();
  app.signIn('ruben');
  expect([app.store.getState().user, app.notes().data]).toEqual(['ruben', undefined]);
});

it('holds a write whose account signs out while its headers are made', async () => {
  const app = openApp('ines', { headers: () => pause().then(() => ({})) });
  const write = app.store.dispatch(
    cache.actions.mutate({ request: { method: 'POST', url: '/notes' } }),
  );
  app.signIn(undefined);
  await pause().then(pause);
  expect(app.requests).toEqual([]);
  app.signIn('ines');
  expect([(await write).error, app.requests]).toEqual([undefined, ['POST as ines']]);
});

it('asks again, and for no sign-in, if a request from before the last one is turned away', async () => {
  const onUnauthorized = vi.fn();
  const app = openApp(undefined, { onUnauthorized });
  const loading = app.load();
  await vi.waitUntil(() => app.requests.length > 0, { interval: 1 });
  app.signIn('ines');
  expect([(await loading).data, onUnauthorized.mock.calls]).toEqual([
    [{ id: 1, text: 'ines' }],
    [],
  ]);
});

it('has the data go stale when its account comes back, but not when it is first known', async () => {
  const app = openApp();
  app.store.dispatch(cache.actions.receive({ key: 'notes', shape: ['Note'], data: [] }));
  await app.load();
  app.signIn('ines');
  expect(app.notes().stale).toBe(false);
  app.signIn(undefined);
  app.signIn('ines');
  expect(app.notes().stale).toBe(true);
});
