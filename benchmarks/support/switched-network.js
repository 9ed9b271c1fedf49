/** A transport's `online`, which is offline until it is told otherwise. */
export function switchedNetwork() {
  const listeners = new Set();
  let isOnline = false;
  return {
    isOnline: () => isOnline,
    subscribe: (listener) => (listeners.add(listener), () => listeners.delete(listener)),
    goOnline() {
      isOnline = true;
      for (const listener of [...listeners]) listener();
    },
  };
}
