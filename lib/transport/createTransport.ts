import { isAction, type Middleware, type MiddlewareAPI, type UnknownAction } from 'redux';
import { StrataError } from '../common/errors';
import { failure } from '../common/outcome';
import { LOAD } from '../features/requests/actionTypes';
import type { Definition } from '../kernel/definition/definition';
import { checkFeatureList, missingFeature } from '../kernel/definition/featureChecks';
import { ACCOUNT_CHANGED, cacheNameOf, isReset, MUTATE, RESET } from '../kernel/draft/actionTypes';
import { presentState, watchAction } from '../kernel/read/present';
import { cachesIn } from '../kernel/read/search';
import type { Needs, Together } from '../kernel/typing';
import { markSettled } from '../optimistic/history';
import { settles, transactionOf } from '../optimistic/protocol';
import { accountReader, createAccounts, noteAccount } from './accounts';
import { CONNECT, type TransportContext } from './context';
import { createFetching } from './delivery/activity';
import { apply, guard } from './delivery/apply';
import { createNetwork } from './delivery/network';
import type { Send } from './delivery/send';
import { watchEvents } from './events';
import type { Handler, Startable, TransportFeature } from './feature';
import { checkTransportOptions, type TransportOptions } from './options';
import { watchResets } from './resets';

const WRITE_OPTIONS = ['writeRetry', 'maxConcurrentWrites', 'onWriteError'] as const;

/** Sends the kinds of request that its features know, so that the others stay out of the bundle. */
export function createTransport<const List extends readonly TransportFeature[]>(
  options: TransportOptions &
    NoInfer<Needs<List[number]['name'], 'writes', (typeof WRITE_OPTIONS)[number]>>,
  features: List,
): Middleware<Together<List[number]['dispatch']>> {
  return buildTransport('createTransport()', options, features);
}

export function buildTransport(
  maker: string,
  options: TransportOptions,
  features: readonly TransportFeature[],
): Middleware {
  checkTransportOptions(options, maker);
  const byName = new Map(
    checkFeatureList(features, 'transport').map((it) => [
      it.name,
      it as TransportFeature & Startable,
    ]),
  );
  const stray = !byName.has('writes') && WRITE_OPTIONS.find((name) => options[name] !== undefined);
  if (stray) throw missingFeature('writes', stray, 'createTransport');

  return (store) => {
    const context = createContext(store, options);
    const { accounts } = context;
    const handlers = new Map<string, Handler>();
    for (const [name, { start }] of byName) handlers.set(name, start(context, options));
    watchEvents(context);

    function submit(name: string, action: UnknownAction, next: (action: unknown) => unknown) {
      const handler = handlers.get(name);
      if (!handler) throw missingFeature(name, `"${action.type}"`, 'createTransport');
      if (accounts.current) accounts.isCleared = false;
      try {
        return handler.submit(action, next);
      } catch (thrown) {
        return Object.assign(Promise.resolve(failure(thrown)), { cancel: () => false });
      }
    }

    const resets = watchResets(context);
    const readAccount = options.account && accountReader(options.account);
    let isLate = false;

    function stopRequests(cache: string) {
      context.network.hasWritten = true;
      accounts.isCleared = !accounts.isSwitching;
      handlers.forEach(({ reset }) => reset(cache));
    }

    function clear() {
      const ends = Array.from(handlers.values(), ({ switchAccount }) => switchAccount?.());
      const found = Array.from(cachesIn(context.getState()), ([{ origin }]) => origin.name);
      for (const cache of new Set([...context.caches.keys(), ...found]))
        apply(context, { type: ACCOUNT_CHANGED, payload: { cache } });
      for (const end of ends) end?.();
    }

    /** It runs before an action too, since a subscriber may dispatch before the last has returned. */
    function catchUp() {
      for (const cache of resets.find()) {
        isLate = true;
        guard(() => stopRequests(cache));
        isLate = false;
        context.observers.forEach((observe) => observe({ type: RESET, payload: { cache } }));
      }
      if (readAccount) noteAccount(accounts, readAccount(context.getState()), clear);
    }

    function pass(action: unknown, inner: (action: unknown) => unknown) {
      const watches = [...context.caches.values()].map((it) => watchAction(it, store));
      try {
        return inner(action);
      } finally {
        for (const end of watches) end();
        catchUp();
      }
    }

    return (inner) => (given) => {
      catchUp();
      const next = (passed: unknown) => pass(passed, inner);
      if (!isAction(given)) return typeof given === 'function' ? inner(given) : next(given);
      // A cache that has been reset already no longer knows the transactions that are ended for that.
      const action = isLate && settles(transactionOf(given)) ? markSettled(given) : given;
      if (action.type === CONNECT) return context;
      const name = featureFor(action);
      if (name === 'writes' && action.type !== MUTATE) resets.search();
      if (name) return submit(name, action, next);
      if (!action.type.startsWith('strata/')) return next(action);

      if (isReset(action)) {
        stopRequests(cacheNameOf(action));
        resets.expect(cacheNameOf(action));
      }
      const result = next(action);
      context.observers.forEach((observe) => observe(action));
      return result;
    };
  };
}

/** The feature that takes an action, if that is a request. */
function featureFor(action: UnknownAction): string | undefined {
  const { type, meta } = action as { type: string; meta?: { isOptimistic?: true } };
  if (transactionOf(action)) return undefined;
  if (type === LOAD) return 'loads';
  return type === MUTATE || meta?.isOptimistic ? 'writes' : undefined;
}

function createContext(store: MiddlewareAPI, options: TransportOptions): TransportContext {
  const { send = noSend } = options;
  const loading = new Set<Promise<unknown>>();
  const caches = new Map<string, Definition>();
  const getState = () => presentState([...caches.values()], store);
  return {
    getState,
    dispatch: (action) => store.dispatch(action),
    network: createNetwork(options, getState),
    send: send as Send<unknown>,
    accounts: createAccounts(!!options.account),
    caches,
    observers: new Set(),
    fetching: createFetching(),
    loading,
    track(load) {
      loading.add(load);
      void load.then(() => loading.delete(load));
    },
  };
}

function noSend(): never {
  throw new StrataError(
    'missing-transport',
    'there is no way to send. Pass transportMiddleware({ send }).',
  );
}
