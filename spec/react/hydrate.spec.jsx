// @vitest-environment happy-dom
import { act, cleanup, render } from '@testing-library/react';
import { startTransition, StrictMode, Suspense, useState } from 'react';
import { renderToString } from 'react-dom/server';
import { Provider, useSelector } from 'react-redux';
import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import { createSelectors, defineCache, transportMiddleware, withEntities } from 'redux-strata';
import { dehydrate } from 'redux-strata/persist';
import { createHooks, Hydrate } from 'redux-strata/react';
import { manualSender } from 'redux-strata/testing/manual';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';

const cache = defineCache({ types: { Issue: {} } });
const hooks = createHooks(cache);
const { selectStats } = createSelectors(cache);
let send;

const makeStore = () =>
  createStore(
    withEntities(cache)((state = {}) => state),
    applyMiddleware(transportMiddleware({ send })),
  );

function snapshotOf(id) {
  const store = makeStore();
  store.dispatch(
    cache.actions.receive({ key: id, shape: 'Issue', data: { id, title: `Issue ${id}` } }),
  );
  return dehydrate(cache, store.getState());
}

beforeEach(() => {
  globalThis.IS_REACT_ACT_ENVIRONMENT = true;
  send = manualSender();
  vi.spyOn(console, 'error').mockImplementation(() => {});
});
afterEach(() => {
  cleanup();
  expect(console.error).not.toHaveBeenCalled();
  expect(send.sent).toEqual([]);
  vi.restoreAllMocks();
});

const Count = () => <i>{useSelector(selectStats).entities} cached. </i>;

describe.each(['useResult', 'useSuspenseResult'])('around %s', (hook) => {
  const Issue = ({ id }) => (
    <b>{hooks[hook]({ key: id, shape: 'Issue', request: id }).data.title}. </b>
  );
  const page = (id) => (
    <Hydrate cache={cache} snapshot={snapshotOf(id)}>
      <Issue id={id} />
    </Hydrate>
  );

  function App({ children }) {
    const [store] = useState(makeStore);
    const [serverState] = useState(store.getState);
    return (
      <Provider store={store} serverState={serverState}>
        {children}
        <Count />
      </Provider>
    );
  }

  it("puts the data in the server's HTML, and hydrates it without a mismatch", async () => {
    const container = document.createElement('div');
    container.innerHTML = renderToString(<App>{page('a')}</App>);
    // react-redux sees this test's DOM and picks layout effects, which React 18's server warns of.
    console.error.mockClear();
    expect(container.textContent).toBe('Issue a. 0 cached. ');
    await act(async () => render(<App>{page('a')}</App>, { container, hydrate: true }));
    expect(container.textContent).toBe('Issue a. 1 cached. ');
  });

  it('navigates under mounted components with no warning, fallback or fetch', async () => {
    const fallback = vi.fn(() => null);
    const Fallback = () => <span ref={fallback} />;
    const app = (id) => (
      <StrictMode>
        <App>
          <Suspense fallback={<Fallback />}>{page(id)}</Suspense>
        </App>
      </StrictMode>
    );
    const { container, rerender } = render(app('a'));
    const node = container.querySelector('b');
    await act(async () => startTransition(() => rerender(app('b'))));
    expect(container.textContent).toBe('Issue b. 2 cached. ');
    expect(container.querySelector('b')).toBe(node);
    expect(fallback).not.toHaveBeenCalled();
  });
});

it('does not bring a snapshot back after a reset', () => {
  const [store, snapshot] = [makeStore(), snapshotOf('a')];
  const app = (key) => (
    <Provider store={store}>
      <Hydrate key={key} cache={cache} snapshot={snapshot}>
        <Count />
      </Hydrate>
    </Provider>
  );
  const { container, rerender } = render(app(1));
  expect(container.textContent).toBe('1 cached. ');
  act(() => void store.dispatch(cache.actions.reset()));
  rerender(app(2));
  expect(container.textContent).toBe('0 cached. ');
});
