import type { PersistStorage } from './storage';

/**
 * The browser's localStorage, looked up at each call: where it is blocked, even naming it throws,
 * and that should reach `onError` rather than stop the app from starting.
 */
export function localStorageAdapter(): PersistStorage {
  return {
    getItem: (key) => localStorage.getItem(key),
    setItem: (key, value) => localStorage.setItem(key, value),
    removeItem: (key) => localStorage.removeItem(key),
  };
}
