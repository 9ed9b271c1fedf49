import { toPlainError } from '../common/errors';
import { checkOptions } from '../common/options';
import {
  apply,
  cacheAction,
  requireCache,
  isReset,
  SWEEP,
  timeOf,
  withStrataMeta,
  writingContextOf,
  type Cache,
  type CacheState,
  type WritingContext,
} from '../plugin';
import type { Client, SubscribeOptions, Subscriber, Transports } from './client';
import { registerClient } from './clientOf';
import type { ClientContext } from './context';
import type { Document } from './document/parseDocument';
import type { OperationError } from './errors';
import { modelOf, type Model } from './model';
import { createMutations } from './mutations/createMutations';
import { createFragments } from './queries/createFragments';
import { createQueries } from './queries/createQueries';
import { createSteps } from './read/steps';
import { createChangeTracker } from './read/stillHolds';
import { createChannels } from './subscriptions/createChannels';
import { createFeeds } from './subscriptions/createFeeds';

export interface ClientOptions extends Transports {
  /** It needs `withEntities(cache)` and `transportMiddleware()`. */
  store: { getState(): unknown; dispatch(action: never): unknown };
  cache: Cache<never> | Cache;
  /** False sends each query whole and always as the same text, for servers that allow only known documents. */
  prune?: boolean;
  /** Whether the queries of one tick go out as one request. The default is that of `prune`. */
  batch?: boolean;
  /** Opens the channels for which a query or a call names no subscriber. */
  subscriber?: Subscriber;
  /** Reshapes an error before it is stored or returned. Returning nothing keeps it. */
  errorHandler?(error: OperationError, context: { operationName: string | undefined }): unknown;
}

const TRANSPORTS = ['httpTransport', 'priorityTransport', 'subscriptionClient'];
const OPTIONS = ['store', 'cache', ...TRANSPORTS, 'prune', 'batch', 'subscriber', 'errorHandler'];

/** Makes a GraphQL client over a store's cache. */
export function createClient(options: ClientOptions): Client {
  checkOptions(options, 'createClient()', OPTIONS);
  checkOptions(options.store, 'store');
  const model = modelOf(options.cache);
  const core = writingContextOf(options.store, 'createClient()');
  const context = createContext(model, core, options);
  const { name } = model.definition;
  context.cacheState();
  core.caches.set(name, model.definition);

  const stillHolds = createChangeTracker();
  const feeds = createFeeds(context);
  const channels = createChannels(context, feeds, options.subscriber);
  const queries = createQueries(context, channels, stillHolds);
  const mutations = createMutations(context, queries.active);

  core.observers.add((action) => {
    const { type, payload } = action;
    const { cache, held = [] } = (payload ?? {}) as { cache?: string; held?: string[] };
    if (cache !== name) return;
    if (type === SWEEP) {
      queries.afterSweep(held);
      channels.afterSweep();
    } else if (isReset(action)) {
      channels.reset();
      feeds.reset();
      queries.reset();
    }
  });

  const client = {
    cache: options.cache,
    query: queries.query,
    fetch: queries.fetch,
    makeQuerySelector: queries.makeSelector,
    ...createFragments(context, stillHolds),
    mutate: mutations.mutate,
    isMutating: mutations.isMutating,
    subscribe: (target: Document, second?: unknown, subscriber?: Subscriber) =>
      typeof target === 'string' && !target.includes('{')
        ? channels.subscribe(target, second as string, subscriber)
        : feeds.subscribe(target, second as SubscribeOptions),
    unsubscribe: channels.unsubscribe,
    setTransport(given: Parameters<Client['setTransport']>[0]) {
      const inUse = context.transports.priorityTransport ? 'priorityTransport' : 'httpTransport';
      const changes = typeof given === 'function' ? { [inUse]: given } : given;
      Object.assign(context.transports, checkOptions(changes, 'setTransport()', TRANSPORTS));
      mutations.connect();
      if (context.transports.subscriptionClient) channels.resume();
    },
  } as Client;
  registerClient(core, client);
  mutations.connect();
  return client;
}

function createContext(model: Model, core: WritingContext, options: ClientOptions): ClientContext {
  const { httpTransport, priorityTransport, subscriptionClient, errorHandler } = options;
  const { prune = true, batch = prune } = options;
  const { definition } = model;
  let last: { root: unknown; state: CacheState } | undefined;

  const context: ClientContext = {
    ...core,
    model,
    steps: createSteps(),
    prune,
    batch,
    transports: { httpTransport, priorityTransport, subscriptionClient },
    cacheState(root = core.getState()) {
      if (last?.root !== root) last = { root, state: requireCache(definition, root) };
      return last!.state;
    },
    now: () => Math.max(core.network.clock.now(), timeOf(context.cacheState())),
    tell: (type, payload, strataMeta) =>
      apply(
        core,
        withStrataMeta(cacheAction(definition, type, payload), {
          now: context.now(),
          ...strataMeta,
        }),
      ),
    reshape(error, operationName) {
      try {
        const reshaped = errorHandler?.(error, { operationName });
        return reshaped == null ? error : { kind: error.kind, ...toPlainError(reshaped) };
      } catch (thrown) {
        console.error(thrown);
        return error;
      }
    },
  };
  return context;
}
