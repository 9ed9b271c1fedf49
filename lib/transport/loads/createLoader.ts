import type { UnknownAction } from 'redux';
import type { Outcome } from '../../common/outcome';
import { definitionOf } from '../../entities/definition/definition';
import { loadOptionsOf } from '../../entities/loadAction';
import type { TransportContext } from '../context';
import { createLoads, type Loads } from './loads';

/** The loads of one store. Caches go by name. */
export function createLoader(context: TransportContext) {
  const caches = new Map<string, Loads>();
  return {
    load(action: UnknownAction): Promise<Outcome> {
      const definition = definitionOf(action);
      const { name } = definition;
      if (!caches.has(name)) caches.set(name, createLoads(context, definition));
      return caches.get(name)!.load(loadOptionsOf(action));
    },
    /** Fetches again what is stale and in use. Call it after a sweep. */
    refresh: (cache: string) => caches.get(cache)?.refresh(),
    reset(cache: string) {
      caches.get(cache)?.abort();
      caches.delete(cache);
    },
  };
}
