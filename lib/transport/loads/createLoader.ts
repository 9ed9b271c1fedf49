import type { UnknownAction } from 'redux';
import type { Outcome } from '../../common/outcome';
import { LOAD_STARTED } from '../../features/requests/actionTypes';
import { loadOf } from '../../features/requests/loadAction';
import {
  currentDefinition,
  definitionOf,
  type Definition,
} from '../../kernel/definition/definition';
import { cacheAction } from '../../kernel/draft/actionTypes';
import { findCache } from '../../kernel/read/locate';
import { lookup } from '../../kernel/records/table';
import type { TransportContext } from '../context';
import { copyRequest } from '../delivery/copyRequest';
import { stateOf, type LoadContext } from './context';
import { abortFetch, endIfUnwanted, refetch } from './fetches';
import { load } from './load';
import { dueInUse } from './refetch';
import { applyTtl, ttlOf } from './sources';

/** The loads of one store. Caches go by name. */
export function createLoader(transport: TransportContext) {
  const contexts = new Map<string, LoadContext>();

  function contextFor(definition: Definition): LoadContext {
    const context = contexts.get(definition.name) ?? {
      transport,
      definition,
      sources: new Map(),
      readers: new Map(),
      fetches: new Set(),
      newest: new Map(),
    };
    contexts.set(definition.name, context);
    const state = findCache(definition, transport.getState());
    // A reducer that was injected lazily adds its state on the next action.
    if (!state) transport.dispatch(cacheAction(definition, LOAD_STARTED, { keys: [] }));
    // After a hot reload, the modules that were not replaced still hold the old definition.
    context.definition = (state && currentDefinition(definition, state)) ?? definition;
    return context;
  }

  return {
    load(action: UnknownAction): Promise<Outcome> {
      const context = contextFor(definitionOf(action));
      const options = loadOf(action);
      return load(context, { ...options, request: copyRequest(options.request) });
    },

    /** Follows up a sweep, which has found out what is in use. */
    refresh(cache: string) {
      if (!contexts.has(cache)) return;
      const context = contextFor(contexts.get(cache)!.definition);
      const { definition, sources, readers } = context;
      // A `receive` or another tab may have replaced a result, and with it its lifetime.
      for (const key of readers.keys())
        if (ttlOf(context, key) !== undefined) applyTtl(context, key);
      const state = stateOf(context);
      if (sources.size > state.results) {
        for (const key of sources.keys()) if (!lookup(state.records, key)) sources.delete(key);
      }
      for (const key of dueInUse(definition, state, sources)) refetch(context, key);
      endUnused(context);
    },

    /** The readers stay: they are still mounted, and will load again. */
    reset(cache: string) {
      const context = contexts.get(cache);
      context?.fetches.forEach((fetch) => abortFetch(context, fetch, true));
      context?.sources.clear();
    },
  };
}

/** Only a sweep can tell that a container with no hook has left. */
function endUnused(context: LoadContext): void {
  if (context.fetches.size === 0) return;
  const held = new Set(stateOf(context).usage?.held);
  for (const fetch of context.fetches) {
    if (held.has(fetch.key) || context.readers.has(fetch.key)) fetch.isShown = true;
    else fetch.isShown &&= false;
    endIfUnwanted(context, fetch);
  }
}
