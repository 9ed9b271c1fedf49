import type { UnknownAction } from 'redux';
import type { Definition } from './definition/definition';
import type { Shape } from './records/shape';
import { transportAction } from './transportAction';
import * as types from './write/actionTypes';

export type ResultOptions<S> = {
  key: string;
  /** Without a shape the data is kept as it is. */
  shape?: S;
  /** Adds the data to the result's lists, as its next page. */
  append?: boolean;
  /** How long the result stays fresh, in ms. */
  ttl?: number;
};

export interface LoadOptions<S = Shape> extends ResultOptions<S> {
  /** Goes to `send` as it is. */
  request: unknown;
  /** Fetches even if the result is fresh or on its way. */
  force?: boolean;
  /** Reshapes the answer before it is stored. */
  transform?(answer: unknown): unknown;
}

/** Holds a load's `transform`, where checks for serializable actions do not look. */
const TRANSFORM = Symbol.for('redux-strata/transform');

export const loadAction = (definition: Definition, { transform, ...options }: LoadOptions) =>
  transportAction(definition, types.LOAD, options, { [TRANSFORM]: transform });

export function loadOptionsOf(action: UnknownAction): LoadOptions {
  const { cache, ...options } = action.payload as LoadOptions & { cache: string };
  return { ...options, transform: (action as { [TRANSFORM]?: never })[TRANSFORM] };
}
