import { StrataError } from '../common/errors';
import { contextOf, type TransportContext } from '../plugin';
import type { Client } from './client';

// The React bindings import this module, so it must bring no GraphQL code with it. The client hangs
// on the context under a shared symbol, which also holds when each entry point is bundled apart.
const CLIENT = Symbol.for('redux-strata/client');

type WithClient = TransportContext & { [CLIENT]?: Client };

export function registerClient(context: WithClient, client: Client): void {
  context[CLIENT] = client;
}

/** The client that was last made for a store. */
export function clientOf(store: { dispatch(action: never): unknown }): Client {
  const client = (contextOf(store) as WithClient)[CLIENT];
  if (client) return client;
  throw new StrataError(
    'missing-client',
    'the store has no GraphQL client. Call createClient({ store, cache }) before rendering.',
  );
}
