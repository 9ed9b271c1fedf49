import type { MutateOptions } from '../client';
import { operationOf, type Source } from '../document/compileOperation';
import { createPlan } from '../document/createPlan';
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
export function rootOf(model: Model, request: Source): Selection {
  const operation = operationOf(model, request, 'sent');
  return createPlan(model, operation, toJson(request.variables)).select(operation.rootType);
}
