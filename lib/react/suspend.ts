import type { Store } from 'redux';
import type { PlainError } from '../common/errors';
import type { Definition } from '../kernel/definition/definition';
import { ofStore } from '../kernel/definition/runtime';
import { findCache } from '../kernel/read/locate';
import { isPast } from '../kernel/read/present';
import { resultKey } from '../kernel/records/keys';
import { visible, type ResultRow } from '../kernel/records/state';
import { contextOf } from '../transport/context';
import { SOON } from '../transport/delivery/policy';

/**
 * What a Suspense hook throws to an error boundary when its first request fails. It goes on throwing
 * until `retry()`, or until nothing has suspended for a second. Then a render is a new visit.
 */
export interface SuspenseError extends Error, PlainError {
  /** Sends the request again. Call it, then reset the boundary. */
  retry(): void;
}

/**
 * A component that suspends keeps nothing, so this tells the failure that it waited for from an old
 * one. It lasts until shortly after all have their answers, since any of those may render them all.
 */
interface Visit {
  failed: Set<string>;
  waiting: number;
  cancelEnd?(): void;
}

function visitOf(definition: Definition, store: Store): Visit {
  const known = ofStore<{ visit: Visit }>(definition, store.getState);
  return (known.visit ??= { failed: new Set(), waiting: 0 });
}

interface Wait {
  key: string;
  error: PlainError | undefined;
  /** Both are told if a request waits long to retry, which a plain load would only join. */
  fetch(waitsLong: boolean): Promise<unknown>;
  retry(waitsLong: boolean): void;
}

/** Ends a render that has no data: with the failure if there is one, or else until `fetch` ends. */
export function suspend(definition: Definition, store: Store, wait: Wait): never {
  const { key, error } = wait;
  // An error boundary would go on showing a past failure after the return to the present.
  if (isPast(definition, store)) throw new Promise<void>((resolve) => once(store, resolve));

  function row(): ResultRow {
    const state = findCache(definition, store.getState());
    return (state && visible(state, resultKey(key))?.row) ?? {};
  }
  const waitsLong = () => !!row().waiting && !!row().error;
  const retry = () => wait.retry(waitsLong());
  const visit = visitOf(definition, store);
  if (error && (!row().error || visit.failed.has(key)))
    throw Object.assign(new Error(), error, { retry }) satisfies SuspenseError;

  async function attempt() {
    visit.waiting++;
    visit.cancelEnd?.();
    let stop!: () => void;
    try {
      await Promise.race([
        wait.fetch(waitsLong()),
        new Promise<void>((end) => (stop = once(store, end, waitsLong))),
      ]);
    } finally {
      stop?.();
      if (row().error) visit.failed.add(key);
      if (--visit.waiting === 0 && visit.failed.size > 0) {
        const { clock } = contextOf(store).network;
        visit.cancelEnd = clock.schedule(() => visit.failed.clear(), SOON, { background: true });
      }
    }
  }
  // A request changes the store, which must not happen during a render. React 18 has no `use`.
  throw Promise.resolve().then(attempt);
}

function once(store: Store, listener: () => void, isDue = () => true): () => void {
  const stop = store.subscribe(() => isDue() && (stop(), listener()));
  return stop;
}
