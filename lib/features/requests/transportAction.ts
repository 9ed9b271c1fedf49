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

/** `hidden` holds what is not JSON under symbols, where checks for serializable actions do not look. */
export function transportAction(
  definition: Definition,
  type: string,
  payload: object,
  hidden?: object,
) {
  return {
    ...cacheAction(definition, type, payload),
    [DEFINITION]: definition,
    ...hidden,
  } as never;
}
