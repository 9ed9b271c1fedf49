import type { Definition } from './definition/definition';
import type { Shape } from './records/shape';
import { transportAction } from './transportAction';
import * as types from './write/actionTypes';
import type { CacheAction } from './write/actionTypes';

export interface MutateOptions<S = Shape> {
  /** Goes to `send` as it is. */
  request: unknown;
  /** The guess, shown until the server answers. */
  optimistic?: readonly CacheAction[];
  /** Describes the answer, whose entities are merged. */
  shape?: S;
  /** The `tempId()` that the id in the answer replaces. */
  creates?: string;
  /** Orders this write with the others of the same name, instead of by what it touches. */
  queue?: string;
}

export const mutateAction = (definition: Definition, options: MutateOptions) =>
  transportAction(definition, types.MUTATE, options);
