import type { MutateOptions } from '../client';
import type { Source } from '../document/compileOperation';
import { planOf, rootOf } from '../document/createPlan';
import type { Selection } from '../document/plan';
import type { Model } from '../model';
import { toJson } from '../values';

/** A mutation as the queue holds it. This is a stored format. */
export interface MutationRequest extends Source {
  /** That of its write. */
  id?: string;
  /** The names of its root fields. */
  fields: string[];
  ops?: MutateOptions['ops'];
  /** How many of the guess's actions are the caller's own, which stay when the server agrees. */
  kept: number;
  /** Set by 0.1.0 where the caller did not name `creates`, so an answer with no id is no error. */
  inferred?: boolean;
}

/** What a request selects of the mutation root. */
export const selectionOf = (model: Model, request: Source): Selection =>
  rootOf(planOf(model, toJson(request), 'sent'));
