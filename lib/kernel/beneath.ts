import { StrataError } from '../common/errors';
import { ownersOf, type LayeredReducer } from '../drivers/layer';
import type { Definition } from './definition/definition';
import type { ReducerContext } from './draft/context';

const contextsIn = (reducer: LayeredReducer) =>
  (ownersOf(reducer ?? {}) as (Partial<ReducerContext> | undefined)[]).filter(
    (owner): owner is ReducerContext => !!owner?.definition,
  );

/**
 * The names of the other caches that a reducer has been enhanced with. All wrappers look alike, so
 * a part that is added later could otherwise take the place of one of theirs.
 */
export const otherCachesIn = (reducer: LayeredReducer, own: Definition): string[] =>
  contextsIn(reducer)
    .map(({ definition }) => definition.name)
    .filter((name) => name !== own.name);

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
