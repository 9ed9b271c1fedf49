import { StrataError } from '../common/errors';
import { ownersOf, type LayeredReducer } from '../drivers/layer';
import type { Definition } from './definition/definition';
import type { ReducerContext } from './draft/context';

const contextsIn = (reducer: LayeredReducer) =>
  (ownersOf(reducer ?? {}) as (Partial<ReducerContext> | undefined)[]).filter(
    (owner): owner is ReducerContext => !!owner?.definition,
  );

/** The names of the caches that a reducer has been enhanced with. */
export const cacheNamesIn = (reducer: LayeredReducer): string[] =>
  contextsIn(reducer).map(({ definition }) => definition.name);

/** For an `enhancer` that builds on a cache. `more` is the rest of its arguments, for the message. */
export function contextBeneath(
  reducer: LayeredReducer,
  definition: Definition,
  enhancer: string,
  more = '',
): ReducerContext {
  const context = contextsIn(reducer).find((it) => it.definition === definition);
  if (context) return context;
  throw new StrataError(
    'enhancer-order',
    `${enhancer} must go outside withEntities, on the same reducer and with the same cache: ` +
      `enhance(reducer, withEntities(cache), ${enhancer}(cache${more})).`,
  );
}
