import { StrataError } from '../../common/errors';
import type { ShapeOf } from '../../kernel/actions';
import { MUTATE, type CacheAction } from '../../kernel/draft/actionTypes';
import { feature, type Feature } from '../../kernel/feature';
import type { DataOf, Needs } from '../../kernel/typing';
import { LOAD, LOAD_CHANGED, LOAD_ERROR, LOAD_STARTED } from './actionTypes';
import { loadAction, type LoadOptions } from './loadAction';
import { changeLoading, failLoading, startLoading } from './loading';
import { mutateAction, type MutateOptions } from './mutateAction';
import type { TransportAction } from './transportAction';

/** Every write is a transaction, with a guess or without. */
export type Sendable<Has> = Needs<Has, 'transactions', 'request'>;

export interface RequestActions<Entities, Has> {
  /** Fetches a result, unless it is fresh or on its way. */
  load<const S extends ShapeOf<Entities> | undefined = undefined>(
    options: LoadOptions<S> & Needs<Has, 'paging', 'append' | 'paging' | 'more'>,
  ): TransportAction<typeof LOAD, DataOf<Entities, S>>;
  /** Shows a guess, sends a write, and merges the answer or takes the guess back. */
  mutate<const S extends ShapeOf<Entities> | undefined = undefined>(
    options: MutateOptions<S> & Needs<Has, 'renames', 'replaces'> & Sendable<Has>,
  ): TransportAction<typeof MUTATE, DataOf<Entities, S>>;
}

/** Adds `load` and `mutate`, and keeps the status of each result's request. */
export const requests = (): Feature<'requests'> =>
  feature({
    name: 'requests',
    ports: { checkAction: assertSent },
    writers: () => ({
      [LOAD_STARTED]: startLoading,
      [LOAD_CHANGED]: changeLoading,
      [LOAD_ERROR]: failLoading,
    }),
    actions: (definition) => ({
      load: (options: LoadOptions) => loadAction(definition, options),
      mutate: (options: MutateOptions) => mutateAction(definition, options),
    }),
  });

function assertSent({ type, meta }: CacheAction): void {
  if (type !== LOAD && (type !== MUTATE || (meta && 'optimistic' in meta))) return;
  throw new StrataError(
    'missing-transport',
    `"${type}" reached the reducer. Add transportMiddleware({ send }) to the store.`,
  );
}
