import type { UnknownAction } from 'redux';
import type { Outcome, WritePromise } from '../../common/outcome';
import { DEFINITION, type Definition } from '../../kernel/definition/definition';
import { cacheAction, MUTATE } from '../../kernel/draft/actionTypes';

/** An action for the transport. Dispatching it gives a promise of `Data`. */
export interface TransportAction<Type extends string, Data = unknown> {
  type: Type;
  payload: { cache: string };
  /** For type inference only; never set. */
  data?: Data;
  /** For type inference only. It lets a thunk's `dispatch`, which knows no transport, take it. */
  (this: never): Type extends typeof MUTATE ? WritePromise<Data> : Promise<Outcome<Data>>;
}

/** Holds the options that are not JSON, where checks for serializable actions do not look. */
const HIDDEN = Symbol.for('redux-strata/options');

export function transportAction(
  definition: Definition,
  type: string,
  payload: object,
  hidden: object,
) {
  return {
    ...cacheAction(definition, type, payload),
    [DEFINITION]: definition,
    [HIDDEN]: hidden,
  } as never;
}

/** The options that a transport action was made from, the hidden ones too. */
export function optionsOf<Options>(action: UnknownAction): Options {
  const { cache, ...options } = action.payload as { cache: string };
  return { ...options, ...(action as { [HIDDEN]?: object })[HIDDEN] } as Options;
}
