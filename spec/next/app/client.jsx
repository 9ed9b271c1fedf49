'use client';

import { useMemo, useState } from 'react';
import { Provider, useSelector, useStore } from 'react-redux';
import { createSelectors } from 'redux-strata';
import { CachePanel } from 'redux-strata/devtools/panel';
import { hydrate } from 'redux-strata/persist';
import { Hydrate, useQuery } from 'redux-strata/react';
import { cache, graphqlCache, issuesOf, makeStore, NOTICE, useResult } from './store';

async function send(page) {
  console.error(`Page ${page} was fetched again.`);
  return [];
}

export function StoreProvider({ children }) {
  const [{ store }] = useState(() => makeStore(send));
  const [serverState] = useState(store.getState);
  return (
    <Provider store={store} serverState={serverState}>
      {children}
      <CachePanel cache={cache} />
    </Provider>
  );
}

export const Hydrated = (props) => <Hydrate cache={cache} {...props} />;
export const HydratedGraphQL = (props) => <Hydrate cache={graphqlCache} {...props} />;

/** The two usual mistakes, which show that the tests can see them. */
export function InRender({ snapshot, children }) {
  const store = useStore();
  // On the server it would read the clock, and fail the build.
  const merge = () => typeof window !== 'undefined' && store.dispatch(hydrate(cache, snapshot));
  useMemo(merge, [store, snapshot]);
  return children;
}

export const Never = ({ children }) => children;

const { selectStats } = createSelectors(cache);

export const Count = () => <output>{useSelector(selectStats).entities}</output>;

export const Issues = ({ page }) => <h1>{useResult(issuesOf(page)).data?.[0]?.title}</h1>;

/** The server has fetched the first query, and the fields of the second. */
export function Notice() {
  const { notice } = useQuery(NOTICE).data;
  const { motto } = useQuery('{ motto }').data;
  return <h1>{`${notice} ${motto}`}</h1>;
}
