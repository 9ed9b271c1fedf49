import type { UnknownAction } from 'redux';
import { StrataError } from '../common/errors';
import type { QueueContext } from './writes/context';
import type { WriteQueue } from './writes/writeQueue';

/** One store's transport. The persistence and GraphQL layers extend it. */
export interface TransportContext extends QueueContext {
  queue: WriteQueue;
  /** The loads that `whenLoaded` waits for. */
  loading: ReadonlySet<Promise<unknown>>;
  /** Keeps a load in `loading` until it ends. */
  track(load: Promise<unknown>): void;
  /** Each is called after every action of the suite's own, such as a sweep or a reset. */
  observers: Set<(action: UnknownAction) => void>;
}

export const CONNECT = 'strata/connect';

/** The middleware answers this action with its context. */
export function contextOf(store: { dispatch(action: never): unknown }): TransportContext {
  const context = store.dispatch({ type: CONNECT } as never) as
    Partial<TransportContext> | undefined;
  if (context?.queue) return context as TransportContext;
  throw new StrataError(
    'missing-transport',
    'the store has no transport. Add transportMiddleware().',
  );
}
