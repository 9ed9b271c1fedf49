import { combineReducers, legacy_createStore as createStore } from 'redux';
import { createSelectors, withEntities } from 'redux-strata';
import { devToolsOptions, inspect } from 'redux-strata/devtools';
import { describe, expect, it } from 'vitest';
import { ada, cache, createApp, KEEP_UNUSED, receiveIssues, rename, TTL } from './support/app.js';

const { load, merge, remove, retain } = cache.actions;

describe('inspect', () => {
  it('gives entities by type and id, and results by key, as plain JSON', async () => {
    const { store, send } = createApp({ now: 1000 });
    store.dispatch(receiveIssues(1));
    store.dispatch(merge({ User: { id: 'ada', issues: [1] } }));
    store.dispatch(load({ key: 'me', request: '/me' }));
    await send.open[0].reject({ status: 403, message: 'No' });

    const view = inspect(cache, store.getState());
    expect(view).toEqual({
      entities: {
        Issue: { 1: { id: 1, title: 'No. 1', author: 'User:ada' } },
        User: { ada: { ...ada, issues: ['Issue:1'] } },
      },
      results: {
        issues: { status: 'complete', stale: false, receivedAt: 1000, data: ['Issue:1'] },
        me: {
          status: 'error',
          stale: false,
          receivedAt: null,
          error: { status: 403, message: 'No' },
        },
      },
      pending: [],
    });
    expect(JSON.parse(JSON.stringify(view))).toStrictEqual(view);
  });

  it('shows guesses, and leaves out what is deleted', () => {
    const { store } = createApp();
    store.dispatch(receiveIssues(3));
    store.dispatch(remove({ Issue: 2 }));
    store.dispatch(rename(1, 'New'));
    store.dispatch(cache.actions.mutate({ request: 'x', optimistic: [remove({ Issue: 3 })] }));

    const { entities, pending } = inspect(cache, store.getState());
    expect(entities.Issue).toEqual({ 1: { id: 1, title: 'New', author: 'User:ada' } });
    expect(pending).toEqual([
      { id: expect.any(String), changes: ['Issue:1'] },
      { id: expect.any(String), changes: expect.arrayContaining(['Issue:3']) },
    ]);
  });

  it('takes any text as an id', () => {
    const { store } = createApp();
    store.dispatch(merge({ User: [{ id: '__proto__' }, { id: 'a:b' }] }));
    const { User } = inspect(cache, store.getState()).entities;
    expect(Object.keys(User)).toEqual(['__proto__', 'a:b']);
  });

  it('keeps nothing in use, though it runs on every action', async () => {
    const { store, clock } = createApp();
    let view;
    store.subscribe(() => (view = inspect(cache, store.getState())));
    store.dispatch(receiveIssues(2));
    await clock.advance(TTL + 1000);
    expect(view.results.issues.stale).toBe(true);
    await clock.advance(KEEP_UNUSED);
    expect(view).toEqual({ entities: {}, results: {}, pending: [] });
  });
});

describe('the options for Redux DevTools', () => {
  it('show the view in place of the tables, wherever the cache lies', () => {
    const { stateSanitizer } = devToolsOptions(cache);
    const server = withEntities(cache)((state = {}) => state);
    const store = createStore(combineReducers({ server, form: (state = { a: NaN }) => state }));
    store.dispatch(receiveIssues(40));

    const state = store.getState();
    const shown = stateSanitizer(state);
    expect(shown.server).toEqual({ cache: inspect(cache, state) });
    expect(shown.form).toBe(state.form);
    expect(createSelectors(cache).selectStats(state).entities).toBe(41);
    expect(stateSanitizer(state.form)).toBe(state.form);
  });

  it('hide the probes and sweeps that change nothing, and no other action', async () => {
    const { predicate } = devToolsOptions(cache);
    const [shown, hidden] = [[], []];
    const record = (store) => (next) => (action) => {
      next(action);
      (predicate(store.getState(), action) ? shown : hidden).push(action.type);
    };
    const { store, clock } = createApp({ middleware: [record] });
    store.dispatch(receiveIssues(1));
    store.dispatch(retain({ key: 'issues' }));
    store.dispatch({ type: 'idle' });
    await clock.advance(TTL * 10);
    // The one probe that is shown made the result stale.
    expect(shown).toEqual(['strata/receive', 'strata/retain', 'idle', 'strata/probe']);
    expect(new Set(hidden)).toEqual(new Set(['strata/probe', 'strata/sweep']));

    store.dispatch(cache.actions.release({ key: 'issues' }));
    await clock.advance(KEEP_UNUSED * 2);
    expect(shown.slice(4)).toEqual(['strata/release', 'strata/sweep']);
  });
});
