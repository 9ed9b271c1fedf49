'use client';

import { useMemo, useState } from 'react';
import { Provider, useSelector, useStore } from 'react-redux';
import { createSelectors } from 'redux-strata';
import { CachePanel } from 'redux-strata/devtools/panel';
import { hydrate } from 'redux-strata/persist';
import { Hydrate } from 'redux-strata/react';
import { cache, issuesOf, makeStore, useResult } from './store';

async function send(page) {
  console.error(`Page ${page} was fetched again.`);
  return [];
}

export function StoreProvider({ children }) {
  const [store] = useState(() => makeStore(send));
  const [serverState] = useState(store.getState);
  return (
    <Provider store={store} serverState={serverState}>
      {children}
      <CachePanel cache={cache} />
    </Provider>
  );
}

export const Hydrated = (props) => <Hydrate cache={cache} {...props} />;

/** The two usual mistakes, which show that the tests can see them. */
export function InRender({ snapshot, children }) {
  const store = useStore();
  useMemo(() => store.dispatch(hydrate(cache, snapshot)), [store, snapshot]);
  return children;
}

export const Never = ({ children }) => children;

const { selectStats } = createSelectors(cache);

export const Count = () => <output>{useSelector(selectStats).entities}</output>;

export const Issues = ({ page }) => <h1>{useResult(issuesOf(page)).data?.[0]?.title}</h1>;
