import type { UnknownAction } from 'redux';
import type { Definition } from '../definition/definition';
import type { CacheState } from '../records/state';
import type { Draft } from './draft';

/** A cache, and the way its reducer turns an action into writes. */
export interface ReducerContext {
  definition: Definition;
  /** Whether the action is a write of this cache, or has a handler. */
  concerns(action: UnknownAction): boolean;
  write(draft: Draft, action: UnknownAction): void;
  /** Filled in by an enhancer around this one. */
  outer: OuterPorts;
}

/** For an enhancer whose part of the state follows from the cache's. */
export interface OuterPorts {
  /** `state` has the draft in it, as confirmed data. */
  afterWrite?(state: CacheState, draft: Draft): CacheState;
  afterReset?(state: CacheState, before: CacheState): CacheState;
  /** No write is dated earlier than this. */
  earliestTime?(state: CacheState): number;
}
