import { ActionCreators } from '@redux-devtools/instrument';
import { combineReducers } from 'redux';
import { createSelectors, defineCache, keyDriver } from 'redux-strata';
import { persist } from 'redux-strata/persist';
import { describe, expect, it } from 'vitest';
import { memoryStorage } from '../persist/support/storage';
import { createRecordedApp, set } from './support/recorded';

const TTL = 60_000;
const cache = defineCache({ ttl: TTL, types: { Note: {} } });
const { invalidate, load, merge, mutate, reset } = cache.actions;
const selectNote = createSelectors(cache).makeEntitySelector('Note');
const selectResult = createSelectors(cache).makeResultSelector();
const loadNote = (options) => load({ key: 'note', shape: 'Note', request: '/note', ...options });
const note = (text) => ({ id: 1, text });
const textOf = ({ store }) => selectNote(store.getState(), 1)?.text;

describe.each([
  ['at the root', {}],
  ['in a slice', { around: (data) => combineReducers({ data }) }],
  ["with expiry's part apart", { ttl: { driver: keyDriver('expiry') } }],
])('while DevTools shows the past of a cache %s', (_, options) => {
  async function openPage(storage) {
    const app = createRecordedApp(cache, options);
    const saving = storage && persist(app.store, cache, { storage, locks: false });
    await saving?.ready;
    return { ...app, ...saving };
  }
  async function withNote(storage) {
    const app = await openPage(storage);
    app.store.subscribe(() => selectResult(app.store.getState(), 'note'));
    app.store.dispatch(loadNote());
    await app.send.open[0].resolve(note('draft'));
    return { ...app, draft: app.now() };
  }

  it('the present is what is saved, with the answers that come meanwhile', async () => {
    const storage = memoryStorage();
    const app = await withNote(storage);
    app.store.dispatch(merge({ Note: note('second') }));
    app.store.dispatch(mutate({ shape: 'Note', request: '/edit' }));
    await app.flush();
    app.jump(app.draft);
    await app.flush();
    const saved = async () => {
      const copy = { ...storage, setItem() {}, removeItem() {} };
      return textOf(await openPage(copy));
    };
    expect(await saved()).toBe('second');

    await app.send.open[0].resolve(note('final'));
    await app.flush();
    expect([textOf(app), await saved()]).toEqual(['draft', 'final']);
  });

  it('what a reset has erased is not saved again', async () => {
    const storage = memoryStorage();
    const app = await withNote(storage);
    app.store.dispatch(reset());
    app.jump(app.draft);
    await app.flush();
    expect([textOf(app), textOf(await openPage(storage))]).toEqual(['draft', undefined]);
  });

  it('a load gives its answer, and the next finds it fresh', async () => {
    const app = await openPage();
    const loading = app.store.dispatch(loadNote());
    app.jump(0);
    await app.send.open[0].resolve(note('new'));
    expect(await loading).toEqual({ data: note('new') });
    expect(await app.store.dispatch(loadNote())).toEqual({ data: note('new') });
    expect([textOf(app), app.send.sent.length]).toEqual([undefined, 1]);
  });

  it('a write that leaves then is newer than all that came before', async () => {
    const app = await withNote();
    app.store.dispatch(loadNote({ force: true }));
    await app.send.open[0].resolve(note('second'));
    app.jump(0);
    const writing = app.store.dispatch(mutate({ shape: 'Note', request: '/edit' }));
    await app.clock.advance(0);
    await app.send.open[0].resolve(note('final'));
    app.jump();
    expect([(await writing).error, textOf(app)]).toEqual([undefined, 'final']);
  });

  it("a request still takes its token from the app's present state", async () => {
    const app = await withNote();
    app.store.dispatch(set({ token: 'secret' }));
    app.jump(app.draft);
    app.store.dispatch(loadNote({ force: true }));
    expect(JSON.stringify(app.send.open[0].getState())).toContain('secret');
  });

  it('time adds only one probe to the history, and polling goes on after the return', async () => {
    const app = await withNote();
    await app.clock.advance(2000);
    const before = app.history();
    app.jump(0);
    await app.clock.advance(10 * TTL);
    const probe = expect.objectContaining({ type: 'strata/probe' });
    expect([app.history(), app.send.open]).toEqual([[...before, probe], []]);
    app.jump();
    await app.clock.advance(2000);
    expect([textOf(app), app.send.open.length]).toEqual(['draft', 1]);
  });

  it('an invalidation takes effect on the return', async () => {
    const app = await withNote();
    await app.clock.advance(2000);
    app.jump(app.draft);
    app.store.dispatch(invalidate());
    await app.clock.advance(2000);
    expect(app.send.open).toHaveLength(0);
    app.jump();
    await app.clock.advance(2000);
    expect(app.send.open).toHaveLength(1);
  });

  it('a replay or a commit makes a new present', async () => {
    const app = await withNote();
    app.store.dispatch(merge({ Note: note('skipped') }));
    app.store.dispatch(merge({ Note: { id: 1, tag: 'a' } }));
    app.tools.dispatch(ActionCreators.toggleAction(app.draft + 1));
    app.jump(0);
    expect((await app.store.dispatch(loadNote())).data).toEqual({ ...note('draft'), tag: 'a' });
    app.jump(app.draft);
    app.tools.dispatch(ActionCreators.commit());
    expect((await app.store.dispatch(loadNote())).data).toEqual(note('draft'));
  });
});

describe('with no jump, the state on view is the present', () => {
  async function loaded(options) {
    const app = createRecordedApp(cache, options);
    app.store.dispatch(loadNote());
    await app.send.open[0].resolve(note('kept'));
    return { ...app, read: async () => (await app.store.dispatch(loadNote())).data.text };
  }

  it('after an outer reducer has thrown', async () => {
    const around = (reducer) => (state, action) => {
      const next = reducer(state, action);
      if (action.fails) throw new Error('No');
      return next;
    };
    const { store, read } = await loaded({ around });
    expect(() => store.dispatch({ ...merge({ Note: note('lost') }), fails: true })).toThrow('No');
    expect(await read()).toBe('kept');
  });

  it('after an outer reducer has gone back to an earlier state', async () => {
    const around = (reducer) => (state, action) => action.undoTo ?? reducer(state, action);
    const { store, read } = await loaded({ around });
    const undoTo = store.getState();
    store.dispatch(merge({ Note: note('undone') }));
    store.dispatch({ type: 'undo', undoTo });
    expect(await read()).toBe('kept');
  });

  it('after the app has run the reducer by itself', async () => {
    let reduce;
    const { store, read } = await loaded({ around: (reducer) => (reduce = reducer) });
    reduce(store.getState(), merge({ Note: note('preview') }));
    expect(await read()).toBe('kept');
  });

  it('in each of two stores that began with one state', async () => {
    const first = await loaded();
    const second = createRecordedApp(cache, { state: first.store.getState() });
    await second.store.dispatch(loadNote());
    second.store.dispatch(merge({ Note: note('other') }));
    expect(await first.read()).toBe('kept');
  });
});
