import { contextOf } from './context';
import type { QueuedWrite } from './writes/write';

export interface TransportHandle {
  /** The unsettled writes, oldest first. It is the same array until they change. */
  getWrites(): readonly QueuedWrite[];
  /** Calls `listener` whenever the writes change. Returns a function that stops it. */
  subscribe(listener: () => void): () => void;
  /** Resolves once no load is in flight, as server rendering needs. */
  whenLoaded(): Promise<void>;
}

/** Looks into a store's transport. */
export function transportOf(store: { dispatch(action: never): unknown }): TransportHandle {
  const { queue, whenLoaded } = contextOf(store);
  return { getWrites: queue.getWrites, subscribe: queue.subscribe, whenLoaded };
}
