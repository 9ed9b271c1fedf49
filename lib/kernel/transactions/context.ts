import type { UnknownAction } from 'redux';
import type { Definition } from '../definition/definition';
import type { Draft } from '../draft/draft';

/** A cache, and the way its reducer turns an action into writes. */
export interface ReducerContext {
  definition: Definition;
  write(draft: Draft, action: UnknownAction): void;
}
