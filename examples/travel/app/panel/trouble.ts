import { useSyncExternalStore } from 'react';
import type { OnlineSignal } from 'redux-strata';

// The panel's switches. They are kept for each tab, so that you can reload while "offline".

export interface Trouble {
  latency: number;
  refuse: boolean;
  offline: boolean;
}

const events = new EventTarget();
let trouble: Trouble = {
  latency: 800,
  refuse: false,
  offline: false,
  ...JSON.parse(sessionStorage.getItem('trouble') ?? '{}'),
};

function listen(target: EventTarget, type: string, listener: () => void) {
  target.addEventListener(type, listener);
  return () => target.removeEventListener(type, listener);
}

export function setTrouble(change: Partial<Trouble>) {
  trouble = { ...trouble, ...change };
  sessionStorage.setItem('trouble', JSON.stringify(trouble));
  events.dispatchEvent(new Event('change'));
  if ('offline' in change) events.dispatchEvent(new Event('switch'));
}

const subscribe = (listener: () => void) => listen(events, 'change', listener);

export const useTrouble = () => useSyncExternalStore(subscribe, () => trouble);

/** The server does the waiting and the refusing. */
export const troubleHeaders = () => ({
  'x-latency': String(trouble.latency),
  'x-refuse': String(trouble.refuse),
});

/** Ends the token early. The app finds out from the 401 of its next request. */
export const expireToken = (token: string) =>
  fetch('/api/token', { method: 'DELETE', headers: { authorization: `Bearer ${token}` } });

export const online: OnlineSignal = {
  isOnline: () => navigator.onLine && !trouble.offline,
  subscribe(listener) {
    const stops = [
      listen(events, 'switch', listener),
      listen(window, 'online', listener),
      listen(window, 'offline', listener),
    ];
    return () => stops.forEach((stop) => stop());
  },
};
