import { resultKey } from '../../plugin';
import { canonical, toJson } from '../values';
import type { Source } from './compileOperation';
import type { Plan } from './plan';

/** The key of the result record that a query has for one set of variables. */
export const keyOfQuery = ({ operation, variables, waiting }: Plan): string =>
  resultKey(`${operation.id}${canonical(variables)}${waiting}`);

/** What it takes to compile a plan again. */
export function sourceOf({ operation: { query, name }, variables }: Plan): Source {
  return { query, variables: toJson(variables), ...(name && { operationName: name }) };
}
