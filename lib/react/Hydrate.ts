import { createElement, useContext, useMemo, useState, type ReactNode } from 'react';
import { ReactReduxContext, useStore } from 'react-redux';
import type { CacheWith } from '../kernel/cache';
import { definitionOf } from '../kernel/definition/definition';
import { ofStore } from '../kernel/definition/runtime';
import type { CacheAction } from '../kernel/draft/actionTypes';
import { hydrate, hydrateInRender } from '../persist/hydrate';
import type { Snapshot } from '../persist/snapshot/snapshot';

export interface HydrateProps<Entities> {
  cache: CacheWith<Entities, 'restoring'>;
  /** Each snapshot is merged once, so it must stay the same object from one render to the next. */
  snapshot: Snapshot;
  children?: ReactNode;
}

/** Merges a server's snapshot into the nearest store before its children render. */
export function Hydrate<Entities>({
  cache,
  snapshot,
  children,
}: HydrateProps<Entities>): ReactNode {
  const store = useStore();
  const context = useContext(ReactReduxContext)!;
  const known = ofStore<{ merged: WeakSet<Snapshot> }>(definitionOf(cache), store.getState);
  const done = (known.merged ??= new WeakSet());

  if (!done.has(snapshot)) {
    const { action, correction } = hydrateInRender(cache, snapshot);
    const merge = (given: CacheAction) => {
      if (done.has(snapshot)) return;
      done.add(snapshot);
      store.dispatch(given);
    };
    // Mounted components must not be updated during a render, so wait for it to end. Before there
    // are any, waiting would throw away the store of a provider that has not mounted either.
    if (context.subscription.isSubscribed())
      throw Promise.resolve().then(() => merge(hydrate(cache, snapshot)));
    merge(action);
    // A server shares the snapshot's clock, and Next.js would count this as part of the render.
    if (typeof window !== 'undefined') queueMicrotask(() => correction().forEach(store.dispatch));
  }

  // React matches the children against the server's HTML with this state, whenever they hydrate.
  const [state] = useState(store.getState);
  const value = useMemo(() => ({ ...context, getServerState: () => state }), [context, state]);
  return createElement(ReactReduxContext.Provider, { value }, children);
}
