import type { PersistContext } from '../storage/context';
import type { SavedCache } from './savedCache';

/** Saves the cache `throttle` ms after a change, and tries to when the page is hidden, which may be its end. */
export function autosave(
  { accounts, network, signal, enqueue }: PersistContext,
  cache: SavedCache,
  subscribe: (listener: () => void) => () => void,
  throttle: number,
): void {
  let cancel: (() => void) | undefined;
  let isQueued = false;

  function save() {
    cancel?.();
    cancel = undefined;
    if (isQueued) return;
    isQueued = true;
    void enqueue(() => {
      isQueued = false;
      return cache.save();
    });
  }

  function notice() {
    if (cancel || !cache.isBehind()) return;
    cancel = network.clock.schedule(save, throttle, { background: true });
  }

  const unsubscribe = subscribe(notice);
  accounts.listeners.add(notice);
  signal.addEventListener('abort', () => {
    accounts.listeners.delete(notice);
    unsubscribe();
    cancel?.();
  });
  const saveIfHidden = () => document.visibilityState === 'hidden' && save();
  globalThis.document?.addEventListener?.('visibilitychange', saveIfHidden, { signal });
  notice();
}
