import { applyMiddleware, createStore } from 'redux';
import {
  createSelectors,
  defineCache,
  defineEndpoints,
  enhance,
  transportMiddleware,
  withEntities,
  withTtl,
} from 'redux-strata';
import { syncTabs } from 'redux-strata/tabs';
import { manualSender } from 'redux-strata/testing';
import { onTestFinished } from 'vitest';

/** Long enough for a message to arrive, and for the clock to move. */
export const pause = () => new Promise((resolve) => setTimeout(resolve, 20));

export const newName = () => crypto.randomUUID();

export function sync(...args) {
  const stop = syncTabs(...args);
  onTestFinished(stop);
  return stop;
}

/** Hears all that the tabs say, and can speak as one. */
export function listen(name) {
  const channel = new BroadcastChannel(`redux-strata:${name}`);
  const heard = [];
  channel.onmessage = ({ data }) => heard.push(data);
  onTestFinished(() => channel.close());
  return { heard, post: (data) => channel.postMessage(data) };
}

const TYPES = { User: {}, Issue: { links: { author: 'User' } } };

const session = (state = {}, { type, payload }) => {
  if (type === 'signIn') return { ...state, user: payload };
  return type === 'strata/reset' ? { ...state, resets: (state.resets ?? 0) + 1 } : state;
};

/** A REST app with a cache of its own, as each tab has. */
export function openTab(name, given = {}) {
  const { types = TYPES, user, send = manualSender(), transport, ...options } = given;
  const cache = defineCache({ types });
  const api = defineEndpoints(cache, ({ query, mutation }) => ({
    page: query({
      request: () => ({ url: '/issues' }),
      shape: { rows: ['Issue'] },
      nextPage: ({ rows, total }) => (rows.length < total ? { after: rows.at(-1).id } : null),
      list: { where: ({ open }) => open, sort: (a, b) => b.votes - a.votes, total: 'total' },
    }),
    add: mutation({
      request: (body) => ({ method: 'POST', url: '/issues', body }),
      guess: (body, edit) => void edit.create('Issue', body),
      shape: 'Issue',
    }),
    edit: mutation({
      request: (body) => ({ method: 'PATCH', url: `/issues/${body.id}`, body }),
      guess: ({ id, ...fields }, edit) => edit.update('Issue', id, fields),
      shape: 'Issue',
    }),
    remove: mutation({
      request: (id) => ({ method: 'DELETE', url: `/issues/${id}`, body: { id } }),
      guess: (id, edit) => edit.remove('Issue', id),
    }),
  }));
  const enhanced = enhance(session, withEntities(cache), withTtl(cache));
  const store = createStore(
    (state, action) => [action.batch ?? action].flat().reduce(enhanced, state),
    applyMiddleware(
      transportMiddleware({
        send,
        account: (state) => state.user,
        onWriteError() {},
        ...transport,
      }),
    ),
  );
  const { dispatch } = store;
  dispatch({ type: 'signIn', payload: user });
  const stop = sync(store, cache, { name, ...options });
  const selectors = createSelectors(cache);
  const selectResult = selectors.makeResultSelector();
  const result = (key = api.page.key()) => selectResult(store.getState(), key);

  /** Dispatches a request, and answers it. */
  async function run(action, answer) {
    dispatch(action);
    await pause();
    await send.open.at(-1).resolve(answer);
    await pause();
  }
  return {
    ...{ cache, api, store, dispatch, send, stop, result, run },
    actions: cache.actions,
    load: (rows, total = rows.length) => run(api.page(), { rows, total }),
    titles: () => result().data?.rows.map(({ title }) => title),
    issue: (id) => selectors.makeEntitySelector('Issue')(store.getState(), id),
  };
}

export const issue = (id, title, rest) => ({ id, title, open: true, votes: 10 - id, ...rest });
