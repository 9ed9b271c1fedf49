import { createStore, del, get, set, type UseStore } from 'idb-keyval';
import type { PersistStorage } from './storage';

/** Storage in an IndexedDB database of its own, which is opened on first use. */
export function indexedDbStorage(database = 'redux-strata'): PersistStorage {
  let opened: UseStore | undefined;
  const store = () => (opened ??= createStore(database, 'items'));
  return {
    getItem: (key) => get<string>(key, store()),
    setItem: (key, value) => set(key, value, store()),
    removeItem: (key) => del(key, store()),
  };
}
