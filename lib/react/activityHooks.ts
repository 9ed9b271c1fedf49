import { useMemo, useSyncExternalStore } from 'react';
import { useStore } from 'react-redux';
import { describe, StrataError } from '../common/errors';
import type { LOAD } from '../features/requests/actionTypes';
import { ENDPOINT_NAME } from '../features/requests/endpointName';
import type { TransportAction } from '../features/requests/transportAction';
import { definitionOf } from '../kernel/definition/definition';
import type { MUTATE } from '../kernel/draft/actionTypes';
import type { Activity, Owner } from '../transport/delivery/activity';
import { contextOf } from '../transport/context';

type Endpoint<Type extends string> = (args: never) => TransportAction<Type>;

function ownerOf(endpoint: unknown, hook: string): Owner | undefined {
  if (endpoint === undefined) return undefined;
  if (typeof endpoint === 'function' && ENDPOINT_NAME in endpoint) {
    return { cache: definitionOf(endpoint).name, endpoint: endpoint[ENDPOINT_NAME] };
  }
  throw new StrataError(
    'bad-option',
    `${hook}() takes an endpoint of defineEndpoints(), or nothing, but got ${describe(endpoint)}.`,
  );
}

function useCount(kind: 'fetching' | 'writes', owner: Owner | undefined): number {
  const store = useStore();
  const [activity, subscribe] = useMemo(() => {
    const activity: Activity | undefined = contextOf(store)[kind];
    function subscribe(listener: () => void) {
      activity?.listeners.add(listener);
      return () => void activity?.listeners.delete(listener);
    }
    return [activity, subscribe] as const;
  }, [store, kind]);
  // The browser that takes over a page knows nothing of the server's requests, and must match it.
  return useSyncExternalStore(
    subscribe,
    () => activity?.count(owner) ?? 0,
    () => 0,
  );
}

/** How many loads and GraphQL queries are under way in the store, or how many of one endpoint. */
export function useIsFetching(endpoint?: Endpoint<typeof LOAD>): number {
  return useCount('fetching', ownerOf(endpoint, 'useIsFetching'));
}

/** How many writes are unsettled in the store, or how many of one endpoint. */
export function useIsMutating(endpoint?: Endpoint<typeof MUTATE>): number {
  return useCount('writes', ownerOf(endpoint, 'useIsMutating'));
}
