import { copyRequest } from '../../common/copyRequest';
import type { Outcome } from '../../common/outcome';
import type { ListPorts } from '../../features/lists/lists';
import { LOAD, LOAD_STARTED } from '../../features/requests/actionTypes';
import type { Load } from '../../features/requests/loadAction';
import { optionsOf, type TransportAction } from '../../features/requests/transportAction';
import { currentDefinition, type Definition } from '../../kernel/definition/definition';
import { cacheAction, cacheNameOf } from '../../kernel/draft/actionTypes';
import { findCache } from '../../kernel/read/locate';
import { SWEEP } from '../../ttl/actions';
import type { TransportContext } from '../context';
import { meetCache, transportFeature, type Handler, type TransportFeature } from '../feature';
import { afterSweep } from './afterSweep';
import { readersOf, type LoadContext } from './context';
import { abortFetch } from './fetch';
import { load } from './load';

export interface LoadDispatch {
  <Data>(action: TransportAction<typeof LOAD, Data>): Promise<Outcome<Data>>;
}

/** Fetches results, and fetches them again while they are stale and in use. */
export const loads = (): TransportFeature<'loads', LoadDispatch> =>
  transportFeature('loads', start);

function start(transport: TransportContext): Handler {
  /** By the name of their cache. */
  const contexts = new Map<string, LoadContext>();

  function contextFor(definition: Definition): LoadContext {
    const context = contexts.get(definition.name) ?? {
      transport,
      definition,
      sources: new Map(),
      readers: new Map(),
      owed: new Set(),
      fetches: new Set(),
      newest: new Map(),
    };
    contexts.set(definition.name, context);
    const state = findCache(definition, transport.getState());
    const { hasNewRules } = definition.ports as Partial<ListPorts>;
    // A reducer that was injected lazily adds its state on the next action, and a list its guesses.
    if (!state || (state.results > 0 && hasNewRules?.(definition, state)))
      transport.dispatch(cacheAction(definition, LOAD_STARTED, { keys: [] }));
    // After a hot reload, the modules that were not replaced still hold the old definition.
    context.definition = (state && currentDefinition(definition, state)) ?? definition;
    return context;
  }

  transport.observers.add((action) => {
    const known = action.type === SWEEP && contexts.get(cacheNameOf(action));
    if (known) afterSweep(contextFor(known.definition));
  });

  transport.network.policy.readers.add(function* (cache) {
    const context = contexts.get(cache);
    for (const key of context?.sources.keys() ?? []) yield [key, readersOf(context!, key)];
  });

  return {
    submit(action) {
      const context = contextFor(meetCache(transport, action));
      const options = optionsOf<Load>(action);
      return load(context, { ...options, request: copyRequest(options.request) });
    },

    /** The readers stay: they are still mounted, and will load again. */
    reset(cache) {
      const context = contexts.get(cache);
      context?.owed.clear();
      context?.fetches.forEach((fetch) => abortFetch(context, fetch, true));
      context?.sources.clear();
    },
  };
}
