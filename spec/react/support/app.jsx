import { act, cleanup, render, renderHook } from '@testing-library/react';
import { Component } from 'react';
import { Provider } from 'react-redux';
import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import {
  createSelectors,
  defineCache,
  enhance,
  sweeperMiddleware,
  transportMiddleware,
  withEntities,
  withTtl,
} from 'redux-strata';
import { createHooks } from 'redux-strata/react';
import { manualClock, manualSender } from 'redux-strata/testing';
import { afterEach, beforeEach, expect, vi } from 'vitest';

export const TTL = 60_000;
export const KEEP_UNUSED = 10_000;

export const cache = defineCache({
  types: { User: {}, Issue: { links: { author: 'User' }, ttl: TTL } },
});
export const hooks = createHooks(cache);
export const { selectStats } = createSelectors(cache);

export const issues = { key: 'issues', shape: ['Issue'], request: '/issues' };

export const makeIssues = (count) =>
  Array.from({ length: count }, (_, id) => ({ id, title: `Issue ${id}` }));

/** A real store with a manual network and clock, and ways to render under it. */
export function createApp({
  cache: ownCache = cache,
  clock = manualClock(1_000_000),
  state,
  server,
} = {}) {
  const send = manualSender();
  const actions = [];
  const record = () => (next) => (action) => (actions.push(action), next(action));
  const store = createStore(
    enhance(
      (app = {}) => app,
      withEntities(ownCache),
      withTtl(ownCache, { keepUnused: KEEP_UNUSED }),
    ),
    state,
    applyMiddleware(
      record,
      transportMiddleware({ send, clock }),
      sweeperMiddleware(ownCache, { clock, server }),
    ),
  );
  const wrapper = ({ children }) => <Provider store={store}>{children}</Provider>;

  return {
    store,
    send,
    clock,
    actions,
    wrapper,
    render: (element, options) => inAct(() => render(element, { wrapper, ...options })),
    renderHook: (hook, initialProps) => renderHook(hook, { wrapper, initialProps }),
    dispatch: (action) => act(() => void store.dispatch(action)),
    answer: (data, index = 0) => act(() => send.open[index].resolve(data)),
    refuse: (failure, index = 0) => act(() => send.open[index].reject(failure)),
    advance: (ms) => act(() => clock.advance(ms)),
  };
}

export async function inAct(run) {
  let value;
  await act(async () => void (value = run()));
  return value;
}

export class Boundary extends Component {
  state = {};
  static getDerivedStateFromError = (error) => ({ error });
  render() {
    const { error } = this.state;
    if (!error) return this.props.children;
    const retry = () => (error.retry(), this.setState({ error: undefined }));
    return <button onClick={retry}>{error.message}</button>;
  }
}

/** React reports each error that it catches, so a test that expects one calls this. */
export const allowConsole = () => void (isConsoleAllowed = true);

let isConsoleAllowed;

// These come only from playing both the server and the browser in one process that has a DOM.
const ONE_PROCESS = /multiple renderers|useLayoutEffect does nothing.*,\s+at Provider /s;

beforeEach(() => {
  globalThis.IS_REACT_ACT_ENVIRONMENT = true;
  isConsoleAllowed = false;
  vi.spyOn(console, 'error').mockImplementation(() => {});
  vi.spyOn(console, 'warn').mockImplementation(() => {});
});

afterEach(() => {
  cleanup();
  const complaints = [...console.error.mock.calls, ...console.warn.mock.calls];
  vi.restoreAllMocks();
  if (!isConsoleAllowed) expect(complaints.filter((it) => !ONE_PROCESS.test(it))).toEqual([]);
});
