import type { UnknownAction } from 'redux';
import type { Definition } from '../definition/definition';
import type { Draft } from './draft';

/** A cache, and the way its reducer turns an action into writes. */
export interface ReducerContext {
  definition: Definition;
  /** Whether the action is a write of this cache, or has a handler. */
  concerns(action: UnknownAction): boolean;
  write(draft: Draft, action: UnknownAction): void;
}
