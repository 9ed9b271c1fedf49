import type { UnknownAction } from 'redux';
import { withMeta } from '../../optimistic/protocol';
import type { Id } from '../records/keys';

export interface Created {
  tempId: string;
  id: Id;
}

/** What the middleware tells the reducer about an action, in `meta.strata`. */
export interface StrataMeta {
  /** The time, in ms. Without it a write starts ageing at the next sweep. */
  now?: number;
  /** When the request began. Without it the action counts as the newest word. */
  order?: number;
  /**
   * On a COMMIT: the ids that the server gave in place of temporary ones. Where it is set, even to
   * an empty list, the other temporary entities of the guess are dropped.
   */
  created?: Created | readonly Created[];
  /** On a COMMIT: the entity whose id the write changed. */
  replaced?: { type: string; from: Id; to: Id };
  /** On a COMMIT: write the answer alone, not the guess first. */
  replacesGuess?: boolean;
  /** On a COMMIT with an `order`: the `source` of its stamps. */
  source?: string;
  /** On a REVERT: the server may have acted after all, so what the guess touched goes stale. */
  uncertain?: boolean;
}

export function metaOf(action: UnknownAction): StrataMeta {
  return (action.meta as { strata?: StrataMeta } | undefined)?.strata ?? {};
}

export function withStrataMeta<A extends UnknownAction>(action: A, strataMeta: StrataMeta): A {
  return withMeta(action, { strata: { ...metaOf(action), ...strataMeta } });
}
