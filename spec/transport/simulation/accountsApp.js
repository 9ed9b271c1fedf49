import { applyMiddleware, createStore } from 'redux';
import {
  createSelectors,
  fetchSender,
  sweeperMiddleware,
  transportMiddleware,
  transportOf,
} from 'redux-strata';
import { persist } from 'redux-strata/persist';
import { syncTabs } from 'redux-strata/tabs';
import { cache, reducerFor } from '../../persist/support/app';

export const batch = (...payload) => ({ type: 'batch', payload });
export const setSession = (session) => ({ type: 'session', session });

/** A `fetch` over a world's network. `onLeave` hears of each request as it leaves the page. */
const fetchOver = (send, onLeave) =>
  async function fetch(url, { method, headers, body }) {
    const request = { url, token: headers.get('authorization') };
    if (method !== 'GET') Object.assign(request, { method, body: JSON.parse(body) });
    onLeave(request);
    const { status, data } = await send(request, {
      idempotencyKey: headers.get('idempotency-key'),
    }).then(
      (answer) => ({ status: 200, data: answer }),
      (failure) => (failure.lost ? Promise.reject(new TypeError('Failed to fetch')) : failure),
    );
    return {
      status,
      ok: status === 200,
      headers: new Headers({ 'content-type': 'application/json' }),
      text: async () => JSON.stringify(status === 403 ? { code: 'signed_out' } : (data ?? null)),
    };
  };

/** A page whose state has a `session` of `{ user, token }`, and whose reducer takes batches. */
export function accountsApp(
  { send, online, clock, transport, ...persistOptions },
  { session: first, namesAccount, waitsForSignIn, accepts, syncs, onLeave },
) {
  const inner = reducerFor();
  function reducer({ session, ...state } = { session: first, notes: [] }, action) {
    if (action.type === 'batch') return action.payload.reduce(reducer, { session, ...state });
    return {
      ...inner(state, action),
      session: action.type === 'session' ? action.session : session,
    };
  }
  const session = () => store.getState().session;

  /** Waits until the page has a sign-in that has not ended. */
  function onUnauthorized() {
    return new Promise((done) => {
      const check = () => accepts(session()?.token) && done(stop());
      const stop = store.subscribe(check);
      check();
    });
  }
  const sender = fetchSender({
    fetch: fetchOver(send, onLeave),
    idempotent: true,
    headers: () => ({ authorization: session()?.token }),
    isUnauthorized: ({ status, body }) => status === 403 && body?.code === 'signed_out',
    ...(waitsForSignIn && { onUnauthorized }),
  });
  const account = namesAccount ? (state) => state.session?.user : undefined;
  const store = createStore(
    reducer,
    applyMiddleware(
      transportMiddleware({ send: sender, clock, online, account, ...transport }),
      sweeperMiddleware(cache, { clock }),
    ),
  );
  const stopSync = syncs ? syncTabs(store, cache) : undefined;
  const selectResult = createSelectors(cache).makeResultSelector();
  const result = () => selectResult(store.getState(), 'issues');

  return {
    ...persist(store, cache, persistOptions),
    ...{ store, session, result, stopSync, dispatch: store.dispatch },
    titles: () => result().data?.map(({ title }) => title),
    writes: () => transportOf(store).getWrites(),
  };
}
