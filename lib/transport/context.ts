import type { UnknownAction } from 'redux';
import { StrataError, type PlainError } from '../common/errors';
import type { Definition } from '../kernel/definition/definition';
import { findCache } from '../kernel/read/locate';
import type { CacheState } from '../kernel/records/state';
import type { Accounts } from './accounts';
import type { Activity, Fetching } from './delivery/activity';
import type { Dispatcher } from './delivery/apply';
import type { Network } from './delivery/network';
import type { Send } from './delivery/send';

/** An unsettled write, as users see it. */
export interface QueuedWrite {
  id: string;
  request: unknown;
  /** It waits for the network or its turn, is on its way, or will be tried again. */
  status: 'waiting' | 'sending' | 'retrying';
  /** While it is `retrying`, the failure that it met. */
  error?: PlainError;
  /** Takes the write back. Returns false if the server may have seen it already. */
  cancel(): boolean;
}

/** One store's transport. Its features, persistence and GraphQL share it. */
export interface TransportContext extends Dispatcher {
  network: Network;
  send: Send<unknown>;
  accounts: Accounts;
  /** The caches that have used the transport, by name. */
  caches: Map<string, Definition>;
  /** The loads that `whenLoaded` waits for. */
  loading: ReadonlySet<Promise<unknown>>;
  /** Keeps a load in `loading` until it ends. */
  track(load: Promise<unknown>): void;
  fetching: Fetching;
  /** Each is called after every action of the suite's own, such as a sweep or a reset. */
  observers: Set<(action: UnknownAction) => void>;
  /** Set where there is a write queue. */
  writes?: Activity & {
    list(): readonly QueuedWrite[];
    /** Sends a load once the creates that it mentions have ended. Rejects if one of them failed. */
    withRealIds(request: unknown, send: (request: unknown) => Promise<unknown>): Promise<unknown>;
  };
}

export const statesOf = ({ caches, getState }: TransportContext): CacheState[] =>
  [...caches.values()].flatMap((definition) => findCache(definition, getState()) ?? []);

export const CONNECT = 'strata/connect';

/** The middleware answers this action with its context. */
export function contextOf(store: { dispatch(action: never): unknown }): TransportContext {
  const context = store.dispatch({ type: CONNECT } as never) as
    Partial<TransportContext> | undefined;
  if (context?.network) return context as TransportContext;
  throw new StrataError(
    'missing-transport',
    'the store has no transport. Add transportMiddleware().',
  );
}
