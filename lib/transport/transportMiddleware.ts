import {
  isAction,
  type Dispatch,
  type Middleware,
  type MiddlewareAPI,
  type UnknownAction,
} from 'redux';
import { StrataError } from '../common/errors';
import { failure, type Outcome, type WritePromise } from '../common/outcome';
import { LOAD } from '../features/requests/actionTypes';
import {
  WRITE_TRANSFORM,
  type MutateOptions,
  type Transform,
} from '../features/requests/mutateAction';
import type { TransportAction } from '../features/requests/transportAction';
import { DEFINITION, definitionOf } from '../kernel/definition/definition';
import { cacheAction, INVALIDATE, MUTATE, RESET } from '../kernel/draft/actionTypes';
import { transactionOf } from '../optimistic/protocol';
import { SWEEP } from '../ttl/actions';
import { CONNECT, type TransportContext } from './context';
import { createNetwork } from './delivery/network';
import type { Send } from './delivery/send';
import { browserFocus, onReconnect } from './delivery/signals';
import { createLoader } from './loads/createLoader';
import { wasReset } from './loads/fetches';
import { checkTransportOptions, type TransportOptions } from './options';
import { abandon } from './writes/abandon';
import { addWrite } from './writes/addWrite';
import type { QueueContext } from './writes/context';
import { cacheOf, fromMutate, fromOptimistic, type OptimisticMeta } from './writes/write';
import { createWriteQueue } from './writes/writeQueue';

/** What the transport adds to `dispatch`. */
export interface TransportDispatch {
  <Data>(action: TransportAction<typeof LOAD, Data>): Promise<Outcome<Data>>;
  <Data>(action: TransportAction<typeof MUTATE, Data>): WritePromise<Data>;
  <Action extends { type: string; meta: { isOptimistic: true } }>(action: Action): WritePromise;
}

/** Sends loads and writes, and settles each of them in the store. */
export function transportMiddleware(options: TransportOptions = {}): Middleware<TransportDispatch> {
  checkTransportOptions(options);

  return (store) => {
    const context = createContext(store, options);
    const { queue } = context;
    const loads = createLoader(context);
    watchEvents(context, options);

    function submit(action: UnknownAction, next: (action: unknown) => unknown) {
      if (action.type !== LOAD && action.type !== MUTATE)
        return addWrite(queue, fromOptimistic(action), next);
      if (!(DEFINITION in action)) {
        throw new StrataError(
          'bad-action',
          `"${action.type}" does not survive a copy through JSON. Dispatch what cache.actions returned.`,
        );
      }
      const definition = definitionOf(action);
      context.caches.set(definition.name, definition);
      if (action.type === LOAD) return loads.load(action);
      const { cache, ...given } = action.payload as { cache: string };
      const { [WRITE_TRANSFORM]: transform } = action as { [WRITE_TRANSFORM]?: Transform };
      const write = fromMutate(definition, { ...given, transform } as MutateOptions);
      return addWrite(queue, write, next, transform);
    }

    return (next) => (given) => {
      if (!isAction(given)) return next(given);
      const action: UnknownAction = given;
      if (action.type === CONNECT) return context;
      if (isRequest(action)) {
        try {
          return submit(action, next);
        } catch (thrown) {
          return Object.assign(Promise.resolve(failure(thrown)), { cancel: () => false });
        }
      }
      if (!action.type.startsWith('strata/')) return next(action);

      const cache = (action.payload as { cache: string } | undefined)?.cache ?? '';
      if (action.type === RESET) {
        loads.reset(cache);
        // The app's own actions belong to no cache, and go with any.
        abandon(queue, (write) => (cacheOf(write) ?? cache) === cache, wasReset().error);
        queue.tempIds.clear();
      }
      const result = next(action);
      if (action.type === SWEEP) loads.refresh(cache);
      context.observers.forEach((observe) => observe(action));
      return result;
    };
  };
}

function isRequest(action: UnknownAction): boolean {
  const { type, meta } = action as { type: string; meta?: Partial<OptimisticMeta> };
  return (type === LOAD || type === MUTATE || !!meta?.isOptimistic) && !transactionOf(action);
}

function createContext(
  store: MiddlewareAPI<Dispatch>,
  options: TransportOptions,
): TransportContext {
  const { send = noSend } = options;
  const loading = new Set<Promise<unknown>>();
  const base: QueueContext = {
    getState: store.getState,
    dispatch: (action) => store.dispatch(action),
    network: createNetwork(options, store.getState),
    send: send as Send<unknown>,
    caches: new Map(),
  };
  return {
    ...base,
    queue: createWriteQueue(base, options.onWriteError),
    observers: new Set(),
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

/** Stale data that is in use is fetched again, so an event only has to make everything stale. */
function watchEvents(
  context: QueueContext,
  { refetchOnFocus, refetchOnReconnect }: TransportOptions,
): void {
  const invalidate = () =>
    context.caches.forEach((definition) =>
      context.dispatch(cacheAction(definition, INVALIDATE, { targets: [] })),
    );
  if (refetchOnFocus) (refetchOnFocus === true ? browserFocus : refetchOnFocus)(invalidate);
  if (refetchOnReconnect) onReconnect(context.network.online, invalidate);
}
