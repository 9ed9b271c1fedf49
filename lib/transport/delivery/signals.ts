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

export const browserOnline: OnlineSignal = {
  isOnline: () => globalThis.navigator?.onLine !== false,
  subscribe: (listener) => listen(globalThis.window, ['online', 'offline'], listener),
};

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
