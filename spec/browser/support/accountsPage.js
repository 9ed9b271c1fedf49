// The script of a page with cookie sign-in, persistence and synced tabs. It runs in the browser.
import { applyMiddleware, createStore } from 'redux';
import * as strata from 'redux-strata';
import { indexedDbStorage, persist } from 'redux-strata/persist';
import { syncTabs } from 'redux-strata/tabs';

const cache = strata.defineCache({ types: { Issue: {} } });
const { actions } = cache;
const csrf = () => ({ 'x-csrftoken': /csrftoken=(\w+)/.exec(document.cookie)?.[1] });

// The server writes into the page whose cookie it got.
function session(state = { user: window.user }, { type, user }) {
  if (type === 'strata/reset') return { user: null };
  return type === 'session/changed' ? { user } : state;
}
const setUser = (user) => store.dispatch({ type: 'session/changed', user });

const send = strata.fetchSender({
  baseUrl: '/api',
  idempotent: true,
  headers: csrf,
  isUnauthorized: ({ status, body }) => status === 403 && body?.code === 'not_authenticated',
  onUnauthorized() {
    setUser(null);
    return new Promise((done) => {
      const stop = store.subscribe(() => store.getState().user && done(stop()));
    });
  },
});

const errors = [];
const onError = ({ code }) => errors.push(code);
const store = createStore(
  strata.enhance(session, strata.withEntities(cache), strata.withTtl(cache)),
  applyMiddleware(
    strata.transportMiddleware({ send, account: ({ user }) => user, onWriteError: onError }),
    strata.sweeperMiddleware(cache),
  ),
);
const { ready, flush } = persist(store, cache, { storage: indexedDbStorage(), onError });
syncTabs(store, cache, { name: 'issues' });

const select = strata.createSelectors(cache).makeResultSelector();
const writes = () => strata.transportOf(store).getWrites();
const write = (request, options) => store.dispatch(actions.mutate({ request, ...options }));

window.app = {
  ready: () => ready,
  flush,
  errors: () => errors,
  user: () => store.getState().user,
  titles: () => select(store.getState(), 'issues').data?.map(({ title }) => title),
  pending: () => writes().map(({ request }) => request.body.title),
  text: () => JSON.stringify([store.getState(), writes()]),
  load: () =>
    store.dispatch(actions.load({ key: 'issues', shape: ['Issue'], request: { url: '/issues' } })),

  rename(id, title) {
    const optimistic = [actions.merge({ Issue: { id, title } })];
    const request = { method: 'PATCH', url: `/issues/${id}`, body: { title } };
    write(request, { optimistic, shape: 'Issue' });
  },

  create(title) {
    const id = strata.tempId();
    const optimistic = [
      actions.merge({ Issue: { id, title } }),
      actions.insert({ key: 'issues', type: 'Issue', id }),
    ];
    const request = { method: 'POST', url: '/issues', body: { title } };
    write(request, { optimistic, shape: 'Issue', creates: id });
    return id;
  },

  /** It goes through the queue, past the writes that wait for it. */
  async signIn(user) {
    const request = { method: 'POST', url: '/session', body: { user }, reauthorize: false };
    const { data } = await write(request, { persist: false, offline: 'fail' });
    setUser(data.user);
  },

  async logOut() {
    await fetch('/api/session', { method: 'DELETE', headers: csrf() });
    store.dispatch(actions.reset());
  },
};
