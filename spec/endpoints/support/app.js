import { once } from 'node:events';
import { configureStore } from '@reduxjs/toolkit';
import {
  enhance,
  sweeperMiddleware,
  transportMiddleware,
  withEntities,
  withTtl,
} from 'redux-strata';
import { expect, onTestFinished } from 'vitest';

/** Starts an HTTP server on a loopback port, for the length of one test. Returns its address. */
export async function listen(app) {
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void (server.close(), server.closeAllConnections()));
  return `http://127.0.0.1:${server.address().port}`;
}

/** A Redux Toolkit store, with its checks for serializable actions on. */
export function createApp(cache, transport, reducer = (state = {}) => state) {
  const store = configureStore({
    reducer: enhance(reducer, withEntities(cache), withTtl(cache)),
    middleware: (defaults) =>
      defaults({ immutableCheck: false, serializableCheck: { warnAfter: Infinity } }).prepend(
        transportMiddleware(transport),
        sweeperMiddleware(cache),
      ),
  });
  /** Reads after every action, as a mounted container does. */
  function mount(select) {
    const read = () => select(store.getState());
    onTestFinished(store.subscribe(read));
    return read;
  }
  return { ...store, store, mount };
}

export const eventually = (read) => expect.poll(read, { timeout: 10_000, interval: 10 });
