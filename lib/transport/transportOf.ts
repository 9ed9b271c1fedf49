import { contextOf, type QueuedWrite } from './context';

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
  const { writes, loading } = contextOf(store);
  const none: QueuedWrite[] = [];
  return {
    getWrites: () => writes?.list() ?? none,

    subscribe(listener) {
      writes?.listeners.add(listener);
      return () => void writes?.listeners.delete(listener);
    },

    async whenLoaded() {
      // A load often starts when another ends, so look again after its callers have run.
      do await Promise.all(loading).then(() => undefined);
      while (loading.size > 0);
    },
  };
}
