import { valueFromASTUntyped } from '@0no-co/graphql.web';
import type { Fields } from '../../common/json';
import { weakMemo } from '../../plugin';
import type { Model } from '../model';
import { boundedMemo } from '../values';
import { operationOf, type Source } from './compileOperation';
import { byType, createSelection } from './createSelection';
import { suffixOf } from './nodesInPlan';
import type { Operation } from './operation';
import type { Plan, Selection } from './plan';

/** In a stored key, parts the directives of the operation from those of the field. */
export const CONTEXT = ' ';

/** A plan is used over and over: to read, to write its answer, to replay a guess and to sweep. */
const PLANS_PER_OPERATION = 8;

/** Gives an operation its variables, which must have been checked. */
export function createPlan(
  model: Model,
  operation: Operation,
  given: Fields = {},
  unknown: readonly string[] = [],
): Plan {
  const plans = weakMemo<Operation, ReturnType<typeof boundedMemo<Plan>>>(
    model.definition,
    'plans',
  );
  if (!plans.has(operation)) plans.set(operation, boundedMemo(PLANS_PER_OPERATION));
  const key = JSON.stringify([given, unknown]);
  return plans.get(operation)!(key, () => buildPlan(model, operation, given, unknown));
}

/** The plan of an operation that was stored or `sent`, and so was checked before. */
export const planOf = (model: Model, source: Source, mode?: 'sent'): Plan =>
  createPlan(model, operationOf(model, source, mode), source.variables);

export const rootOf = ({ select, operation }: Plan): Selection => select(operation.rootType);

function buildPlan(model: Model, operation: Operation, given: Fields, unknown: readonly string[]) {
  const variables: Fields = Object.assign(Object.create(null), given);
  const waiting = [...unknown];
  for (const [name, { type, defaultValue }] of operation.variables) {
    if (variables[name] !== undefined || waiting.includes(name)) continue;
    if (defaultValue) variables[name] = valueFromASTUntyped(defaultValue);
    else if (type.nonNull) waiting.push(name);
  }
  const select = byType((type) => createSelection(plan, type, operation.children, undefined));
  // These say how an answer is delivered, and not what it holds.
  const contexts = operation.directives.filter(({ name }) => name !== 'cached' && name !== 'live');
  const suffix = contexts.length > 0 ? CONTEXT + suffixOf(contexts, variables) : '';
  const plan: Plan = { model, operation, variables, waiting, suffix, select };
  return plan;
}
