import { createStore, del, get, set, type UseStore } from 'idb-keyval';
import type { PersistStorage } from './storage';

const DATABASE = Symbol.for('redux-strata/database');

/** The name of the database behind a storage, if this module made it. */
export const databaseOf = (storage: PersistStorage) =>
  (storage as { [DATABASE]?: string })[DATABASE];

/** Storage in an IndexedDB database of its own, which is opened on first use. */
export function indexedDbStorage(database = 'redux-strata'): PersistStorage {
  let opened: UseStore | undefined;

  const store: UseStore = (mode, use) =>
    (opened ??= createStore(database, 'items'))(mode, (items) => {
      const { transaction } = items;
      const { db } = transaction;
      // An open connection would block whoever deletes the database.
      db.onversionchange = () => {
        db.close();
        opened = undefined;
      };
      const result = use(items);
      // Left to end by itself, it needs this tab once more, which may be frozen or gone by then.
      transaction.commit?.();
      return result;
    });

  const storage: PersistStorage = {
    getItem: (key) => get<string>(key, store),
    setItem: (key, value) => set(key, value, store),
    removeItem: (key) => del(key, store),
  };
  return Object.assign(storage, { [DATABASE]: database });
}
