import { useStore } from 'react-redux';
import type { Client } from '../../graphql/client';
import { clientOf } from '../../graphql/clientOf';

// Asking a store for its client is a dispatch, which every row of a list would otherwise repeat.
// eslint-disable-next-line no-restricted-syntax -- The cache is known only from the client.
const clients = new WeakMap<object, Client>();

export function useClient(): Client {
  const store = useStore();
  if (!clients.has(store)) clients.set(store, clientOf(store));
  return clients.get(store)!;
}
