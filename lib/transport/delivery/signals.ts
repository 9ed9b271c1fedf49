import { guard } from './apply';

/** Calls `listener` on each event, until the returned function is called. */
export type Subscribe = (listener: () => void) => () => void;

/** Says whether the network is up. On React Native, build one from NetInfo. */
export interface OnlineSignal {
  isOnline(): boolean;
  /** Calls the listener whenever the answer may have changed. */
  subscribe: Subscribe;
}

function listen(target: EventTarget | undefined, events: string[], listener: () => void) {
  for (const event of events) target?.addEventListener?.(event, listener);
  return () => events.forEach((event) => target?.removeEventListener?.(event, listener));
}

const isOnline = () => globalThis.navigator?.onLine !== false;

/** How often a worker looks at the network, in ms. Chromium sends it no `online` event. */
const LOOK_EVERY = 1000;

export const browserOnline: OnlineSignal = {
  isOnline,
  subscribe(listener) {
    const stop = listen(globalThis.window ?? globalThis, ['online', 'offline'], listener);
    if (globalThis.window || globalThis.navigator?.onLine === undefined) return stop;
    let wasOnline = isOnline();
    const timer = setInterval(() => {
      if (wasOnline === isOnline()) return;
      wasOnline = !wasOnline;
      listener();
    }, LOOK_EVERY);
    return () => (stop(), clearInterval(timer));
  },
};

export const isHidden = (): boolean => globalThis.document?.visibilityState === 'hidden';

export const browserFocus: Subscribe = (listener) =>
  listen(globalThis.document, ['visibilitychange'], () => {
    if (document.visibilityState === 'visible') listener();
  });

export function onReconnect(online: OnlineSignal, listener: () => void): () => void {
  let wasOnline = online.isOnline();
  return online.subscribe(() => {
    const isBack = online.isOnline() && !wasOnline;
    wasOnline = online.isOnline();
    if (isBack) listener();
  });
}

/** Listens to `source` once for any number of listeners. An event target scans its own on each change. */
export function share(source: Subscribe): Subscribe {
  const listeners = new Set<() => void>();
  let stop: (() => void) | undefined;
  return (listener) => {
    if (listeners.size === 0) stop = source(() => [...listeners].forEach(guard));
    listeners.add(listener);
    return () => {
      if (listeners.delete(listener) && listeners.size === 0) stop?.();
    };
  };
}

// eslint-disable-next-line no-restricted-syntax -- A signal belongs to no cache.
const aborts = new WeakMap<AbortSignal, Subscribe>();

export function onAbort(signal: AbortSignal, listener: () => void): () => void {
  if (!aborts.has(signal))
    aborts.set(
      signal,
      share((all) => listen(signal, ['abort'], all)),
    );
  return aborts.get(signal)!(listener);
}
