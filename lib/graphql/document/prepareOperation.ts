import type { Fields } from '../../common/json';
import type { Model } from '../model';
import { mapDeep, toJson } from '../values';
import { checkVariables, requireKind } from './checkVariables';
import { operationOf, type Source } from './compileOperation';
import { createPlan, rootOf } from './createPlan';
import { printOperation } from './printOperation';

/** Checks an operation that goes out whole. Gives what is sent, and what its caller selects. */
export function prepareOperation(model: Model, source: Source, kind: 'mutation' | 'subscription') {
  const operation = requireKind(operationOf(model, source), kind);
  // What is sent may be stored, and only files have a way of their own to travel.
  const values = mapDeep(checkVariables(model, operation, source.variables ?? {}), (value) =>
    value instanceof Blob || value instanceof (globalThis.FileList ?? Blob) ? value : toJson(value),
  ) as Fields;
  return {
    sent: printOperation({ ...operation, values }),
    root: rootOf(createPlan(model, operation, toJson(values))),
  };
}
