import { useEffect, useState } from 'react';
import { useStore } from 'react-redux';
import type { QueuedWrite } from '../../transport/context';
import { transportOf } from '../../transport/transportOf';

/** The unsettled writes, or undefined for a store with no transport. */
export function useQueue(): readonly QueuedWrite[] | undefined {
  const store = useStore();
  const [writes, setWrites] = useState<readonly QueuedWrite[]>();

  useEffect(() => {
    try {
      const { getWrites, subscribe } = transportOf(store);
      setWrites(getWrites());
      return subscribe(() => setWrites(getWrites()));
    } catch {
      setWrites(undefined);
    }
  }, [store]);
  return writes;
}
