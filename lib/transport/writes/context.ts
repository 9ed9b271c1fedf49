import type { Definition } from '../../kernel/definition/definition';
import { findCache } from '../../kernel/read/locate';
import type { CacheState } from '../../kernel/records/state';
import type { Dispatcher } from '../delivery/apply';
import type { Network } from '../delivery/network';
import type { Send } from '../delivery/send';

/** The part of the transport that the write queue is built on. */
export interface QueueContext extends Dispatcher {
  network: Network;
  send: Send<unknown>;
  /** The caches that have used the transport, by name. */
  caches: Map<string, Definition>;
}

export const statesOf = ({ caches, getState }: QueueContext): CacheState[] =>
  [...caches.values()].flatMap((definition) => findCache(definition, getState()) ?? []);
